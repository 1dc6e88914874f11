"""The parameters of one season of the storm-event model."""

from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.distributions import nataf
from hyeto.hydrology.distributions.marginals import Marginal
from hyeto.hydrology.generators.placement import PoissonSeason

Correlation = Annotated[float, Field(ge=-1, le=1)]


class StormCorrelations(Value):
    """Pearson's correlations between a storm's duration, depth and inter-event time.

    They are those of the quantities themselves, not of their normal scores.
    """

    duration_depth: Correlation = 0
    """The correlation between duration and depth."""
    duration_inter_event: Correlation = 0
    """The correlation between duration and inter-event time."""
    depth_inter_event: Correlation = 0
    """The correlation between depth and inter-event time."""

    @property
    def matrix(self) -> FloatArray:
        """The correlation matrix, in the order duration, depth and inter-event time."""
        a, b, c = self.duration_depth, self.duration_inter_event, self.depth_inter_event
        return np.array([[1, a, b], [a, 1, c], [b, c, 1]], dtype=np.float64)


class EventSeason(PoissonSeason):
    """The storms of one season: how many there are, and the distributions of their sizes."""

    duration_minutes: Marginal
    """The distribution of a storm's duration."""
    depth_mm: Marginal
    """The distribution of a storm's depth."""
    inter_event_minutes: Marginal
    """This is the time from a storm's end to the next storm's start. In a simulation, the number
    of storms sets its mean, and this distribution sets only its relative spread."""
    correlations: StormCorrelations = StormCorrelations()
    """The correlations between duration, depth and inter-event time."""

    @property
    def marginals(self) -> list[Marginal]:
        """The distributions of duration, depth and inter-event time, in that order."""
        return [self.duration_minutes, self.depth_mm, self.inter_event_minutes]

    @cached_property
    def normal_space(self) -> tuple[FloatArray, int]:
        """The correlation matrix of the normal scores, and how many correlations are impossible."""
        return nataf.normal_correlations(self.marginals, self.correlations.matrix)

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Draw storms, as rows of durations (minutes), depths (mm) and inter-event minutes."""
        root = nataf.correlation_root(self.normal_space[0], "cholesky")
        return nataf.draw_correlated(self.marginals, root, count, rng)
