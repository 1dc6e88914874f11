"""Rain of several steps that was written down as one step's."""

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.quality.extremes import usual_maximum_mm
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_SHARE_OF_USUAL = 0.75
_MIN_AT_ONE_HOUR = 6
_UNLIKELY = 1e-4
_WEEKDAYS = "Thursday", "Friday", "Saturday", "Sunday", "Monday", "Tuesday", "Wednesday"
"""From 1 January 1970."""


def likely_accumulations(series: Series) -> list[Finding]:
    is_daily = series.step_minutes >= MINUTES_PER_DAY
    return _after_gaps(series) + (_unread_weekdays(series) if is_daily else _daily_totals(series))


def _after_gaps(series: Series) -> list[Finding]:
    """A depth near a year's largest that ends a gap and, unless daily, is followed by no rain."""
    wet, depths = series.wet, series.depth_mm
    index = wet.index[
        (wet.depth_mm >= _SHARE_OF_USUAL * usual_maximum_mm(series)) & (wet.index > 0)
    ]
    found = []
    for n in index[np.isnan(depths[index - 1])].tolist():
        if series.step_minutes >= MINUTES_PER_DAY or not (depths[n + 1 : n + 2] > 0).any():
            message = (
                "{depth} from {start} comes straight after missing steps, and may be their rain."
            )
            found.append(finding(series, "likely_accumulation", n, n + 1, message))
    return found if usual_maximum_mm(series) else []


def _daily_totals(series: Series) -> list[Finding]:
    """A spell in which rain only ever falls at one time of day."""
    if series.step_minutes > 180 or not series.wet.index.size:
        return []
    index = series.wet.index
    of_day = series.minute_of(index) % MINUTES_PER_DAY
    first = np.flatnonzero(np.diff(of_day, prepend=-1))
    counts = np.diff(first, append=index.size)
    found = []
    for start, count in zip(
        first[counts >= _MIN_AT_ONE_HOUR], counts[counts >= _MIN_AT_ONE_HOUR], strict=True
    ):
        message = (
            f"From {{start}}, {count} wet steps in a row are at the same time of day, so they may "
            f"be daily totals, not those of {spell_duration(series.step_minutes)}."
        )
        found.append(
            finding(
                series, "likely_accumulation", index[start], index[start + count - 1] + 1, message
            )
        )
    return found


def _unread_weekdays(series: Series) -> list[Finding]:
    """A year in which one weekday is never wet: the gauge was not read on it."""
    years, found = series.years(), []
    for first, stop in zip(years.edges[:-1], years.edges[1:], strict=True):
        steps = np.arange(max(first, 0), min(stop, series.depth_mm.size))
        steps = steps[~np.isnan(series.depth_mm[steps])]
        weekday, is_wet = series.minute_of(steps) // MINUTES_PER_DAY % 7, series.depth_mm[steps] > 0
        seen, wet = np.bincount(weekday, minlength=7), np.bincount(weekday[is_wet], minlength=7)
        chance = (1 - wet.sum() / max(seen.sum(), 1)) ** seen
        if (never := np.flatnonzero((wet == 0) & (chance < _UNLIKELY))).size:
            message = (
                f"In the year from {{start}}, no day that begins on a {_WEEKDAYS[never[0]]} has "
                "rain, so the next reading may be that of several days."
            )
            found.append(finding(series, "likely_accumulation", first, stop, message))
    return found
