"""A depth-duration-frequency table: corrected, in order, and readable between its cells."""

import numpy as np
from scipy.optimize import minimize_scalar

from hyeto.core.errors import Refusal
from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.estimate import Estimate, Interval

RETURN_PERIODS_YEARS = [2.0, 5.0, 10.0, 25.0, 50.0, 100.0]

_SUB_DAILY_MINUTES = [5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 4320]
_DAILY_MINUTES = [1440 * days for days in (1, 2, 3, 5, 7, 10)]
_TINY_MM = 1e-6


def usual_durations(step_minutes: int) -> list[int]:
    durations = _DAILY_MINUTES if step_minutes == 1440 else _SUB_DAILY_MINUTES
    whole = [each for each in durations if each % step_minutes == 0]
    return whole or [step_minutes * count for count in (1, 2, 3, 6, 12, 24)]


def measured_durations(durations_minutes: list[int], step_minutes: int) -> list[int]:
    """The whole numbers of steps on either side of each duration."""
    if min(durations_minutes) < step_minutes:
        raise Refusal(
            f"A duration of {spell_duration(min(durations_minutes))} is shorter than the step of "
            f"{spell_duration(step_minutes)}, so nothing is known of it.",
            f"Ask for {spell_duration(step_minutes)} or more, or use a finer record.",
            field="durations_minutes",
        )
    below = {each // step_minutes for each in durations_minutes}
    above = {-(-each // step_minutes) for each in durations_minutes}
    return [step_minutes * count for count in sorted(below | above)]


def fixed_interval_factors(durations_minutes: list[int], step_minutes: int) -> FloatArray:
    """Weiss's (1964) ratio of sliding maxima to those that fixed steps can see."""
    steps = np.array(durations_minutes) / step_minutes
    return np.asarray(steps / (steps - 0.125))


class IdfFormula(Value):
    """intensity_mm_per_hour = a T^m / (duration_minutes + b_minutes)^n, with T in years."""

    a: float
    m: float
    b_minutes: float
    n: float
    largest_error: float
    """Relative, against the table. The formula holds only within the table's range."""


class Depths(Value):
    """Each grid is [duration][period]."""

    durations_minutes: list[int]
    return_periods_years: list[float]
    """One over the annual exceedance probability."""
    depth_mm: list[list[float]]
    lower_mm: list[list[float]] | None
    upper_mm: list[list[float]] | None
    interval: Interval | None

    def read(self, grid: list[list[float]], duration_minutes: float, period_years: float) -> float:
        """Between durations on logarithmic axes, and between periods on Gumbel paper."""
        for name, value, known in (
            ("duration_minutes", duration_minutes, self.durations_minutes),
            ("return_period_years", period_years, self.return_periods_years),
        ):
            if not known[0] <= value <= known[-1]:
                raise Refusal(
                    f"{name} is {value:g}, but the table runs from {known[0]:g} to {known[-1]:g}.",
                    "Stay within the table, or make one that reaches so far.",
                    field=name,
                )
        variates = -np.log(-np.log1p(-1 / np.array([period_years, *self.return_periods_years])))
        column = np.array([np.interp(variates[0], variates[1:], row) for row in grid])
        return float(
            interpolate_depths(column[:, None], self.durations_minutes, [duration_minutes])[0, 0]
        )

    def depth_at(self, duration_minutes: float, period_years: float) -> float:
        return self.read(self.depth_mm, duration_minutes, period_years)


class Table(Depths):
    annual_exceedance_probabilities: list[float]
    partial_duration_ari_years: list[float]
    """The mean time between exceedances, counting every storm: AEP = 1 - exp(-1 / ARI)."""
    intensity_mm_per_hour: list[list[float]]
    fixed_interval_factors: list[float]
    """Already applied to each duration; 1 where the correction is off."""
    idf_formula: IdfFormula | None

    @classmethod
    def of(cls, depths: Depths, factors: list[float]) -> "Table":
        durations, periods = (
            np.array(depths.durations_minutes),
            np.array(depths.return_periods_years),
        )
        intensity = np.array(depths.depth_mm) * 60 / durations[:, None]
        return cls(
            **dict(depths),
            annual_exceedance_probabilities=(1 / periods).tolist(),
            partial_duration_ari_years=(-1 / np.log1p(-1 / periods)).tolist(),
            intensity_mm_per_hour=intensity.round(3).tolist(),
            fixed_interval_factors=factors,
            idf_formula=fit_idf(durations, periods, intensity),
        )


def interpolate_depths(
    grid: FloatArray, known: list[int], wanted: list[int] | list[float]
) -> FloatArray:
    """Rows at other durations, along a power law between the neighbouring known ones."""
    logs = np.log(np.maximum(grid, _TINY_MM))
    rows = np.exp([np.interp(np.log(wanted), np.log(known), column) for column in logs.T]).T
    exact = np.isin(wanted, known)
    rows[exact] = grid[np.searchsorted(known, np.array(wanted)[exact])]
    return np.asarray(rows)


def never_falling(grid: FloatArray) -> FloatArray:
    """Raise a depth to that of any shorter duration or period: the safe way to restore order."""
    return np.maximum.accumulate(np.maximum.accumulate(np.maximum(grid, 0), axis=0), axis=1)


def build_table(
    estimate: Estimate,
    durations_minutes: list[int],
    periods_years: list[float],
    *,
    step_minutes: int,
    correct: bool,
) -> tuple[Table, list[ResultWarning]]:
    measured = measured_durations(durations_minutes, step_minutes)
    factors = fixed_interval_factors(measured, step_minutes)[:, None] ** correct
    depth = never_falling(estimate.depth_mm * factors)
    lower = np.minimum(never_falling(estimate.lower_mm * factors), depth)
    upper = np.maximum(never_falling(estimate.upper_mm * factors), depth)
    grids = [
        interpolate_depths(g, measured, durations_minutes).round(3).tolist()
        for g in (depth, lower, upper)
    ]
    depths = Depths(
        durations_minutes=durations_minutes,
        return_periods_years=periods_years,
        depth_mm=grids[0],
        lower_mm=grids[1],
        upper_mm=grids[2],
        interval=estimate.interval,
    )
    warnings = []
    raised = (depth > 1.02 * np.maximum(estimate.depth_mm, 0) * factors + _TINY_MM).any(axis=1)
    if raised.any():
        names = ", ".join(spell_duration(each) for each in np.array(measured)[raised])
        message = f"Depths at {names} fell below those of a shorter duration, and were raised."
        warnings.append(ResultWarning(code="order_restored", message=message))
    applied = interpolate_depths(factors, measured, durations_minutes)[:, 0].tolist()
    return Table.of(depths, applied), warnings


def fit_idf(durations: FloatArray, periods: FloatArray, intensity: FloatArray) -> IdfFormula | None:
    """Least squares in logarithms; None if the table is too small to fix four parameters."""
    if durations.size < 3 or periods.size < 2 or intensity.min() <= 0:
        return None
    duration, period = (each.ravel() for each in np.meshgrid(durations, periods, indexing="ij"))
    logs = np.log(intensity).ravel()

    def solve(offset: float) -> tuple[FloatArray, FloatArray]:
        terms = np.column_stack([np.ones(logs.size), np.log(period), -np.log(duration + offset)])
        weights = np.linalg.lstsq(terms, logs)[0]
        return weights, terms @ weights - logs

    best = minimize_scalar(lambda b: (solve(b)[1] ** 2).sum(), bounds=(0, float(durations[-1])))
    (log_a, m, n), errors = solve(float(best.x))
    if log_a > 50:
        return None
    return IdfFormula(
        a=np.exp(log_a), m=m, b_minutes=best.x, n=n, largest_error=np.abs(np.expm1(errors)).max()
    )
