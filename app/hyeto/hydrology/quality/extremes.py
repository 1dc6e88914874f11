"""Depths that are too large for the world, or for the gauge."""

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_TIMES_USUAL = 4.5
_TIMES_USUAL_ALONE = 3.0
"""For a depth with dry steps on both sides, at a step so short that storms span several."""
_ALONE_UP_TO_MINUTES = 60
_MIN_SHARE_OF_ENVELOPE = 0.1
_MIN_PEAKS = 3


def envelope_mm(duration_minutes: float) -> float:
    """The curve over the world's greatest point rainfalls, 422 h^0.475 (after Jennings 1950)."""
    return float(422 * (duration_minutes / 60) ** 0.475)


def usual_maximum_mm(series: Series) -> float:
    """About the median annual maximum of one step, from a record of any length.

    That is the daily peak which is passed ln 2 times a year. Being a rank, it is not moved by
    the few false values that it is used to find.
    """
    day = series.minute_of(series.wet.index) // MINUTES_PER_DAY
    if not day.size:
        return 0.0
    peaks = np.maximum.reduceat(
        series.wet.depth_mm, np.flatnonzero(np.diff(day, prepend=day[0] - 1))
    )
    rank = max(round(np.log(2) * series.observed_years), _MIN_PEAKS)
    return float(np.sort(peaks)[-rank]) if peaks.size >= rank else 0.0


def extreme_values(series: Series) -> list[Finding]:
    step, most = spell_duration(series.step_minutes), envelope_mm(series.step_minutes)
    least = _MIN_SHARE_OF_ENVELOPE * most
    large = series.wet.index[series.wet.depth_mm > least]
    usual = usual_maximum_mm(series) if large.size else 0.0
    if series.observed_years < 1:  # It may have missed the wet season.
        usual = max(usual, least / 2)
    found = []
    for n in large.tolist():
        depth = series.depth_mm[n]
        is_alone = np.nansum(series.depth_mm[max(n - 1, 0) : n + 2]) == depth
        is_alone &= series.step_minutes <= _ALONE_UP_TO_MINUTES
        if depth > most:
            message = f"{{depth}} in {step} from {{start}} is beyond the world's records."
            found.append(finding(series, "impossible_value", n, n + 1, message))
        elif depth > usual * (_TIMES_USUAL_ALONE if is_alone else _TIMES_USUAL) > 0:
            message = (
                f"{{depth}} in {step} from {{start}} is {depth / usual:.1f} times a usual year's "
                f"largest{', with no rain before or after' if is_alone else ''}."
            )
            found.append(finding(series, "suspect_value", n, n + 1, message))
    return found
