"""The law of one day's rain: Stacy's generalised gamma."""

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

_SCORES = np.linspace(-7, 7, 561)
_SHAPES = (0.02, 1e4)


class DayLaw(Value):
    """depth = minimum + scale G^(1 / power), where G is gamma with the given shape.

    The scale follows from the mean. With a power of 1 it is a gamma law, and with a shape of 1
    as well, the exponential law of the paper.
    """

    mean_excess_mm: Annotated[float, Field(gt=0, le=1e6)]
    """The mean depth above the minimum."""
    minimum_mm: Annotated[float, Field(ge=0, le=100)] = 0
    shape: Annotated[float, Field(ge=_SHAPES[0], le=_SHAPES[1])] = 1
    power: Annotated[float, Field(ge=0.1, le=5)] = 1
    """The lower, the heavier the tail."""

    @property
    def mean_mm(self) -> float:
        return self.minimum_mm + self.mean_excess_mm

    @property
    def scale_mm(self) -> float:
        return self.mean_excess_mm / math.exp(_log_moment(1, self.shape, self.power))

    def survival(self, depth_mm: FloatArray) -> FloatArray:
        return np.asarray(gammaincc(self.shape, self._reduced(depth_mm)))

    def rain_above(self, depth_mm: float) -> float:
        """The mean of the part of a day's rain that lies above a depth."""
        reduced = self._reduced(np.array(depth_mm))
        excess = self.mean_excess_mm * gammaincc(self.shape + 1 / self.power, reduced)
        return float(excess - (depth_mm - self.minimum_mm) * gammaincc(self.shape, reduced))

    def from_normal(self, scores: FloatArray) -> FloatArray:
        gamma = np.interp(scores, _SCORES, _gamma_quantiles(self.shape))
        return np.asarray(self.minimum_mm + self.scale_mm * gamma ** (1 / self.power))

    def _reduced(self, depth_mm: FloatArray) -> FloatArray:
        return np.asarray((np.maximum(depth_mm - self.minimum_mm, 0) / self.scale_mm) ** self.power)


def shape_for(variation: float, power: float) -> float:
    """The shape that gives a coefficient of variation, or the nearest one allowed."""

    def too_narrow(shape: float) -> float:
        spread = _log_moment(2, shape, power) - 2 * _log_moment(1, shape, power)
        return math.log1p(variation**2) - spread

    return rising_root(too_narrow, *_SHAPES, tolerance=1e-8)


def rising_root(
    function: Callable[[float], float], low: float, high: float, *, tolerance: float
) -> float:
    """Where a rising function is zero, or the nearer bound if that lies outside."""
    if function(low) >= 0:
        return low
    return high if function(high) <= 0 else float(brentq(function, low, high, xtol=tolerance))


def _log_moment(order: int, shape: float, power: float) -> float:
    return float(gammaln(shape + order / power) - gammaln(shape))


@lru_cache(maxsize=512)
def _gamma_quantiles(shape: float) -> FloatArray:
    """Inverting the gamma function at every draw would dominate a simulation."""
    return np.asarray(gammainccinv(shape, ndtr(-_SCORES)))
