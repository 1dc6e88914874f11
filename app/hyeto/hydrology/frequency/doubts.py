"""Reasons to doubt a table that rests on a record's annual maxima."""

import numpy as np
from scipy.stats import kendalltau

from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import BoolArray
from hyeto.hydrology.frequency.laws import fitted_quantiles
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import to_datetime

_FAR = 2
_TREND_LEVEL = 0.01
"""Stricter than usual, as every duration is tested."""
_DOMINANT = 1.25


def far_extrapolation(years: float, periods_years: list[float]) -> list[ResultWarning]:
    far = [period for period in periods_years if period > _FAR * years]
    if not far:
        return []
    message = (
        f"Return periods from {far[0]:g} years on are more than {_FAR} times the {years:.0f} "
        "years of record, so they rest more on the method's assumptions than on the data."
    )
    return [
        ResultWarning(code="far_extrapolation", message=message, return_periods_years=tuple(far))
    ]


def doubts(maxima: AnnualMaxima, periods_years: list[float]) -> list[ResultWarning]:
    return [
        *far_extrapolation(maxima.years.size, periods_years),
        *_trend(maxima),
        *_dominant_value(maxima),
        *_gaps(maxima),
        *_coverage(maxima),
    ]


def _at(maxima: AnnualMaxima, columns: BoolArray) -> tuple[tuple[int, ...], str]:
    durations = tuple(np.array(maxima.durations_minutes)[columns].tolist())
    return durations, ", ".join(map(spell_duration, durations))


def _trend(maxima: AnnualMaxima) -> list[ResultWarning]:
    """Mann and Kendall's test."""
    tests = [kendalltau(maxima.years, column) for column in maxima.depth_mm.T]
    warnings = []
    for sign, word in ((1, "rise"), (-1, "fall")):
        found = np.array([t.pvalue < _TREND_LEVEL and t.statistic * sign > 0 for t in tests])
        if found.any():
            durations, names = _at(maxima, found)
            message = (
                f"The annual maxima at {names} {word} over the years (Mann-Kendall, p < "
                f"{_TREND_LEVEL}), but the table assumes a steady climate. Look for a change of "
                "gauge or site."
            )
            warnings.append(
                ResultWarning(code="trend", message=message, durations_minutes=durations)
            )
    return warnings


def _dominant_value(maxima: AnnualMaxima) -> list[ResultWarning]:
    """One year that raises a GEV's 100-year depth by over a quarter."""
    ranked, p = np.sort(maxima.depth_mm.T), np.array([0.99])
    with_it, without = (fitted_quantiles("gev", s, p)[:, 0] for s in (ranked, ranked[:, :-1]))
    found = with_it > _DOMINANT * without
    warnings = []
    largest = maxima.depth_mm.argmax(axis=0)
    for row in np.unique(largest[found]):
        columns = found & (largest == row)
        durations, names = _at(maxima, columns)
        first = columns.argmax()
        message = (
            f"One storm dominates the maxima at {names}: {maxima.depth_mm[row, first]:.1f} mm in "
            f"{spell_duration(durations[0])} from "
            f"{to_datetime(maxima.start_minute[row, first]):%Y-%m-%d %H:%M}, against "
            f"{ranked[first, -2]:.1f} mm for the next. Check that it is real."
        )
        warnings.append(
            ResultWarning(code="dominant_value", message=message, durations_minutes=durations)
        )
    return warnings


def _gaps(maxima: AnnualMaxima) -> list[ResultWarning]:
    years = maxima.years[maxima.touches_missing.any(axis=1)]
    if not years.size:
        return []
    durations, _ = _at(maxima, np.asarray(maxima.touches_missing.any(axis=0)))
    message = (
        f"In {years.size} of {maxima.years.size} years ({', '.join(map(str, years[:8]))}"
        f"{', ...' if years.size > 8 else ''}) a maximum touches missing data and may be too low."
    )
    return [ResultWarning(code="maximum_at_gap", message=message, durations_minutes=durations)]


def _coverage(maxima: AnnualMaxima) -> list[ResultWarning]:
    warnings = []
    if maxima.rainless_years.size:
        message = (
            f"These years have no rain at all, so they were taken for missing and left out: "
            f"{', '.join(map(str, maxima.rainless_years))}."
        )
        warnings.append(ResultWarning(code="rainless_years", message=message))
    if maxima.neglected_months.size:
        message = (
            f"{season_name(maxima.neglected_months.tolist())} is missing in most years. If heavy "
            "rain falls then, the table is too low."
        )
        warnings.append(ResultWarning(code="neglected_months", message=message))
    return warnings
