"""How well a fitted pulse model matches its record, and the warnings that follow from that."""

import math
from itertools import pairwise

import numpy as np

from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings import pulse_and_daily as kinds
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse.model import PulseModel, PulseSeason
from hyeto.hydrology.generators.pulse.moments import MEAN, STATISTICS, Statistic, statistics_of
from hyeto.hydrology.generators.pulse.observed import MonthlySums, monthly_sums
from hyeto.hydrology.generators.pulse.options import ParameterBounds, PulseOptions
from hyeto.hydrology.generators.pulse.targets import Targets, typical_size
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, MINUTES_PER_YEAR, Series

TOLERATED_STANDARD_ERRORS = 3.0
TOLERATED_SHARE = 0.1
TOLERATED_SHARE_OF_MEAN = 0.03
CLEAR_MISS = 1.8
"""A fit has over a hundred statistics, so even a correct model often misses one by its tolerance.
A warning needs a miss of this many tolerances."""
NEAR_BOUND_SHARE = 0.01
BLOCK_YEARS = 25
RECOMMENDED_YEARS = 10
MIN_WET_STEPS = 20
"""The size of the gauge's tip cannot be estimated from a year with fewer wet steps than this."""
MAX_SINGLE_TIP_SHARE = 0.2
"""If more of the rain than this is in windows of one tip, rounding distorts the moments."""


class StatisticCheck(Value):
    """The observed and modelled values of one statistic of the depth in windows of one length."""

    statistic: Statistic
    """The name of the statistic."""
    scale_minutes: int
    """The length of the windows."""
    observed: float
    """The record's value."""
    standard_error: float
    """The standard error of the record's value."""
    analytic: float
    """The value by the model's equations."""
    simulated: float | None
    """This is null if the simulation had too little rain to define the statistic."""
    weight: float
    """This is zero if the statistic was not fitted."""
    tolerance: float
    """This is three standard errors or 10 % of the statistic's size, whichever is larger. For the
    mean it is 3 %.
    """
    passed: bool
    """This is true if the analytic value is within the tolerance of the observed value."""


class PulseSeasonDiagnostics(Value):
    """How well a pulse model matches the record in one season."""

    months: list[int]
    """The months of the season, where 1 is January."""
    objective: float
    """This is the sum over the statistics of weight * (analytic - observed)^2."""
    poor_fit: bool
    """This is true if a fitted statistic did not pass."""
    at_bound: list[str]
    """These parameters ended within 1 % of a bound."""
    statistics: list[StatisticCheck]
    """The observed and modelled value of each statistic, at each scale."""


class PulseDiagnostics(Value):
    """The observed, analytic and simulated statistics of a fitted pulse model."""

    observed_annual_mm: float
    """This is the sum of each season's mean rain rate times its length, so gaps do not count as
    dry.
    """
    analytic_annual_mm: float
    """The mean rain of a year, by the model's equations."""
    simulated_annual_mm: float
    """The mean rain of a year, in a simulation of the model."""
    seasons: list[PulseSeasonDiagnostics]
    """The fit of each season."""


def diagnose(
    model: PulseModel,
    targets: list[Targets],
    scales_minutes: IntArray,
    options: PulseOptions,
    rng: np.random.Generator,
) -> PulseDiagnostics:
    """Compare each season's observed statistics with the model's analytic and simulated ones."""
    sums = simulated_sums(model, scales_minutes, options.check_years, rng)
    checks, annual_mm, bounds = [], np.zeros(3), options.all_bounds()
    for season, target in zip(model.seasons, targets, strict=True):
        analytic = statistics_of(model.moment_table(season, scales_minutes / 60))
        part = sums.within(season.months)
        simulated = part.statistics()
        windows = MINUTES_PER_YEAR * part.observed_minutes.sum() / sums.observed_minutes.sum()
        windows /= scales_minutes[0]
        annual_mm += [windows * table[0, MEAN] for table in (target.observed, analytic, simulated)]
        rows = _statistic_checks(target, analytic, simulated, scales_minutes)
        checks.append(
            PulseSeasonDiagnostics(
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
    """Return the monthly sums of a simulation, which is drawn in blocks to limit its memory.

    Each block begins with one extra year that is dropped, so that earlier storms reach into it.
    """
    step_minutes = math.gcd(MINUTES_PER_DAY, *scales_minutes.tolist())
    model.check_simulation_cost(step_minutes)
    blocks = []
    for first_year in range(0, years, BLOCK_YEARS):
        span = Span(first_year=first_year, years=1 + min(BLOCK_YEARS, years - first_year))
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
    # In a long record even a harmless error is significant, so it must also be large to fail.
    size = typical_size(target.observed)
    tolerance = np.maximum(
        TOLERATED_STANDARD_ERRORS * target.standard_error, TOLERATED_SHARE * size
    )
    tolerance[:, MEAN] = TOLERATED_SHARE_OF_MEAN * size[:, MEAN]
    return [
        StatisticCheck(
            statistic=STATISTICS[index[1]],
            scale_minutes=int(scales_minutes[index[0]]),
            observed=target.observed[index],
            standard_error=target.standard_error[index],
            analytic=analytic[index],
            simulated=simulated[index] if np.isfinite(simulated[index]) else None,
            weight=target.weight[index],
            tolerance=tolerance[index],
            passed=bool(abs(analytic[index] - target.observed[index]) <= tolerance[index]),
        )
        for index in np.ndindex(analytic.shape)
    ]


def _at_bound(season: PulseSeason, bounds: dict[str, ParameterBounds]) -> list[str]:
    """Return the names of the free parameters that are close to a bound."""
    names = []
    for name, bound in bounds.items():
        low, high = bound.lower * (1 + NEAR_BOUND_SHARE), bound.upper * (1 - NEAR_BOUND_SHARE)
        if bound.lower < bound.upper and not low < getattr(season, name) < high:
            names.append(name)
    return names


def sample_warnings(series: Series, finest_minutes: int) -> list[ResultWarning]:
    """Return warnings if the record is short, or its gauge is too coarse for the finest scale."""
    warnings = []
    if (years := series.observed_years) < RECOMMENDED_YEARS * COMPLETE_SHARE:
        warnings.append(kinds.SHORT_RECORD(years=years, recommended_years=RECOMMENDED_YEARS))
    share, tip_mm = single_tip_share(series, finest_minutes)
    if share > MAX_SINGLE_TIP_SHARE:
        scale = spell_duration(finest_minutes)
        warnings.append(kinds.COARSE_RESOLUTION(scale=scale, share=share, tip_mm=tip_mm))
    return warnings


def single_tip_share(series: Series, scale_minutes: int) -> tuple[float, float]:
    """Return the share of the rain in windows that hold one gauge tip, and the largest tip in mm.

    Gauges get replaced, so the tip is estimated for each year, as the 10th percentile of the depths
    of its wet steps. This rule is this project's own.
    """
    wet, steps = series.wet, scale_minutes // series.step_minutes
    single_mm = largest_tip_mm = 0.0
    for first, stop in pairwise(series.years().edges.tolist()):
        year = wet.between(first, stop)
        if year.index.size < MIN_WET_STEPS:
            continue
        tip_mm = float(np.quantile(year.depth_mm, 0.1, method="lower"))
        depth_mm = np.bincount((year.index - first) // steps, year.depth_mm)
        single_mm += depth_mm[depth_mm < 1.5 * tip_mm].sum()
        largest_tip_mm = max(largest_tip_mm, tip_mm)
    return float(single_mm / wet.depth_mm.sum()), largest_tip_mm


def _clearly_misses(season: PulseSeasonDiagnostics) -> bool:
    return any(
        row.weight > 0 and abs(row.analytic - row.observed) > CLEAR_MISS * row.tolerance
        for row in season.statistics
    )


def fit_warnings(diagnostics: PulseDiagnostics, options: PulseOptions) -> list[ResultWarning]:
    """Return the warnings about a fit. `options` are those that the user gave."""
    warnings, seasons = [], diagnostics.seasons
    fitted = sum(row.weight > 0 for row in seasons[0].statistics)
    free = sum(bound.lower < bound.upper for bound in options.all_bounds().values())
    if fitted < free:
        warnings.append(kinds.UNDERDETERMINED(statistics=fitted, parameters=free))
    joined = [season_name(season.months) for season in seasons if len(season.months) > 1]
    if joined and options.seasons is None:
        warnings.append(kinds.MONTHS_JOINED(seasons="; ".join(joined)))
    if poor := [season_name(season.months) for season in seasons if _clearly_misses(season)]:
        warnings.append(kinds.POOR_FIT(seasons="; ".join(poor)))
    at_bound = []
    for name in sorted({name for season in seasons for name in season.at_bound}):
        months = [month for season in seasons if name in season.at_bound for month in season.months]
        at_bound.append(f"{name} ({season_name(months)})")
    if at_bound:
        warnings.append(kinds.PARAMETER_AT_BOUND(parameters="; ".join(at_bound)))
    return warnings
