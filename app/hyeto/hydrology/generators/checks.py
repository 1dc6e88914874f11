"""Whether a model's simulation has the statistics of the record that it was fitted to."""

from typing import Literal

import numpy as np

from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import coarsen

Statistic = Literal[
    "mean_annual_total_mm",
    "mean_annual_maximum_mm",
    "standard_deviation_of_annual_maximum_mm",
    "largest_annual_maximum_mm",
]

_LEVEL = 0.01
"""Each model gets a dozen checks, so a right one would often fail some at 5 %."""
_RESAMPLES = 2000
_MIN_YEARS = 3


class Check(Value):
    statistic: Statistic
    duration_minutes: int | None
    observed: float
    simulated: float
    """The median over simulated records as long as the observed one."""
    lower: float
    upper: float
    covers: str = "The middle 99 % of simulated records as long as the observed one."
    passed: bool


def check_model(model: Model, series: Series, rng: np.random.Generator) -> list[Check]:
    if (factor := (model.native_step_minutes or 0) // series.step_minutes) > 1:
        series = coarsen(series, factor)
    step = series.step_minutes
    durations = usual_durations(step)
    durations = [d for d in durations if d in (step, 60, 360, 1440, 4320)] or durations[:3]
    observed = annual_maxima(series, durations).depth_mm
    if len(observed) < _MIN_YEARS or MINUTES_PER_DAY % step:
        return []
    simulation = Simulation(model, 1000, step, durations, seed=int(rng.integers(2**53)))
    years = [
        (block.annual_maxima_mm, block.annual_totals_mm)
        for block in map(simulation.block, range(simulation.blocks))
    ]
    maxima, totals = (np.concatenate(each) for each in zip(*years, strict=True))
    rows = rng.integers(len(maxima), size=(_RESAMPLES, len(observed)))
    checks = []
    if model.all_rain:
        checks.append(
            _check("mean_annual_total_mm", None, _mean_total(series), totals[rows].mean(1))
        )
    for duration, seen, drawn in zip(durations, observed.T, maxima.T[:, rows], strict=True):
        checks += [
            _check("mean_annual_maximum_mm", duration, seen.mean(), drawn.mean(axis=1)),
            _check(
                "standard_deviation_of_annual_maximum_mm",
                duration,
                seen.std(ddof=1),
                drawn.std(axis=1, ddof=1),
            ),
            _check("largest_annual_maximum_mm", duration, seen.max(), drawn.max(axis=1)),
        ]
    return checks


def failed_checks(checks: list[Check]) -> list[ResultWarning]:
    if not checks:
        message = f"The model is unchecked, as under {_MIN_YEARS} years are 90 % observed."
        return [ResultWarning(code="unchecked", message=message)]
    failed = [check for check in checks if not check.passed]
    if not failed:
        return []
    names = "; ".join(
        check.statistic.removesuffix("_mm").replace("_", " ")
        + (f" at {spell_duration(check.duration_minutes)}" if check.duration_minutes else "")
        + f" ({check.simulated:.1f} mm against {check.observed:.1f} observed)"
        for check in failed
    )
    message = f"The model's simulation fails {len(failed)} of {len(checks)} checks: {names}."
    return [ResultWarning(code="failed_checks", message=message)]


def _mean_total(series: Series) -> float:
    """A year's missing steps are given its mean depth."""
    years, good = series.counted_years()
    totals = series.wet.totals_mm(years.edges)
    return float((totals[good] / years.observed_share[good]).mean())


def _check(statistic: Statistic, duration: int | None, observed: float, drawn: FloatArray) -> Check:
    lower, middle, upper = np.quantile(drawn, [_LEVEL / 2, 0.5, 1 - _LEVEL / 2])
    return Check(
        statistic=statistic,
        duration_minutes=duration,
        observed=observed,
        simulated=middle,
        lower=lower,
        upper=upper,
        passed=bool(lower <= observed <= upper),
    )
