"""Fit a model, and check that its simulation has the statistics of the record.

The checks are this project's own.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning, Severity, severity_rank
from hyeto.core.warnings.models import FAILED_CHECKS, UNCHECKED
from hyeto.hydrology.arrays import BoolArray, FloatArray
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.interface import Fit, Model
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.generators.storm_counts import seldom_observed_warnings
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, Series

Statistic = Literal[
    "mean_annual_total_mm",
    "mean_annual_maximum_mm",
    "standard_deviation_of_annual_maximum_mm",
    "largest_annual_maximum_mm",
]

_STATISTICS_OF_MAXIMA: dict[Statistic, Callable[..., Any]] = {
    "mean_annual_maximum_mm": np.mean,
    "standard_deviation_of_annual_maximum_mm": partial(np.std, ddof=1),
    "largest_annual_maximum_mm": np.max,
}
_SIGNIFICANCE = 0.01
"""Each model gets about a dozen checks, so a correct model would often fail one at 5 %."""
_RESAMPLES = 2000
_MIN_YEARS = 3
_CLEAR_FAILURE = 1.25
"""A failure is clear if the record is this many times as far from the median as the bound is."""
_SLIGHT_RATIOS: dict[Statistic, float] = {
    "mean_annual_total_mm": 1.1,
    "mean_annual_maximum_mm": 1.15,
    "standard_deviation_of_annual_maximum_mm": 1.5,
    "largest_annual_maximum_mm": 1.25,
}
"""A long record proves misses that are smaller than a design depth's own sampling error."""
_SERIOUS_RATIO = 1.25
_TINY_MM = 1e-6


class Check(Value):
    """A statistic of the record, compared with the range that the model gives for it."""

    statistic: Statistic
    """The name of the statistic."""
    duration_minutes: int | None
    """The duration that the statistic is for, if it has one."""
    observed: float
    """The record's value."""
    simulated: float
    """This is the median over simulated records that are as long as the observed one."""
    lower: float
    """The lower end of the model's range."""
    upper: float
    """The upper end of the model's range."""
    covers: str = "The middle 99 % of simulated records as long as the observed one."
    """What that range means."""
    passed: bool
    """Whether the model passes this check."""


@dataclass(frozen=True)
class CheckedFit:
    """A fitted model and the results of its checks."""

    fit: Fit
    record: Series
    """The record at the model's own step."""
    checks: list[Check]
    warnings: list[ResultWarning]
    """All the warnings: of the fit, the parameters, the checks and the record's quality."""


def fit_and_check(
    model_type: type[Model],
    series: Series,
    options: Value,
    rng: np.random.Generator,
    progress: Callable[[float, str], None],
) -> CheckedFit:
    """Fit a model to a record, and check it against that record.

    `progress` is called with the share of the work that is done and the name of the next stage.
    """
    fit = model_type.fit(series, options, rng)
    progress(0.7, "Checking the model")
    checks = check_model(fit.model, series, rng, fit.options)
    warnings = fit.warnings + fit.model.warnings() + failed_checks(checks)
    warnings += seldom_observed_warnings(series)
    return CheckedFit(fit, fit.model.prepare_record(series, fit.options), checks, warnings)


def check_model(
    model: Model, series: Series, rng: np.random.Generator, options: Value | None = None
) -> list[Check]:
    """Compare the record's annual maxima and totals with those of 1,000 simulated years.

    Records of the observed length are resampled from those years. A check passes if the observed
    statistic lies in their middle 99 %. `options` are those of the fit, or else the defaults.
    The list is empty if the record is too short, or if its step does not divide a day.
    """
    series = model.prepare_record(series, options or model.options_type())
    step = series.step_minutes
    durations = usual_durations(step)
    durations = [d for d in durations if d in (step, 60, 360, 1440, 4320)] or durations[:3]
    observed = annual_maxima(series, durations).depth_mm
    if len(observed) < _MIN_YEARS or MINUTES_PER_DAY % step:
        return []
    simulation = Simulation(model, 1000, step, durations, seed=int(rng.integers(2**53)))
    blocks = [(block.annual_maxima_mm, block.annual_totals_mm) for block in simulation.run()]
    maxima, totals = map(np.concatenate, zip(*blocks, strict=True))
    rows = rng.integers(len(maxima), size=(_RESAMPLES, len(observed)))
    checks = [
        _check(name, duration, float(statistic(recorded)), statistic(drawn, axis=1))
        for duration, recorded, drawn in zip(durations, observed.T, maxima.T[:, rows], strict=True)
        for name, statistic in _STATISTICS_OF_MAXIMA.items()
    ]
    # A gauge that closes for a season may give annual maxima, but it gives no annual totals.
    if not model.all_rain or not _whole_years(series).any():
        return checks
    total = _check("mean_annual_total_mm", None, _mean_total_mm(series), totals[rows].mean(axis=1))
    return [total, *checks]


def failed_checks(
    checks: Sequence[Check], durations_minutes: Sequence[int] = ()
) -> list[ResultWarning]:
    """Return a warning that lists the failed checks, or one that says that none could be run.

    If durations are given, each of them is judged by the checks at the nearest duration alone.
    """
    if not checks:
        return [UNCHECKED(years=_MIN_YEARS)]
    checked = sorted({check.duration_minutes for check in checks if check.duration_minutes})
    nearest = {
        minutes: checked[np.abs(np.log(np.divide(checked, minutes))).argmin()]
        for minutes in durations_minutes
    }
    if nearest:
        checks = [check for check in checks if check.duration_minutes in nearest.values()]
    if not (failed := [check for check in checks if not check.passed]):
        return []
    failed_minutes = {check.duration_minutes for check in failed}
    details = "; ".join(
        check.statistic.removesuffix("_mm").replace("_", " ")
        + (f" at {spell_duration(check.duration_minutes)}" if check.duration_minutes else "")
        + f" ({check.simulated:.1f} mm against {check.observed:.1f} observed)"
        for check in failed
    )
    worst = min(map(_severity, failed), key=severity_rank)
    return [
        FAILED_CHECKS(
            severity=worst,
            durations_minutes=[
                minutes for minutes in nearest if nearest[minutes] in failed_minutes
            ],
            failed=len(failed),
            count=len(checks),
            details=details,
        )
    ]


def _severity(failed: Check) -> Severity:
    """A narrow failure is a note, as a correct model sometimes fails one of its many checks.

    So is a slight miss, however certain. A clear failure is serious if the model's mean annual
    maximum is far from the record's.
    """
    bound = failed.upper if failed.observed > failed.upper else failed.lower
    miss, allowed = (
        abs(np.log(max(value, _TINY_MM) / max(failed.simulated, _TINY_MM)))
        for value in (failed.observed, bound)
    )
    if miss <= max(_CLEAR_FAILURE * allowed, np.log(_SLIGHT_RATIOS[failed.statistic])):
        return "note"
    is_far = failed.statistic == "mean_annual_maximum_mm" and miss > np.log(_SERIOUS_RATIO)
    return "serious" if is_far else "check"


def _whole_years(series: Series) -> BoolArray:
    years, counted = series.counted_years()
    return counted & (years.observed_share >= COMPLETE_SHARE)


def _mean_total_mm(series: Series) -> float:
    """Return the mean annual total. A year's missing steps count as that year's mean depth."""
    years, counted = series.years(), _whole_years(series)
    totals = series.wet.totals_mm(years.edges)
    return float((totals[counted] / years.observed_share[counted]).mean())


def _check(statistic: Statistic, duration: int | None, observed: float, drawn: FloatArray) -> Check:
    lower, median, upper = np.quantile(drawn, [_SIGNIFICANCE / 2, 0.5, 1 - _SIGNIFICANCE / 2])
    return Check(
        statistic=statistic,
        duration_minutes=duration,
        observed=observed,
        simulated=median,
        lower=lower,
        upper=upper,
        passed=bool(lower <= observed <= upper),
    )
