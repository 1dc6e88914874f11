"""How well a fitted model matches its record."""

import math

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse.model import PulseModel, PulseSeason
from hyeto.hydrology.generators.pulse.moments import MEAN, STATISTICS, Statistic, statistics_of
from hyeto.hydrology.generators.pulse.observed import MonthlySums, monthly_sums
from hyeto.hydrology.generators.pulse.options import Range
from hyeto.hydrology.generators.pulse.targets import Targets, typical_size
from hyeto.hydrology.series import MINUTES_PER_DAY, MINUTES_PER_YEAR

TOLERATED_ERRORS = 3.0
TOLERATED_SHARE = 0.1
TOLERATED_SHARE_OF_MEAN = 0.03
NEAR_BOUND = 0.01
BLOCK_YEARS = 25


class StatisticCheck(Value):
    """One statistic of the depth in windows of one length."""

    statistic: Statistic
    scale_minutes: int
    observed: float
    standard_error: float
    analytic: float
    simulated: float | None
    """Null if the simulation had too little rain to define it."""
    weight: float
    """Zero if the statistic was not fitted."""
    tolerance: float
    passed: bool
    """Whether the analytic value is within the tolerance of the observed."""


class SeasonCheck(Value):
    """The fit in one season."""

    months: list[int]
    objective: float
    """The sum of weight times squared misfit."""
    poor_fit: bool
    """Whether a fitted statistic did not pass."""
    at_bound: list[str]
    """The parameters that ended within 1 % of a bound."""
    statistics: list[StatisticCheck]


class PulseDiagnostics(Value):
    """Observed, analytic and simulated statistics."""

    observed_annual_mm: float
    """Each season's mean rate over its whole length, so gaps do not count as dry."""
    analytic_annual_mm: float
    simulated_annual_mm: float
    seasons: list[SeasonCheck]


def diagnose(
    model: PulseModel,
    targets: list[Targets],
    *,
    scales_minutes: IntArray,
    bounds: dict[str, Range],
    years: int,
    rng: np.random.Generator,
) -> PulseDiagnostics:
    sums = simulated_sums(model, scales_minutes, years, rng)
    checks, annual_mm = [], np.zeros(3)
    for season, target in zip(model.seasons, targets, strict=True):
        analytic = statistics_of(model.moment_table(season, scales_minutes / 60))
        part = sums.within(season.months)
        simulated = part.statistics()
        windows = MINUTES_PER_YEAR * part.observed_minutes.sum() / sums.observed_minutes.sum()
        windows /= scales_minutes[0]
        annual_mm += [windows * each[0, MEAN] for each in (target.observed, analytic, simulated)]
        rows = _statistic_checks(target, analytic, simulated, scales_minutes)
        checks.append(
            SeasonCheck(
                months=season.months,
                objective=sum(row.weight * (row.analytic - row.observed) ** 2 for row in rows),
                poor_fit=any(row.weight > 0 and not row.passed for row in rows),
                at_bound=_at_bound(season, bounds),
                statistics=rows,
            )
        )
    return PulseDiagnostics(
        observed_annual_mm=annual_mm[0],
        analytic_annual_mm=annual_mm[1],
        simulated_annual_mm=annual_mm[2],
        seasons=checks,
    )


def simulated_sums(
    model: PulseModel, scales_minutes: IntArray, years: int, rng: np.random.Generator
) -> MonthlySums:
    """Sums over simulated years, drawn in short blocks that each follow a warm-up year."""
    step_minutes = math.gcd(MINUTES_PER_DAY, *scales_minutes.tolist())
    model.check_work(step_minutes)
    blocks = []
    for done in range(0, years, BLOCK_YEARS):
        span = Span(first_year=done, years=1 + min(BLOCK_YEARS, years - done))
        blocks.append(
            monthly_sums(
                model.simulate(span, step_minutes, rng),
                missing=np.empty(0, dtype=np.int64),
                month=span.months[12:-1],
                edges=span.edges_minutes[12:] // step_minutes,
                step_minutes=step_minutes,
                scales_minutes=scales_minutes,
            )
        )
    return MonthlySums(
        np.concatenate([block.month for block in blocks]),
        scales_minutes,
        np.concatenate([block.observed_minutes for block in blocks]),
        np.concatenate([block.depth_mm for block in blocks]),
        np.concatenate([block.sums for block in blocks]),
    )


def _statistic_checks(
    target: Targets, analytic: FloatArray, simulated: FloatArray, scales_minutes: IntArray
) -> list[StatisticCheck]:
    # A long record makes harmless misfits significant, so a misfit must be large as well.
    size = typical_size(target.observed)
    tolerance = np.maximum(TOLERATED_ERRORS * target.standard_error, TOLERATED_SHARE * size)
    tolerance[:, MEAN] = TOLERATED_SHARE_OF_MEAN * size[:, MEAN]
    return [
        StatisticCheck(
            statistic=STATISTICS[cell[1]],
            scale_minutes=int(scales_minutes[cell[0]]),
            observed=target.observed[cell],
            standard_error=target.standard_error[cell],
            analytic=analytic[cell],
            simulated=simulated[cell] if np.isfinite(simulated[cell]) else None,
            weight=target.weight[cell],
            tolerance=tolerance[cell],
            passed=bool(abs(analytic[cell] - target.observed[cell]) <= tolerance[cell]),
        )
        for cell in np.ndindex(analytic.shape)
    ]


def _at_bound(season: PulseSeason, bounds: dict[str, Range]) -> list[str]:
    return [
        name
        for name, bound in bounds.items()
        if bound.lower < bound.upper
        and not bound.lower * (1 + NEAR_BOUND)
        < getattr(season, name)
        < bound.upper * (1 - NEAR_BOUND)
    ]
