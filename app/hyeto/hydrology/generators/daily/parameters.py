"""The parameters of the daily model: its seasons, and the distribution of a wet day's depth."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy.optimize import brentq
from scipy.special import gammaincc, gammainccinv, gammaln, ndtr

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.seasons import SeasonMonths

MAX_DAY_DISTRIBUTIONS = 7
MAX_POISSON_MEAN_DAYS = 60
Probability = Annotated[float, Field(ge=0, le=1)]

_NORMAL_SCORES = np.linspace(-7, 7, 561)
_SHAPE_BOUNDS = (0.02, 1e4)


class WetDayDistribution(Value):
    """The distribution of a wet day's depth, which is Stacy's generalised gamma.

        depth = minimum + scale G^(1 / power)

    G is a gamma variable with the given shape and a scale of 1. The scale follows from the mean. A
    power of 1 gives the gamma distribution. A power and a shape of 1 give the exponential
    distribution that Takashima uses.
    """

    mean_excess_mm: Annotated[float, Field(gt=0, le=1e6)]
    """This is the mean depth above the minimum."""
    minimum_mm: Annotated[float, Field(ge=0, le=100)] = 0
    """No wet day has less rain than this."""
    shape: Annotated[float, Field(ge=_SHAPE_BOUNDS[0], le=_SHAPE_BOUNDS[1])] = 1
    """This is the shape of the gamma variable G."""
    power: Annotated[float, Field(ge=0.1, le=5)] = 1
    """A lower power gives a heavier tail."""

    @property
    def scale_mm(self) -> float:
        """The scale in mm: mean excess * Gamma(shape) / Gamma(shape + 1 / power)."""
        return self.mean_excess_mm / math.exp(_log_moment(1, self.shape, self.power))

    def survival(self, depth_mm: FloatArray) -> FloatArray:
        """Return the probability that a wet day has more rain than each depth."""
        return np.asarray(gammaincc(self.shape, self._gamma_variate(depth_mm)))

    def mean_excess_over(self, depth_mm: float) -> float:
        """Return E[max(X - depth, 0)] in mm, where X is a wet day's depth.

        With Q the regularised upper incomplete gamma function, and g the value of G at the depth:

            mean excess * Q(shape + 1 / power, g) - (depth - minimum) * Q(shape, g)
        """
        variate = self._gamma_variate(np.array(depth_mm))
        excess = self.mean_excess_mm * gammaincc(self.shape + 1 / self.power, variate)
        return float(excess - (depth_mm - self.minimum_mm) * gammaincc(self.shape, variate))

    def from_normal(self, scores: FloatArray) -> FloatArray:
        """Return the depths, in mm, that have the same quantiles as standard normal scores."""
        gamma = np.interp(scores, _NORMAL_SCORES, _gamma_quantiles(self.shape))
        return np.asarray(self.minimum_mm + self.scale_mm * gamma ** (1 / self.power))

    def _gamma_variate(self, depth_mm: FloatArray) -> FloatArray:
        return np.asarray((np.maximum(depth_mm - self.minimum_mm, 0) / self.scale_mm) ** self.power)


def shape_for_variation(variation: float, power: float) -> float:
    """Return the shape at which the depth above the minimum has this coefficient of variation.

    It solves 1 + variation^2 = E[G^(2 / power)] / E[G^(1 / power)]^2. If the solution is outside
    the allowed range, the nearest allowed shape is returned.
    """

    def variance_deficit(shape: float) -> float:
        spread = _log_moment(2, shape, power) - 2 * _log_moment(1, shape, power)
        return math.log1p(variation**2) - spread

    return bounded_root(variance_deficit, *_SHAPE_BOUNDS, tolerance=1e-8)


def bounded_root(
    function: Callable[[float], float], low: float, high: float, *, tolerance: float
) -> float:
    """Return the root of an increasing function, or the nearer bound if the root is outside."""
    if function(low) >= 0:
        return low
    return high if function(high) <= 0 else float(brentq(function, low, high, xtol=tolerance))


def _log_moment(order: int, shape: float, power: float) -> float:
    """Return the logarithm of E[G^(order / power)]."""
    return float(gammaln(shape + order / power) - gammaln(shape))


@lru_cache(maxsize=512)
def _gamma_quantiles(shape: float) -> FloatArray:
    """Tabulate G at `_NORMAL_SCORES`, because inverting it at every draw would be too slow."""
    return np.asarray(gammainccinv(shape, ndtr(-_NORMAL_SCORES)))


class ClusterSeason(Value):
    """The daily model's parameters in one season.

    A rain cluster takes its length and its depths from the season in which it begins.
    """

    months: SeasonMonths
    """The months of the season, where 1 is January."""
    poisson_mean_days: Annotated[float, Field(ge=0, le=MAX_POISSON_MEAN_DAYS)]
    """A cluster's length is Poisson without the zero. This is the mean before the zero is removed
    (Takashima's nu).
    """
    dry_run_end_probability: Probability
    """This is the probability that a cluster begins on the day after a dry day (Takashima's p)."""
    adjoining_probability: Probability = 0
    """This is the probability that a cluster begins on the day after another cluster ends."""
    day_laws: Annotated[
        list[WetDayDistribution], Field(min_length=1, max_length=MAX_DAY_DISTRIBUTIONS)
    ]
    """These are the distributions of the depth on a cluster's first day, its second day and so on.
    The last one also applies to all later days.
    """
    day_correlation: Annotated[float, Field(ge=-1, le=1)] = 0
    """This is the correlation between the normal scores of consecutive wet days."""
