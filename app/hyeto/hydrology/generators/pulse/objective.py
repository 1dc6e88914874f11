"""The weighted squared distance between a model's statistics and a record's."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.pulse.moments import MEAN, statistics_of
from hyeto.hydrology.generators.pulse.optimisers import Optimiser


@dataclass(frozen=True)
class Objective:
    """One season's problem. Parameters are searched as logarithms, all but the last.

    The last sets how heavy cells are. It moves the mean in proportion and no other statistic,
    so its best value has a closed form, and the search has one dimension fewer.
    """

    unit_moments: Callable[[FloatArray], FloatArray]
    """From sets of the other parameters, by row, to their moments when the last is one."""
    target: FloatArray
    """By scale and statistic."""
    weight: FloatArray
    bounds: FloatArray
    """Each parameter's lower and upper bound; equal bounds hold it fixed."""

    def minimise(self, optimiser: Optimiser, rng: np.random.Generator) -> tuple[FloatArray, float]:
        """The best parameters found, and the objective there."""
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
        return np.append(found, self._statistics(found)[1]), float((residuals(best) ** 2).sum())

    def _statistics(self, sets: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The statistics of each set at its best last parameter, and that parameter."""
        statistics = statistics_of(self.unit_moments(sets))
        mean, weight = statistics[..., MEAN], self.weight[:, MEAN]
        best = (mean @ (weight * self.target[:, MEAN])) / (mean**2 @ weight)
        best = np.minimum(np.maximum(best, self.bounds[-1, 0]), self.bounds[-1, 1])
        mean *= best[:, None]
        return statistics, best
