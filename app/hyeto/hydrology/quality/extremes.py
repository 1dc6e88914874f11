"""Checks for depths that are too large for one step."""

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.quality.findings import Finding, blank, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_SUSPECT_RATIO = 4.5
"""A depth is suspect above this multiple of the gauge's usual annual maximum."""
_ISOLATED_SUSPECT_RATIO = 3.0
"""The multiple for a depth between dry steps, where steps are so short that storms span several."""
_MAX_ISOLATED_STEP_MINUTES = 60
_MIN_SHARE_OF_ENVELOPE = 0.1
_MIN_RANK = 3
_MAX_NOTE_RATIO = 3.3
"""A heavy tail gives suspect depths too, but seldom this many times the largest of the others."""
_MAX_NOTED = 5
_MIN_SPIKE_RATIO = 2.0
_MAX_SHARE_BESIDE_SPIKE = 0.1
"""A spike has that multiple of the largest of the other depths, and under this share of its own
depth in the steps beside it. A real cloudburst seldom keeps so well to one step of the clock."""
_SERIOUS_SPIKE_RATIO = 3.5
_ENVELOPE_MINUTES = (15, 60, 180, 360, MINUTES_PER_DAY)
"""Beyond a day, tropical cyclones have passed the envelope."""


def envelope_mm(duration_minutes: float) -> float:
    """Return the envelope of the world's greatest point rainfalls for a duration, in mm.

    P = 422 h^0.475, where h is the duration in hours (after Jennings 1950).
    """
    return float(422 * (duration_minutes / 60) ** 0.475)


def daily_peaks(series: Series) -> tuple[IntArray, FloatArray]:
    """Return each wet day, counted from 1970, and the depth in mm of its largest step."""
    day = series.minute_of(series.wet.index) // MINUTES_PER_DAY
    day_starts = np.flatnonzero(np.diff(day, prepend=day[:1] - 1))
    return day[day_starts], np.maximum.reduceat(series.wet.depth_mm, day_starts)


def usual_maximum_mm(series: Series) -> float:
    """Estimate the median annual maximum of one step, in mm, from a record of any length.

    Take the largest step of each day, and return the one that is exceeded ln 2 times a year. A few
    false values hardly move such a rank. The result is 0 if there are too few wet days.
    """
    _, peaks = daily_peaks(series)
    rank = max(round(np.log(2) * series.observed_years), _MIN_RANK)
    return float(np.sort(peaks)[-rank]) if peaks.size >= rank else 0.0


def extreme_values(series: Series) -> list[Finding]:
    """Return the steps that exceed the world's records, or far exceed the gauge's usual maximum."""
    impossible = impossible_values(series)
    return impossible + suspect_values(blank(series, impossible) if impossible else series)


def impossible_values(series: Series) -> list[Finding]:
    """Return the steps that pass the world's records, alone or together within a day.

    Of a longer window, only the steps with at least half of the record's intensity are flagged.
    """
    step, findings = series.step_minutes, []
    index, depth_mm = series.wet.index, series.wet.depth_mm.copy()
    for width in sorted({1} | {max(minutes // step, 1) for minutes in _ENVELOPE_MINUTES}):
        limit_mm, total_mm = envelope_mm(width * step), np.append(0, depth_mm.cumsum())
        stops = np.searchsorted(index, index + width)
        sums_mm = depth_mm if width == 1 else total_mm[stops] - total_mm[:-1]
        is_flagged = np.zeros(index.size, dtype=bool)
        for row in np.flatnonzero(sums_mm > limit_mm):
            is_flagged[row : stops[row]] = True
        is_flagged &= depth_mm >= limit_mm / width / 2
        depth_mm[is_flagged] = 0
        part = "" if width == 1 else f" part of a total in {spell_duration(width * step)} that is"
        message = (
            f"{{depth}} in {spell_duration(step)} from {{start}} is{part} beyond the world's "
            "records."
        )
        findings += [
            finding(series, "impossible_value", n, n + 1, message, left_out=True)
            for n in index[is_flagged].tolist()
        ]
    return findings


def suspect_values(series: Series) -> list[Finding]:
    """Return the steps that far exceed the gauge's usual maximum."""
    step, wet = spell_duration(series.step_minutes), series.wet
    threshold_mm = _MIN_SHARE_OF_ENVELOPE * envelope_mm(series.step_minutes)
    large = wet.index[wet.depth_mm > threshold_mm]
    usual_mm = usual_maximum_mm(series) if large.size else 0.0
    if series.observed_years < 1:  # So short a record may have missed the wet season.
        usual_mm = max(usual_mm, threshold_mm / 2)
    suspects = {}
    for n in large.tolist():
        depth = series.depth_mm[n]
        is_isolated = np.nansum(series.depth_mm[max(n - 1, 0) : n + 2]) == depth
        is_isolated &= series.step_minutes <= _MAX_ISOLATED_STEP_MINUTES
        if depth > usual_mm * (_ISOLATED_SUSPECT_RATIO if is_isolated else _SUSPECT_RATIO) > 0:
            message = (
                f"{{depth}} in {step} from {{start}} is {depth / usual_mm:.1f} times a usual "
                f"year's largest{', with no rain before or after' if is_isolated else ''}."
            )
            suspects[n] = finding(series, "suspect_value", n, n + 1, message)
    if not suspects:
        return []
    other_mm = wet.depth_mm[~np.isin(wet.index, list(suspects))].max(initial=0)
    alone = [n for n in suspects if _stands_alone(series, n)]
    storm_mm = wet.depth_mm[~np.isin(wet.index, alone)].max(initial=0)
    for n, suspect in suspects.items():
        if n in alone and suspect.depth_mm > _MIN_SPIKE_RATIO * storm_mm:
            if suspect.depth_mm > _SERIOUS_SPIKE_RATIO * storm_mm:
                suspects[n] = suspect.replace(severity="serious")
        elif suspect.depth_mm < _MAX_NOTE_RATIO * other_mm and len(suspects) <= _MAX_NOTED:
            suspects[n] = suspect.replace(severity="note")
    return list(suspects.values())


def _stands_alone(series: Series, n: int) -> bool:
    beside_mm = np.nansum(series.depth_mm[max(n - 1, 0) : n + 2]) - series.depth_mm[n]
    is_short = series.step_minutes <= _MAX_ISOLATED_STEP_MINUTES
    return bool(is_short and beside_mm < _MAX_SHARE_BESIDE_SPIKE * series.depth_mm[n])
