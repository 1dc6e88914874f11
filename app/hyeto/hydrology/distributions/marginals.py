"""Distributions of a storm's duration, depth and inter-event time, fitted by moments."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator
from scipy.special import gammainc, gammainccinv, log_ndtr, ndtr

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.kolmogorov import ks_p_value

Family = Literal["normal", "lognormal", "gamma", "exponential"]
Size = Annotated[float, Field(gt=0, le=1e7)]

_NORMAL_SCORES = np.linspace(-7, 7, 1401)


class Marginal(Value):
    """A distribution that is given by its moments, in the unit of the field that holds it."""

    family: Family
    """The family of the distribution."""
    mean: Size
    """The mean."""
    standard_deviation: Size
    """The exponential distribution ignores this."""
    minimum: Annotated[float, Field(ge=0)] = 0
    """This is the lower bound. Lower draws from a normal distribution are raised to it."""

    @model_validator(mode="after")
    def _check_moments(self) -> Self:
        if not 1e-3 <= self.standard_deviation / max(self.mean - self.minimum, 1e-300) <= 100:
            raise ValueError(
                "The mean must lie above the minimum, by 0.01 to 1,000 standard deviations."
            )
        return self

    @property
    def _variation(self) -> float:
        """The coefficient of variation of the part above the minimum."""
        return self.standard_deviation / (self.mean - self.minimum)

    @cached_property
    def _gamma_quantiles(self) -> FloatArray:
        shape = self._variation**-2
        return np.asarray(gammainccinv(shape, ndtr(-_NORMAL_SCORES)) / shape)

    def from_normal(self, z: FloatArray) -> FloatArray:
        """Return the values x = F^-1(Phi(z)) for standard normal scores z.

        With the coefficient of variation v, the lognormal's logarithm has the variance
        ln(1 + v^2), and the gamma distribution has the shape 1 / v^2.
        """
        match self.family:
            case "normal":
                reduced = np.maximum(1 + self._variation * z, 0)
            case "lognormal":
                variance = math.log1p(self._variation**2)
                reduced = np.exp(math.sqrt(variance) * z - variance / 2)
            case "gamma":
                # Inverting the gamma function at every draw would take most of a simulation's time.
                reduced = np.interp(z, _NORMAL_SCORES, self._gamma_quantiles)
            case "exponential":
                reduced = -log_ndtr(-z)
        return np.asarray(self.minimum + (self.mean - self.minimum) * reduced)

    def cdf(self, x: FloatArray) -> FloatArray:
        """Return F(x), the probability of a value that is not greater than x."""
        reduced = (x - self.minimum) / (self.mean - self.minimum)
        positive = np.maximum(reduced, 1e-300)
        match self.family:
            case "normal":
                return np.asarray(ndtr((reduced - 1) / self._variation))
            case "lognormal":
                variance = math.log1p(self._variation**2)
                return np.asarray(ndtr((np.log(positive) + variance / 2) / math.sqrt(variance)))
            case "gamma":
                shape = self._variation**-2
                return np.asarray(gammainc(shape, shape * positive))
            case "exponential":
                return -np.expm1(-positive)


class Candidate(Value):
    """A fitted distribution and its Kolmogorov-Smirnov distance from the sample."""

    marginal: Marginal
    """The fitted distribution."""
    ks_statistic: float
    """The largest gap between the sample's cumulative shares and the distribution's."""
    p_value: float
    """This is too high, because the distribution was fitted to the same sample."""


def rank_marginals(
    sample: FloatArray, *, minima: list[float], resolution: float = 0, family: Family | None = None
) -> list[Candidate]:
    """Fit each family by moments, with each of `minima` as its lower bound. The best comes first.

    The ranking is by the Kolmogorov-Smirnov statistic, max |F_sample(x) - F(x)|, because the
    p-values of a long record are all zero. Each value stands for the interval of width
    `resolution` around it, so that ties from rounding do not count against every distribution.
    """
    ranked = np.sort(sample)
    share = np.arange(ranked.size + 1) / ranked.size
    mean = float(ranked.mean())
    candidates = []
    for name in [family] if family else get_args(Family):
        for minimum in [0.0] if name == "normal" else sorted(m for m in set(minima) if m < mean):
            spread = mean - minimum if name == "exponential" else float(ranked.std(ddof=1))
            marginal = Marginal(
                family=name,
                mean=mean,
                standard_deviation=min(max(spread, mean / 500), 50 * (mean - minimum)),
                minimum=minimum,
            )
            distance = max(
                (share[1:] - marginal.cdf(ranked + resolution / 2)).max(),
                (marginal.cdf(ranked - resolution / 2) - share[:-1]).max(),
                0,
            )
            p_value = ks_p_value(distance, ranked.size)
            candidates.append(Candidate(marginal=marginal, ks_statistic=distance, p_value=p_value))
    return sorted(candidates, key=lambda candidate: candidate.ks_statistic)
