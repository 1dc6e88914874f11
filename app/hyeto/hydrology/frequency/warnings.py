"""The checks that give a DDF table its warnings."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from hyeto.core.periods import Frequency
from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning, Severity, tables
from hyeto.core.warnings.models import STORMS_ONLY
from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.frequency.years import MIN_ACCEPTED_SHARE, YearSelection
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, to_datetime
from hyeto.hydrology.statistics import trend_test

_MAX_PERIOD_RATIO = 2
_MAX_USUAL_PERIOD_RATIO = 10
_TREND_LEVEL = 0.002
"""Every duration is tested, so about 1 % of steady records pass this level at some duration."""
_NOTABLE_RATIO = 2.0
_DOMINANT_RATIO = 3.3
"""These are multiples of the second largest annual maximum."""
_INCREDIBLE_RATIO = 8.0
"""This is a multiple of the third largest, so that two false values do not hide each other."""
_MIN_SHARE_AT_GAPS = 0.1
_MAX_LOST_RATIO = 1.25
_MAX_LISTED_YEARS = 8
_MAX_STORM_MINUTES = 3 * MINUTES_PER_DAY


def far_extrapolation(
    years: float, periods_years: list[float], frequency: Frequency = "aep"
) -> list[ResultWarning]:
    """Warn of return periods that are more than twice the length of the record.

    That is usual, and only a note, unless a period is more than ten times the length.
    """
    far = [period for period in periods_years if period > _MAX_PERIOD_RATIO * years]
    if not far:
        return []
    return [
        tables.FAR_EXTRAPOLATION(
            severity="check" if max(far) > _MAX_USUAL_PERIOD_RATIO * round(years) else "note",
            return_periods_years=far,
            periods="ARIs" if frequency == "ari" else "Return periods",
            period=far[0],
            ratio=_MAX_PERIOD_RATIO,
            years=years,
        )
    ]


def sample_warnings(
    maxima: AnnualMaxima, periods_years: list[float], frequency: Frequency = "aep"
) -> list[ResultWarning]:
    """Return the warnings for a table that is estimated from these observed maxima."""
    far = far_extrapolation(maxima.years.size, periods_years, frequency)
    return [
        *far,
        *_trends(maxima),
        *_dominant_values(maxima),
        *_maxima_at_gaps(maxima),
        *_choice_of_years(maxima.selection),
    ]


def storms_only_warnings(durations_minutes: list[int], all_rain: bool) -> list[ResultWarning]:
    """Warn of durations over three days, unless the table's model simulates all of the rain."""
    long = [duration for duration in durations_minutes if duration > _MAX_STORM_MINUTES]
    return [STORMS_ONLY(durations_minutes=long)] if long and not all_rain else []


def _trends(maxima: AnnualMaxima) -> Iterator[ResultWarning]:
    """Apply the Mann-Kendall test to the maxima of each duration."""
    tests = [trend_test(column) for column in maxima.depth_mm.T]
    for sign, direction in ((1, "rise"), (-1, "fall")):
        significant = [test.p_value < _TREND_LEVEL and test.statistic * sign > 0 for test in tests]
        if durations := list(compress(maxima.durations_minutes, significant)):
            yield tables.TREND(durations_minutes=durations, direction=direction, level=_TREND_LEVEL)


def _dominant_values(maxima: AnnualMaxima) -> Iterator[ResultWarning]:
    """Find any one year whose maximum is a large multiple of every other year's."""
    if maxima.years.size < 3:
        return
    ranked = np.sort(maxima.depth_mm.T)
    third, second, largest = np.where(ranked > 0, ranked, np.nan)[:, -3:].T
    ratios, is_incredible = largest / second, largest > _INCREDIBLE_RATIO * third
    dominated = (ratios > _NOTABLE_RATIO) | is_incredible
    largest_rows = maxima.depth_mm.argmax(axis=0)
    for row in np.unique(largest_rows[dominated]):
        columns = dominated & (largest_rows == row)
        first = np.where(columns, ratios, 0).argmax()
        severity: Severity = "check" if ratios[first] > _DOMINANT_RATIO else "note"
        yield tables.DOMINANT_VALUE(
            severity="serious" if is_incredible[columns].any() else severity,
            durations_minutes=compress(maxima.durations_minutes, columns),
            depth_mm=maxima.depth_mm[row, first],
            duration=spell_duration(maxima.durations_minutes[first]),
            start=to_datetime(maxima.start_minute[row, first]),
            next_mm=ranked[first, -2],
        )


def _maxima_at_gaps(maxima: AnnualMaxima) -> Iterator[ResultWarning]:
    """Find the durations at which the largest maximum, or one in ten, touches missing data."""
    touches = maxima.touches_missing
    if not touches.any():
        return
    is_largest = maxima.depth_mm == maxima.depth_mm.max(axis=0)
    columns = (touches.mean(axis=0) > _MIN_SHARE_AT_GAPS) | (touches & is_largest).any(axis=0)
    if columns.any():
        years = maxima.years[touches[:, columns].any(axis=1)]
        yield tables.MAXIMUM_AT_GAP(
            durations_minutes=compress(maxima.durations_minutes, columns),
            count=years.size,
            total=maxima.years.size,
            years=_listed(years),
        )


def _choice_of_years(selection: YearSelection) -> Iterator[ResultWarning]:
    """Say where the years that count are not simply those that are 90 % observed."""
    year, share, counted = selection.years.year, selection.share, selection.counted
    if (rainless := selection.is_rainless & (share >= selection.min_share)).any():
        yield tables.RAINLESS_YEARS(years=_listed(year[rainless]))
    if closure := selection.closure:
        is_serious = closure.may_be_wet and len(closure.months) > 1
        yield tables.NEGLECTED_MONTHS(
            severity="serious" if is_serious else "check",
            months=season_name(closure.months),
            season="may well be wet" if closure.may_be_wet else "seems to be a dry season",
        )
    if (accepted := counted & (share >= selection.min_share) & (share < COMPLETE_SHARE)).any():
        yield tables.INCOMPLETE_YEARS(
            count=accepted.sum(),
            total=counted.sum(),
            share=share[counted].mean(),
            factor=1 / share[counted].mean(),
        )
    if (added := counted & selection.holds_largest).any():
        yield tables.LARGEST_STORM_KEPT(years=_listed(year[added]))
    if (lost := ~counted & selection.holds_largest).any():
        ratio, needed = selection.largest_ratio[lost].max(), np.floor(100 * share[lost].min()) / 100
        option = (
            f", or set min_observed_share to {needed:g}" if needed >= MIN_ACCEPTED_SHARE else ""
        )
        yield tables.LARGEST_STORM_LOST(
            severity="serious" if ratio > _MAX_LOST_RATIO else "check",
            years=_listed(year[lost]),
            percent=100 * (ratio - 1),
            option=option,
        )


def _listed(years: IntArray) -> str:
    more = ", ..." if years.size > _MAX_LISTED_YEARS else ""
    return ", ".join(map(str, years[:_MAX_LISTED_YEARS])) + more
