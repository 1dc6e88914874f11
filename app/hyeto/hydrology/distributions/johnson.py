"""Johnson's (1949) system of distributions, called curves, fitted to four moments."""

import math
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.optimize import brentq
from scipy.special import expit, logit

from hyeto.core.values import Positive, Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.statistics import Moments

Family = Literal["SL", "SU", "SB", "SN"]

_EDGE_TOLERANCE = 0.01
"""A skewness or kurtosis this close to the boundary of a family is treated as lying on it."""
_MIN_DELTA = 0.1


class Johnson(Value):
    """A Johnson distribution: z = gamma + delta f((x - xi) / scale), where z is standard normal.

    The function f is ln for the family SL (lognormal), asinh for SU (unbounded), logit for SB
    (bounded) and the identity for SN (normal).
    """

    family: Family
    """The family, which sets the function f."""
    gamma: float
    """The shape parameter that shifts z."""
    delta: Positive
    """The shape parameter that multiplies f."""
    xi: Annotated[float, Field(ge=-1e100, le=1e100)]
    """The location."""
    scale: Annotated[float, Field(ge=-1e100, le=1e100)]
    """This is Johnson's lambda. A negative scale mirrors an SL curve and changes the sign of z.
    A scale of zero makes x a constant."""

    @model_validator(mode="after")
    def _check_scale(self) -> Self:
        if self.scale < 0 and self.family != "SL":
            raise ValueError("Only an SL curve can have a negative scale.")
        return self

    def from_normal(self, z: FloatArray) -> FloatArray:
        """Return x for standard normal scores z: x = xi + scale f^-1((z - gamma) / delta)."""
        inverse = {"SL": np.exp, "SU": np.sinh, "SB": expit, "SN": np.positive}[self.family]
        reduced = (math.copysign(1, self.scale) * z - self.gamma) / self.delta
        return np.asarray(self.xi + self.scale * inverse(np.clip(reduced, -100, 100)))

    def to_normal(self, x: FloatArray) -> FloatArray:
        """Return the standard normal scores of x. Beyond the curve's bound they are very large."""
        if self.scale == 0:
            return np.zeros_like(x)
        y = (x - self.xi) / self.scale
        match self.family:
            case "SL":
                y = np.log(np.maximum(y, 1e-300))
            case "SU":
                y = np.arcsinh(y)
            case "SB":
                y = logit(np.clip(y, 1e-300, 1 - 1e-16))
        return math.copysign(1, self.scale) * (self.gamma + self.delta * y)


def normal_curve(mean: float, standard_deviation: float) -> Johnson:
    """Return the normal distribution with these moments, as a Johnson curve."""
    return Johnson(family="SN", gamma=0, delta=1, xi=mean, scale=standard_deviation)


@lru_cache(maxsize=512)  # A study fits the same patterns for its model and its classification.
def fit_johnson(target: Moments) -> tuple[Johnson, bool]:
    """Return the curve with these moments, and whether they lie on the boundary of a family.

    A lognormal has the kurtosis w^4 + 2 w^3 + 3 w^2 - 3, where w = exp(1 / delta^2) follows from
    the skewness (Johnson 1949). A higher kurtosis gives SU, a lower one SB, and the same one SL
    or a normal. Near the lowest possible kurtosis, skewness^2 + 1, the kurtosis is raised until
    a curve exists.
    """
    skewness = abs(target.skewness)
    sign = math.copysign(1, target.skewness)
    omega = _lognormal_omega(skewness)
    lognormal_kurtosis = omega**4 + 2 * omega**3 + 3 * omega**2 - 3
    family: Family = "SU" if target.kurtosis > lognormal_kurtosis else "SB"
    max_delta = min(1 / math.sqrt(max(math.log(omega), 1e-9)), 100) * (1 - 1e-6)

    def mismatch(delta: float) -> float:
        return _moments(family, _gamma_for(family, skewness, delta), delta)[3] - target.kurtosis

    min_delta = _MIN_DELTA if family == "SB" else 0.3
    if (
        target.standard_deviation == 0
        or abs(target.kurtosis - lognormal_kurtosis) < _EDGE_TOLERANCE
    ):
        return _edge_curve(target, omega), True
    beyond_limit = (mismatch(min_delta) > 0) == (family == "SB")
    if beyond_limit:
        delta = min_delta
    elif (mismatch(max_delta) > 0) != (family == "SB"):
        return _edge_curve(target, omega), True
    else:
        delta = brentq(mismatch, min_delta, max_delta, xtol=1e-8)
    gamma = _gamma_for(family, skewness, delta)
    mean, spread, _, _ = _moments(family, gamma, delta)
    if family == "SU":
        gamma, mean = -sign * gamma, sign * mean
    elif sign < 0:
        gamma, mean = -gamma, 1 - mean
    scale = target.standard_deviation / spread
    xi = target.mean - scale * mean
    return Johnson(family=family, gamma=gamma, delta=delta, xi=xi, scale=scale), beyond_limit


def _lognormal_omega(skewness: float) -> float:
    """Return w = exp(1 / delta^2) of a lognormal, by solving (w - 1)(w + 2)^2 = skewness^2."""
    return 2 * math.cosh(math.acosh(1 + skewness**2 / 2) / 3) - 1


def _edge_curve(target: Moments, omega: float) -> Johnson:
    """Return the lognormal with the target's first three moments, or a normal if not skewed."""
    if abs(target.skewness) < _EDGE_TOLERANCE or target.standard_deviation == 0:
        return normal_curve(target.mean, target.standard_deviation)
    scale = math.copysign(target.standard_deviation, target.skewness)
    scale /= math.sqrt(omega * (omega - 1))
    xi = target.mean - scale * math.sqrt(omega)
    return Johnson(family="SL", gamma=0, delta=math.log(omega) ** -0.5, xi=xi, scale=scale)


# A search asks again for the ends of its bracket, and for its root.
@lru_cache(maxsize=32)
def _gamma_for(family: Family, skewness: float, delta: float) -> float:
    """Solve for the gamma that gives this skewness at this delta.

    Skewness rises with |gamma|, from zero to that of the lognormal.
    """

    def mismatch(gamma: float) -> float:
        return _moments(family, gamma, delta)[2] - skewness

    max_gamma = max(8, 25 * delta)
    if mismatch(0) >= 0:
        return 0.0
    return max_gamma if mismatch(max_gamma) <= 0 else brentq(mismatch, 0, max_gamma, xtol=1e-9)


@lru_cache(maxsize=32)
def _moments(family: Family, gamma: float, delta: float) -> tuple[float, float, float, float]:
    """Return the mean, standard deviation, skewness and kurtosis of (x - xi) / scale.

    The curve is taken as skewed to the right. The formulas for SU are Johnson's (1949).
    """
    if family == "SU":
        w, shift = math.exp(delta**-2), gamma / delta
        spread = math.expm1(delta**-2)
        mean = math.sqrt(w) * math.sinh(shift)
        second = spread * (w * math.cosh(2 * shift) + 1) / 2
        third = w**0.5 * spread**2 * (w * (w + 2) * math.sinh(3 * shift) + 3 * math.sinh(shift)) / 4
        fourth = (spread**2 / 8) * (
            w**2 * (w**4 + 2 * w**3 + 3 * w**2 - 3) * math.cosh(4 * shift)
            + 4 * w**2 * (w + 2) * math.cosh(2 * shift)
            + 3 * (2 * w + 1)
        )
    else:
        # SB has no closed form. The trapezoid rule converges geometrically on this integrand.
        z, weight = _normal_nodes(min(0.4, delta / 2))
        y = expit((z - gamma) / delta)
        mean = float(weight.dot(y))
        y -= mean
        squares = y * y
        terms = weight * squares
        second, third, fourth = float(terms.sum()), float(terms.dot(y)), float(terms.dot(squares))
    return mean, math.sqrt(second), third / second**1.5, fourth / second**2


@lru_cache(maxsize=8)
def _normal_nodes(spacing: float) -> tuple[FloatArray, FloatArray]:
    """Return evenly spaced normal scores, and their weights in an expected value."""
    z = np.arange(-8, 14, spacing)
    weight = np.exp(-z * z / 2)
    return z, weight / weight.sum()
