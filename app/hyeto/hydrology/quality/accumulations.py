"""Checks for accumulations: the rain of several steps that was recorded in one step."""

from collections.abc import Iterator
from itertools import pairwise
from math import comb

import numpy as np
from scipy.special import bdtrc

from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, ceil_div
from hyeto.hydrology.quality.extremes import usual_maximum_mm
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_LEVEL = 0.001
"""The chance that a sound record shows a pattern as marked as one that is flagged."""
_MIN_RATIO = 0.25
"""A depth under this share of the usual annual maximum is too small to be worth leaving out."""

_LONE_RATIO = 0.75
"""Where accumulating is no habit of the gauge, a depth is flagged from this share."""
_LONE_DAILY_RATIO = 2.0
_BEYOND_RECORD_RATIO = 1.5
"""A lone depth of this multiple of any other is left out, however many gaps there are."""
_HEAVY_QUANTILE = 0.9
_MIN_HABIT_EXCESS = 2
_MIN_SEQUEL = 0.1
_MIN_SEQUEL_WITH_HABIT = 0.25
"""A storm goes on if the next hour brings this share of the depth that followed the gap."""

_MIN_STEPS_AT_SAME_TIME = 6
_MAX_FEW_READINGS = 15
_MAX_SHARE_OF_UNREAD_YEARS = 0.25
_WEEKDAYS = "Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"
"""Days are counted from 1 January 1970, which was a Thursday."""


def likely_accumulations(series: Series) -> list[Finding]:
    """Return the periods in which the rain of several steps seems to be recorded in one step."""
    check = _unread_weekdays if series.step_minutes >= MINUTES_PER_DAY else _daily_totals
    periods = list(check(series))
    return periods + [
        reading
        for reading in _after_gaps(series)
        if not any(other.left_out and other.start <= reading.start < other.end for other in periods)
    ]


def _after_gaps(series: Series) -> Iterator[Finding]:
    """Find the depths that follow a gap and seem to be its rain.

    If heavy depths follow the gauge's gaps far more often than by chance, accumulating is its
    habit, and every storm-sized depth after a gap is flagged. Otherwise only a very large one is.
    Either way a depth stays if the storm goes on after it, as a real cloudburst does. A daily
    record cannot show that, so there a lone depth must be larger, and follow two days or more.
    Where gaps are so many that a real storm may well follow one, a lone depth is flagged but stays.
    """
    wet, step = series.wet, series.step_minutes
    follows_gap = (wet.index > 0) & (series.unrecorded_between(wet.index - 1, wet.index) > 0)
    if not follows_gap.any():
        return
    index, depth_mm = wet.index[follows_gap], wet.depth_mm[follows_gap]
    others = series.depth_mm.copy()
    others[index] = np.nan
    usual_mm = usual_maximum_mm(Series(series.start_minute, step, others))
    if not usual_mm:
        return
    is_habit = _is_habit(series, follows_gap)
    if step >= MINUTES_PER_DAY:
        ends_storm = np.ones(wet.index.size, dtype=bool)
        is_long_gap = series.unrecorded_between(index - 2, index) == 2
        is_flagged = is_habit | (is_long_gap & (depth_mm >= _LONE_DAILY_RATIO * usual_mm))
    else:
        total_mm = np.append(0, wet.depth_mm.cumsum())
        stop = np.searchsorted(wet.index, wet.index + 1 + ceil_div(60, step))
        sequel = (total_mm[stop] - total_mm[1:]) / wet.depth_mm
        ends_storm = sequel < (_MIN_SEQUEL_WITH_HABIT if is_habit else _MIN_SEQUEL)
        is_flagged = ends_storm[follows_gap] & (is_habit | (depth_mm >= _LONE_RATIO * usual_mm))
    is_flagged &= depth_mm >= _MIN_RATIO * usual_mm
    is_sure = is_habit | (depth_mm > _BEYOND_RECORD_RATIO * wet.depth_mm[~follows_gap].max())
    is_sure |= _chance_after_gap(series, depth_mm, wet.depth_mm[ends_storm & ~follows_gap]) < _LEVEL
    message = "{depth} from {start} comes straight after missing steps, and may be their rain."
    for n, left_out in zip(index[is_flagged].tolist(), is_sure[is_flagged].tolist(), strict=True):
        reading = finding(series, "likely_accumulation", n, n + 1, message, left_out=left_out)
        yield reading if left_out else reading.replace(severity="check")


def _chance_after_gap(series: Series, depth_mm: FloatArray, alike_mm: FloatArray) -> FloatArray:
    """Return the chance that sound rain puts each depth, or more, after any of the record's gaps.

    chance = gaps * (1 + like readings elsewhere that are as large) / observed steps
    """
    gaps = np.count_nonzero(np.diff(series.missing, prepend=-2) > 1)
    as_large = alike_mm.size - np.searchsorted(np.sort(alike_mm), depth_mm)
    return np.asarray(gaps * (1 + as_large) / (series.depth_mm.size - series.missing.size))


def _is_habit(series: Series, follows_gap: BoolArray) -> bool:
    """Test whether the wet steps after gaps are heavy twice as often as others, beyond chance."""
    after_mm, other_mm = series.wet.depth_mm[follows_gap], series.wet.depth_mm[~follows_gap]
    heavy_mm = np.quantile(other_mm, _HEAVY_QUANTILE)
    chance = (np.count_nonzero(other_mm > heavy_mm) + 1) / (other_mm.size + 1)
    heavy = np.count_nonzero(after_mm > heavy_mm)
    is_significant = bdtrc(heavy - 1, after_mm.size, chance) < _LEVEL
    return bool(is_significant and heavy >= _MIN_HABIT_EXCESS * chance * after_mm.size)


def _daily_totals(series: Series) -> Iterator[Finding]:
    """Find periods in which rain only ever falls at one time of day.

    A few such readings are flagged one by one. Many are flagged as one period, with its zeros.
    """
    index, steps_per_day = series.wet.index, MINUTES_PER_DAY / series.step_minutes
    if steps_per_day < 4 or not index.size:
        return
    time_of_day = series.minute_of(index) % MINUTES_PER_DAY
    run_starts = np.flatnonzero(np.diff(time_of_day, prepend=-1))
    counts = np.diff(run_starts, append=index.size)
    beyond_chance = 1 + np.log(index.size / _LEVEL) / np.log(steps_per_day)
    for run in np.flatnonzero(counts >= max(_MIN_STEPS_AT_SAME_TIME, beyond_chance)):
        steps = index[run_starts[run] : run_starts[run] + counts[run]]
        reason = (
            f"{steps.size:,} wet steps in a row that are at the same time of day, and may be daily "
            f"totals, not those of {spell_duration(series.step_minutes)}."
        )
        if steps.size > _MAX_FEW_READINGS:
            spans, message = [(steps[0], steps[-1] + 1)], f"{{depth}} from {{start}} is in {reason}"
        else:
            spans, message = (
                [(n, n + 1) for n in steps],
                f"{{depth}} from {{start}} is one of {reason}",
            )
        for first, stop in spans:
            yield finding(series, "likely_accumulation", first, stop, message, left_out=True)


def _unread_weekdays(series: Series) -> Iterator[Finding]:
    """Find years in which a weekday is never wet, as if the gauge was not read on that day.

    In a few such years, the large readings of the next day are left out. If there are many, that
    would take so many storms from the record that every depth would be too low, so the years are
    flagged and their readings stay.
    """
    observed = np.flatnonzero(~np.isnan(series.depth_mm))
    cuts = np.searchsorted(observed, series.years().edges)
    years = [observed[low:high] for low, high in pairwise(cuts) if high > low]
    # In a dry climate one year has too few wet days to show it, but the whole record does.
    always = _never_wet(series, observed, _LEVEL)
    unread = [always | _never_wet(series, steps, _LEVEL / len(years)) for steps in years]
    faulty = [(steps, days) for steps, days in zip(years, unread, strict=True) if days.any()]
    usual_mm = usual_maximum_mm(series) if faulty else 0.0
    for steps, days in faulty:
        reason = (
            f"no day that begins on a {_WEEKDAYS[(days & ~np.roll(days, -1)).argmax()]} has rain"
        )
        if len(faulty) > _MAX_SHARE_OF_UNREAD_YEARS * len(years):
            message = (
                f"In the year from {{start}}, {reason}, so the next reading may be that of "
                "several days."
            )
            yield finding(
                series,
                "likely_accumulation",
                steps[0],
                steps[-1] + 1,
                message,
                total_minutes=int(days.sum() + 1) * MINUTES_PER_DAY,
            )
            continue
        follows = (np.roll(days, 1) & ~days)[_weekday(series, steps)]
        message = (
            f"{{depth}} from {{start}} may be the rain of several days, as in that year {reason}."
        )
        for n in steps[follows & (series.depth_mm[steps] > _MIN_RATIO * usual_mm)].tolist():
            yield finding(series, "likely_accumulation", n, n + 1, message, left_out=True)


def _weekday(series: Series, steps: IntArray) -> IntArray:
    return series.minute_of(steps) // MINUTES_PER_DAY % 7


def _never_wet(series: Series, steps: IntArray, level: float) -> BoolArray:
    """Mark the weekdays that are dry at all of these steps, if that is beyond chance."""
    weekday = _weekday(series, steps)
    observed = np.bincount(weekday, minlength=7)
    wet = np.bincount(weekday[series.depth_mm[steps] > 0], minlength=7)
    is_dry = (wet == 0) & (observed > 0)
    chance = (1 - observed[is_dry].sum() / max(steps.size, 1)) ** wet.sum()
    return np.asarray(is_dry & (chance * comb(7, int(is_dry.sum())) < level))
