"""Distributions of annual maxima, fitted by L-moments (Hosking and Wallis 1997, appendix).

Every quantile is mean + L-scale * growth(L-skewness, p), where p is the probability of not being
exceeded. Samples lie along the last axis of an array, and the result has the probabilities on that
axis, so one call fits every duration of every resample.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, ceil_div
from hyeto.hydrology.statistics import l_moments

_LN2 = np.log(2)
_MAX_RANKS = 2000


def gumbel_variate(periods_years: ArrayLike) -> FloatArray:
    """Return Gumbel's reduced variate y = -ln(-ln(1 - 1 / T)) for return periods T in years."""
    return np.asarray(-np.log(-np.log1p(-1 / np.asarray(periods_years, dtype=float))))


def gev_shape(l_skewness: FloatArray) -> FloatArray:
    """Return the GEV shape s that solves L-skewness = 2 (3^s - 1) / (2^s - 1) - 3.

    A positive shape is a heavy tail. This is the opposite sign to Hosking's k and scipy's c.
    """
    shapes = np.linspace(-3, 0.95, 3951)
    ratios = 2 * special.boxcox(3, shapes) / special.boxcox(2, shapes) - 3
    return np.asarray(np.interp(l_skewness, ratios, shapes))


def gev_growth(shape: FloatArray, p: FloatArray) -> FloatArray:
    """Return how many L-scales a GEV's quantile lies above its mean, for the shape s.

    growth = ((-ln p)^-s - Gamma(1 - s)) / (Gamma(1 - s) (2^s - 1))
    """
    shape = np.where(np.abs(shape) < 1e-7, 1e-7, shape)
    gamma = special.gamma(1 - shape)
    return np.asarray(((-np.log(p)) ** -shape - gamma) / (gamma * np.expm1(shape * _LN2)))


def _logistic_growth(l_skewness: FloatArray, p: FloatArray) -> FloatArray:
    shape = np.where(np.abs(l_skewness) < 1e-7, 1e-7, l_skewness)
    return np.asarray((np.sinc(shape) * (p / (1 - p)) ** shape - 1) / shape)


def _lognormal3_growth(l_skewness: FloatArray, p: FloatArray) -> FloatArray:
    sigmas = np.linspace(-4, 4, 4000)
    # The L-skewness of a lognormal, in closed form through Owen's T.
    ratios = (1 - 12 * special.owens_t(sigmas / np.sqrt(2), 3**-0.5)) / special.erf(sigmas / 2)
    sigma = np.interp(l_skewness, ratios, sigmas)
    sigma = np.where(np.abs(sigma) < 1e-7, 1e-7, sigma)
    return np.asarray(np.expm1(sigma * special.ndtri(p) - sigma**2 / 2) / special.erf(sigma / 2))


def _pearson3_growth(l_skewness: FloatArray, p: FloatArray) -> FloatArray:
    skews = np.linspace(1e-3, 15, 3000)
    ratios = 6 * special.betainc(4 / skews**2, 8 / skews**2, 1 / 3) - 3
    skew = np.interp(np.abs(l_skewness), ratios, skews)
    shape = 4 / skew**2
    spread = np.sqrt(np.pi * shape) / special.poch(shape, 0.5)
    sign = np.copysign(1, l_skewness)
    gamma = special.gammaincinv(shape, np.where(sign > 0, p, 1 - p))
    return np.asarray(spread * sign * (gamma - shape) / np.sqrt(shape))


@dataclass(frozen=True)
class DistributionFamily:
    """An entry of `DISTRIBUTIONS`."""

    name: str
    growth: Callable[[FloatArray, FloatArray], FloatArray]
    """Given the L-skewness and p, return how many L-scales the quantile lies above the mean."""
    parameter_count: int = 3
    of_logarithms: bool = False
    """Whether the distribution is fitted to the logarithms of the sample."""

    def quantiles(self, moments: FloatArray, p: FloatArray) -> FloatArray:
        """Return quantiles from the `l_moments` of a sample, or of its logarithms if those are
        fitted.
        """
        mean, scale, skewness, _ = moments[..., None]
        values = mean + scale * self.growth(np.clip(skewness, -0.95, 0.95), p)
        return np.asarray(np.exp(values) if self.of_logarithms else values)


_FAMILIES = [
    DistributionFamily("gev", lambda l_skewness, p: gev_growth(gev_shape(l_skewness), p)),
    DistributionFamily("gumbel", lambda _, p: (-np.log(-np.log(p)) - np.euler_gamma) / _LN2, 2),
    DistributionFamily(
        "lognormal", lambda _, p: np.sqrt(np.pi) * special.ndtri(p), 2, of_logarithms=True
    ),
    DistributionFamily("lognormal3", _lognormal3_growth),
    DistributionFamily("pearson3", _pearson3_growth),
    DistributionFamily("log_pearson3", _pearson3_growth, of_logarithms=True),
    DistributionFamily("generalised_logistic", _logistic_growth),
]
DISTRIBUTIONS = {family.name: family for family in _FAMILIES}
"""Every distribution that can be fitted. A new one needs only an entry in the list above."""

if TYPE_CHECKING:
    FittedDistribution = str
    Distribution = str
else:
    FittedDistribution = Literal[*DISTRIBUTIONS]
    Distribution = Literal[*DISTRIBUTIONS, "best", "empirical"]


def fitted_quantiles(
    distribution: FittedDistribution, samples: FloatArray, p: FloatArray
) -> FloatArray:
    """Fit a distribution to each sample, and return its quantiles in the sample's units."""
    family = DISTRIBUTIONS[distribution]
    if family.of_logarithms and (samples <= 0).any():
        raise Refusal(
            f"The {distribution} distribution cannot be fitted, as some annual maxima are zero.",
            "Use gev, or another distribution that takes no logarithms.",
            field="distribution",
        )
    return family.quantiles(l_moments(np.log(samples) if family.of_logarithms else samples), p)


def plotting_positions(count: int) -> FloatArray:
    """Return the non-exceedance probabilities (rank - 0.4) / (count + 0.2) of a sorted sample.

    They are Cunnane's (1978), and are nearly unbiased for the quantiles of all these distributions.
    """
    return np.asarray((np.arange(1, count + 1) - 0.4) / (count + 0.2))


def empirical_quantiles(samples: FloatArray, p: FloatArray) -> FloatArray:
    """Interpolate quantiles between the sorted values at their `plotting_positions`.

    Beyond the first or last position, the quantile is the smallest or largest value.
    """
    count = samples.shape[-1]
    ranks = np.clip(p * (count + 0.2) - 0.6, 0, count - 1)
    return np.asarray(np.moveaxis(np.quantile(samples, ranks / max(count - 1, 1), axis=-1), 0, -1))


class DistributionFit(Value):
    """How well one distribution fits the annual maxima."""

    distribution: FittedDistribution
    """The name of the distribution."""
    standard_error: float
    """The standard error of fit, divided by the mean maximum and averaged over the durations."""


def rank_distributions(samples: FloatArray) -> list[DistributionFit]:
    """Rank the distributions by their standard error of fit, best first (Kite 1977).

    error = sqrt(sum((fitted - observed)^2) / (years - parameters)) / mean
    """
    # For a long simulation, evenly spaced ranks give the same ranking much faster.
    stride = ceil_div(samples.shape[-1], _MAX_RANKS)
    ranked = np.sort(samples)[..., stride // 2 :: stride]
    p, raw_moments = plotting_positions(ranked.shape[-1]), l_moments(ranked)
    log_moments = l_moments(np.log(ranked)) if (samples > 0).all() else None
    fits = []
    for family in DISTRIBUTIONS.values():
        if (moments := log_moments if family.of_logarithms else raw_moments) is not None:
            freedom = 1 - family.parameter_count / p.size
            squares = ((family.quantiles(moments, p) - ranked) ** 2).mean(axis=-1) / freedom
            error = (np.sqrt(squares) / np.maximum(ranked.mean(axis=-1), 1e-9)).mean()
            fits.append(DistributionFit(distribution=family.name, standard_error=round(error, 6)))
    return sorted(fits, key=lambda fit: fit.standard_error)
