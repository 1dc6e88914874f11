"""Laws for a storm's duration, depth and inter-event time, fitted by moments."""

import math
from functools import cached_property
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator
from scipy.special import gammainc, gammainccinv, log_ndtr, ndtr
from scipy.stats import kstwo

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray

Family = Literal["normal", "lognormal", "gamma", "exponential"]
Size = Annotated[float, Field(gt=0, le=1e7)]

_SCORES = np.linspace(-7, 7, 1401)


class Marginal(Value):
    """A law given by its moments, in the unit of the field that holds it."""

    family: Family
    mean: Size
    standard_deviation: Size
    """The exponential law ignores it."""
    minimum: Annotated[float, Field(ge=0)] = 0
    """Where the law begins. A normal draw below it is raised to it."""

    @model_validator(mode="after")
    def _check_moments(self) -> Self:
        if not 1e-3 <= self.standard_deviation / max(self.mean - self.minimum, 1e-300) <= 100:
            raise ValueError(
                "The mean must lie above the minimum, by 0.01 to 1,000 standard deviations."
            )
        return self

    @property
    def _variation(self) -> float:
        return self.standard_deviation / (self.mean - self.minimum)

    @cached_property
    def _gamma_quantiles(self) -> FloatArray:
        shape = self._variation**-2
        return np.asarray(gammainccinv(shape, ndtr(-_SCORES)) / shape)

    def from_normal(self, z: FloatArray) -> FloatArray:
        match self.family:
            case "normal":
                reduced = np.maximum(1 + self._variation * z, 0)
            case "lognormal":
                variance = math.log1p(self._variation**2)
                reduced = np.exp(math.sqrt(variance) * z - variance / 2)
            case "gamma":
                # Inverting the gamma function at every draw would dominate a simulation.
                reduced = np.interp(z, _SCORES, self._gamma_quantiles)
            case "exponential":
                reduced = -log_ndtr(-z)
        return np.asarray(self.minimum + (self.mean - self.minimum) * reduced)

    def cdf(self, x: FloatArray) -> FloatArray:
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
    """A law and its Kolmogorov-Smirnov distance from the sample."""

    marginal: Marginal
    ks_statistic: float
    p_value: float
    """Too high, as the law was fitted to the same sample."""


def rank_marginals(
    sample: FloatArray, *, minima: list[float], resolution: float = 0, family: Family | None = None
) -> list[Candidate]:
    """Every family from each of the minima, nearest first.

    They are ranked by the statistic, since the p-values of a long record are all zero. A value
    stands for all within half a `resolution` of it, or ties would count against every law.
    """
    ranked = np.sort(sample)
    share = np.arange(ranked.size + 1) / ranked.size
    mean = float(ranked.mean())
    candidates = []
    for name in [family] if family else get_args(Family):
        for minimum in [0.0] if name == "normal" else sorted(m for m in set(minima) if m < mean):
            spread = mean - minimum if name == "exponential" else float(ranked.std(ddof=1))
            law = Marginal(
                family=name,
                mean=mean,
                standard_deviation=min(max(spread, mean / 500), 50 * (mean - minimum)),
                minimum=minimum,
            )
            distance = max(
                (share[1:] - law.cdf(ranked + resolution / 2)).max(),
                (law.cdf(ranked - resolution / 2) - share[:-1]).max(),
                0,
            )
            p_value = float(kstwo.sf(distance, ranked.size))
            candidates.append(Candidate(marginal=law, ks_statistic=distance, p_value=p_value))
    return sorted(candidates, key=lambda each: each.ks_statistic)
