"""One season of the storm-event model."""

from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.distributions.marginals import Marginal
from hyeto.hydrology.distributions.nataf import correlation_root, draw_joined, normal_correlations
from hyeto.hydrology.seasons import SeasonMonths

Correlation = Annotated[float, Field(ge=-1, le=1)]


class StormCorrelations(Value):
    """Pearson's, between the quantities themselves; Nataf's integral takes them to normal space."""

    duration_depth: Correlation = 0
    duration_inter_event: Correlation = 0
    depth_inter_event: Correlation = 0

    @property
    def matrix(self) -> FloatArray:
        a, b, c = self.duration_depth, self.duration_inter_event, self.depth_inter_event
        return np.array([[1, a, b], [a, 1, c], [b, c, 1]], dtype=np.float64)


class EventSeason(Value):
    months: SeasonMonths
    storms_per_year: Annotated[float, Field(ge=0, le=1000)]
    """The mean of the Poisson count in this season."""
    duration_minutes: Marginal
    depth_mm: Marginal
    inter_event_minutes: Marginal
    """From a storm's end to the next start. The count sets its mean, and this law its spread."""
    correlations: StormCorrelations = StormCorrelations()

    @property
    def marginals(self) -> list[Marginal]:
        return [self.duration_minutes, self.depth_mm, self.inter_event_minutes]

    @cached_property
    def normal_space(self) -> tuple[FloatArray, int]:
        return normal_correlations(self.marginals, self.correlations.matrix)

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Rows of durations, depths and inter-event times."""
        root = correlation_root(self.normal_space[0], "cholesky")
        return draw_joined(self.marginals, root, count, rng)
