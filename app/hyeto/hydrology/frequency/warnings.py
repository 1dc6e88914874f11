"""The checks that give a DDF table its warnings."""

from collections.abc import Iterator
from itertools import compress

import numpy as np
from scipy.stats import kendalltau

from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning, tables
from hyeto.core.warnings.models import STORMS_ONLY
from hyeto.hydrology.frequency.distributions import fitted_quantiles
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import MINUTES_PER_DAY, to_datetime

_MAX_PERIOD_RATIO = 2
_TREND_LEVEL = 0.01
"""The significance level is stricter than usual, because every duration is tested."""
_DOMINANT_RATIO = 1.25
_MAX_STORM_MINUTES = 3 * MINUTES_PER_DAY


def far_extrapolation(years: float, periods_years: list[float]) -> list[ResultWarning]:
    """Warn of return periods that are more than twice the length of the record."""
    far = [period for period in periods_years if period > _MAX_PERIOD_RATIO * years]
    if not far:
        return []
    return [
        tables.FAR_EXTRAPOLATION(
            return_periods_years=far, period=far[0], ratio=_MAX_PERIOD_RATIO, years=years
        )
    ]


def sample_warnings(maxima: AnnualMaxima, periods_years: list[float]) -> list[ResultWarning]:
    """Return the warnings for a table that is estimated from these observed maxima."""
    far = far_extrapolation(maxima.years.size, periods_years)
    return [*far, *_trends(maxima), *_dominant_values(maxima), *_missing_data(maxima)]


def storms_only_warnings(durations_minutes: list[int], all_rain: bool) -> list[ResultWarning]:
    """Warn of durations over three days, unless the table's model simulates all of the rain."""
    long = [duration for duration in durations_minutes if duration > _MAX_STORM_MINUTES]
    return [STORMS_ONLY(durations_minutes=long)] if long and not all_rain else []


def _trends(maxima: AnnualMaxima) -> Iterator[ResultWarning]:
    """Apply the Mann-Kendall test to the maxima of each duration."""
    tests = [kendalltau(maxima.years, column) for column in maxima.depth_mm.T]
    for sign, direction in ((1, "rise"), (-1, "fall")):
        significant = [test.pvalue < _TREND_LEVEL and test.statistic * sign > 0 for test in tests]
        if durations := list(compress(maxima.durations_minutes, significant)):
            yield tables.TREND(durations_minutes=durations, direction=direction, level=_TREND_LEVEL)


def _dominant_values(maxima: AnnualMaxima) -> Iterator[ResultWarning]:
    """Find any one year that raises a GEV's 100-year depth by more than a quarter."""
    ranked, p = np.sort(maxima.depth_mm.T), np.array([0.99])
    with_it, without = (fitted_quantiles("gev", s, p)[:, 0] for s in (ranked, ranked[:, :-1]))
    dominated = with_it > _DOMINANT_RATIO * without
    largest_rows = maxima.depth_mm.argmax(axis=0)
    for row in np.unique(largest_rows[dominated]):
        columns = dominated & (largest_rows == row)
        first = columns.argmax()
        yield tables.DOMINANT_VALUE(
            durations_minutes=compress(maxima.durations_minutes, columns),
            depth_mm=maxima.depth_mm[row, first],
            duration=spell_duration(maxima.durations_minutes[first]),
            start=to_datetime(maxima.start_minute[row, first]),
            next_mm=ranked[first, -2],
        )


def _missing_data(maxima: AnnualMaxima) -> Iterator[ResultWarning]:
    years = maxima.years[maxima.touches_missing.any(axis=1)]
    if years.size:
        yield tables.MAXIMUM_AT_GAP(
            durations_minutes=np.extract(maxima.touches_missing.any(0), maxima.durations_minutes),
            count=years.size,
            total=maxima.years.size,
            years=", ".join(map(str, years[:8])) + (", ..." if years.size > 8 else ""),
        )
    if maxima.rainless_years.size:
        yield tables.RAINLESS_YEARS(years=", ".join(map(str, maxima.rainless_years)))
    if maxima.neglected_months.size:
        yield tables.NEGLECTED_MONTHS(months=season_name(maxima.neglected_months.tolist()))
