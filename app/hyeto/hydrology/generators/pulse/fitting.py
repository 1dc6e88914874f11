"""Fitting a pulse model by the method of moments (Rodriguez-Iturbe, Cox and Isham 1987)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pydantic import ValidationError

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.interface import Fit
from hyeto.hydrology.generators.pulse.diagnostics import diagnose, fit_warnings, sample_warnings
from hyeto.hydrology.generators.pulse.model import PulseModel
from hyeto.hydrology.generators.pulse.moments import MEAN, statistics_of
from hyeto.hydrology.generators.pulse.observed import record_sums
from hyeto.hydrology.generators.pulse.optimisers import OPTIMISERS, Optimiser
from hyeto.hydrology.generators.pulse.options import PulseOptions
from hyeto.hydrology.generators.pulse.targets import (
    check_record,
    choose_scales,
    choose_seasons,
    season_targets,
)
from hyeto.hydrology.series import Series


def fit_seasons(
    variant: PulseModel, series: Series, options: PulseOptions, rng: np.random.Generator
) -> Fit:
    """Fit each season to the record, and return the model with its diagnostics and warnings.

    `variant` is a model with no seasons. It supplies the moment equations and the other fields.
    """
    check_record(series)
    bounds = options.all_bounds()
    scales_minutes = choose_scales(series, options)
    seasons = choose_seasons(series, options)
    sums = record_sums(series, scales_minutes)
    targets = [season_targets(sums, months, options) for months in seasons]

    # `Objective` needs the depth scale to be the last parameter.
    names = sorted(bounds, key=lambda name: name == variant.depth_scale_name)
    box = np.array([[bounds[name].lower, bounds[name].upper] for name in names])
    scales_hours, with_dry = scales_minutes / 60, "dry_probability" in options.statistics

    def unit_moments(sets: FloatArray) -> FloatArray:
        by_name = dict(zip(names[:-1], sets.T, strict=True))
        return variant.unit_moments(by_name, scales_hours, with_dry=with_dry)

    fitted = []
    for target in targets:
        objective = Objective(unit_moments, target.observed, target.weight, box)
        values = objective.minimise(OPTIMISERS[options.optimiser], rng)
        fitted.append({"months": target.months, **dict(zip(names, values.tolist(), strict=True))})
    try:
        model = variant.model_validate({**dict(variant), "seasons": fitted})
    except (Refusal, ValidationError) as error:
        cause = error.cause if isinstance(error, Refusal) else error.errors()[0]["msg"]
        raise Refusal(
            f"The best fit within the bounds cannot be simulated. {cause}",
            "Narrow the bounds.",
            field="bounds",
        ) from error

    resolved = options.replace(
        seasons=seasons, scales_minutes=scales_minutes.tolist(), bounds=bounds
    )
    diagnostics = diagnose(model, targets, scales_minutes, options, rng)
    warnings = sample_warnings(series, int(scales_minutes[0])) + fit_warnings(diagnostics, options)
    return Fit(model, resolved, diagnostics, warnings)


@dataclass(frozen=True)
class Objective:
    """The function that one season's fit minimises: the sum of weight * (model - target)^2.

    The sum is over scales and statistics. The last parameter is the depth scale. The mean is
    proportional to it and no other statistic depends on it, so its best value has a closed form.
    The other parameters are searched as logarithms.
    """

    unit_moments: Callable[[FloatArray], FloatArray]
    """Takes sets of the other parameters, by row, and returns their moments at depth scale 1."""
    target: FloatArray
    """The record's statistics, indexed by scale and statistic, as `weight` is."""
    weight: FloatArray
    bounds: FloatArray
    """Each row is a parameter's lower and upper bound. Equal bounds fix the parameter."""

    def minimise(self, optimiser: Optimiser, rng: np.random.Generator) -> FloatArray:
        """Return the best parameters that the optimiser finds, in the order of `bounds`."""
        lower, upper = self.bounds[:-1].T
        free = np.flatnonzero(lower < upper)
        used = np.flatnonzero(self.weight)
        target, root_weight = self.target.ravel()[used], np.sqrt(self.weight.ravel()[used])

        def parameters(points: FloatArray) -> FloatArray:
            sets = np.repeat(lower[None], len(points), axis=0)
            sets[:, free] = np.exp(points)
            return sets

        def residuals(points: FloatArray) -> FloatArray:
            statistics, _ = self._statistics(parameters(points))
            return (statistics.reshape(len(points), -1)[:, used] - target) * root_weight

        best = np.empty((1, 0))
        if free.size:
            best = optimiser(residuals, np.log(lower[free]), np.log(upper[free]), rng)[None]
        found = np.clip(parameters(best), lower, upper)
        return np.append(found, self._statistics(found)[1])

    def _statistics(self, sets: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return each set's statistics at its best depth scale, and that depth scale.

        depth scale = sum(weight * unit mean * target mean) / sum(weight * unit mean^2)
        """
        statistics = statistics_of(self.unit_moments(sets))
        mean, weight = statistics[..., MEAN], self.weight[:, MEAN]
        best = (mean @ (weight * self.target[:, MEAN])) / (mean**2 @ weight)
        best = np.minimum(np.maximum(best, self.bounds[-1, 0]), self.bounds[-1, 1])
        mean *= best[:, None]
        return statistics, best
