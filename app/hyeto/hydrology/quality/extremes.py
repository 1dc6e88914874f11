"""Checks for depths that are too large for one step: false values, and accumulations.

An accumulation is the rain of several steps that was recorded in one step.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_SUSPECT_RATIO = 4.5
"""A depth is suspect above this multiple of the gauge's usual annual maximum."""
_ISOLATED_SUSPECT_RATIO = 3.0
"""The multiple for a depth between dry steps, where steps are so short that storms span several."""
_MAX_ISOLATED_STEP_MINUTES = 60
_MIN_SHARE_OF_ENVELOPE = 0.1
_MIN_RANK = 3

_AFTER_GAP_RATIO = 0.75
"""A depth that follows a gap is flagged from this share of the usual annual maximum."""
_MIN_STEPS_AT_SAME_TIME = 6
_MAX_DRY_WEEKDAY_PROBABILITY = 1e-4
_WEEKDAYS = "Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"
"""Days are counted from 1 January 1970, which was a Thursday."""


def envelope_mm(duration_minutes: float) -> float:
    """Return the envelope of the world's greatest point rainfalls for a duration, in mm.

    P = 422 h^0.475, where h is the duration in hours (after Jennings 1950).
    """
    return float(422 * (duration_minutes / 60) ** 0.475)


def usual_maximum_mm(series: Series) -> float:
    """Estimate the median annual maximum of one step, in mm, from a record of any length.

    Take the largest step of each day, and return the one that is exceeded ln 2 times a year. A few
    false values hardly move such a rank. The result is 0 if there are too few wet days.
    """
    day = series.minute_of(series.wet.index) // MINUTES_PER_DAY
    if not day.size:
        return 0.0
    day_starts = np.flatnonzero(np.diff(day, prepend=day[0] - 1))
    peaks = np.maximum.reduceat(series.wet.depth_mm, day_starts)
    rank = max(round(np.log(2) * series.observed_years), _MIN_RANK)
    return float(np.sort(peaks)[-rank]) if peaks.size >= rank else 0.0


def extreme_values(series: Series) -> list[Finding]:
    """Return the steps that exceed the world's records, or far exceed the gauge's usual maximum."""
    step, impossible_mm = spell_duration(series.step_minutes), envelope_mm(series.step_minutes)
    threshold_mm = _MIN_SHARE_OF_ENVELOPE * impossible_mm
    large = series.wet.index[series.wet.depth_mm > threshold_mm]
    usual_mm = usual_maximum_mm(series) if large.size else 0.0
    if series.observed_years < 1:  # So short a record may have missed the wet season.
        usual_mm = max(usual_mm, threshold_mm / 2)
    findings = []
    for n in large.tolist():
        depth = series.depth_mm[n]
        is_isolated = np.nansum(series.depth_mm[max(n - 1, 0) : n + 2]) == depth
        is_isolated &= series.step_minutes <= _MAX_ISOLATED_STEP_MINUTES
        if depth > impossible_mm:
            message = f"{{depth}} in {step} from {{start}} is beyond the world's records."
            findings.append(finding(series, "impossible_value", n, n + 1, message))
        elif depth > usual_mm * (_ISOLATED_SUSPECT_RATIO if is_isolated else _SUSPECT_RATIO) > 0:
            message = (
                f"{{depth}} in {step} from {{start}} is {depth / usual_mm:.1f} times a usual "
                f"year's largest{', with no rain before or after' if is_isolated else ''}."
            )
            findings.append(finding(series, "suspect_value", n, n + 1, message))
    return findings


def likely_accumulations(series: Series) -> list[Finding]:
    """Return the periods in which the rain of several steps seems to be recorded in one step."""
    check = _unread_weekdays if series.step_minutes >= MINUTES_PER_DAY else _daily_totals
    return [*_after_gaps(series), *check(series)]


def _after_gaps(series: Series) -> Iterator[Finding]:
    """Find large depths that follow a gap. Unless the record is daily, no rain may follow them."""
    wet, depths, usual_mm = series.wet, series.depth_mm, usual_maximum_mm(series)
    if not usual_mm:
        return
    large = wet.index[(wet.depth_mm >= _AFTER_GAP_RATIO * usual_mm) & (wet.index > 0)]
    message = "{depth} from {start} comes straight after missing steps, and may be their rain."
    for n in large[np.isnan(depths[large - 1])].tolist():
        if series.step_minutes >= MINUTES_PER_DAY or not (depths[n + 1 : n + 2] > 0).any():
            yield finding(series, "likely_accumulation", n, n + 1, message)


def _daily_totals(series: Series) -> Iterator[Finding]:
    """Find periods in which rain only ever falls at one time of day."""
    index = series.wet.index
    if series.step_minutes > 180 or not index.size:
        return
    time_of_day = series.minute_of(index) % MINUTES_PER_DAY
    run_starts = np.flatnonzero(np.diff(time_of_day, prepend=-1))
    counts = np.diff(run_starts, append=index.size)
    for run in np.flatnonzero(counts >= _MIN_STEPS_AT_SAME_TIME):
        steps = index[run_starts[run] : run_starts[run] + counts[run]]
        message = (
            f"From {{start}}, {steps.size} wet steps in a row are at the same time of day, so they "
            f"may be daily totals, not those of {spell_duration(series.step_minutes)}."
        )
        yield finding(series, "likely_accumulation", steps[0], steps[-1] + 1, message)


def _unread_weekdays(series: Series) -> Iterator[Finding]:
    """Find years in which one weekday is never wet, as if the gauge was not read on that day."""
    for first, stop in pairwise(series.years().edges):
        steps = np.arange(max(first, 0), min(stop, series.depth_mm.size))
        steps = steps[~np.isnan(series.depth_mm[steps])]
        weekday = series.minute_of(steps) // MINUTES_PER_DAY % 7
        observed = np.bincount(weekday, minlength=7)
        wet = np.bincount(weekday[series.depth_mm[steps] > 0], minlength=7)
        all_dry_probability = (1 - wet.sum() / max(observed.sum(), 1)) ** observed
        unread = np.flatnonzero((wet == 0) & (all_dry_probability < _MAX_DRY_WEEKDAY_PROBABILITY))
        if unread.size:
            message = (
                f"In the year from {{start}}, no day that begins on a {_WEEKDAYS[unread[0]]} has "
                "rain, so the next reading may be that of several days."
            )
            yield finding(series, "likely_accumulation", first, stop, message)
