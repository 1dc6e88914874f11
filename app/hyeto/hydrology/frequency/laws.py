"""Laws of annual maxima, fitted by L-moments (Hosking and Wallis 1997, appendix).

A quantile function takes samples on the last axis and puts probabilities in their place, so that
one call fits every duration of every resample.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np
from scipy import special, stats

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.statistics import l_moments

Law = Literal[
    "gev", "gumbel", "lognormal", "lognormal3", "pearson3", "log_pearson3", "generalised_logistic"
]

_LN2 = np.log(2)
_MAX_RANKS = 2000


def _gev_l_skewness(shape: FloatArray) -> FloatArray:
    return np.asarray(2 * special.boxcox(3, shape) / special.boxcox(2, shape) - 3)


def gev_shape(l_skewness: FloatArray) -> FloatArray:
    """Positive for a heavy tail: the opposite of Hosking's k and of scipy's c."""
    shapes = np.linspace(-3, 0.95, 3951)
    return np.asarray(np.interp(l_skewness, _gev_l_skewness(shapes), shapes))


def gev_growth(shape: FloatArray, p: FloatArray) -> FloatArray:
    """How many L-scales a GEV's quantile lies above its mean."""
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
    return np.asarray(spread * stats.pearson3.ppf(p, np.copysign(skew, l_skewness)))


_GROWTH: dict[Law, Callable[[FloatArray, FloatArray], FloatArray]] = {
    "gev": lambda skew, p: gev_growth(gev_shape(skew), p),
    "gumbel": lambda _, p: (-np.log(-np.log(p)) - np.euler_gamma) / _LN2,
    "lognormal": lambda _, p: np.sqrt(np.pi) * special.ndtri(p),
    "lognormal3": _lognormal3_growth,
    "pearson3": _pearson3_growth,
    "log_pearson3": _pearson3_growth,
    "generalised_logistic": _logistic_growth,
}
_OF_LOGARITHMS = ("lognormal", "log_pearson3")
_TWO_PARAMETERS = ("gumbel", "lognormal")


def fitted_quantiles(law: Law, samples: FloatArray, p: FloatArray) -> FloatArray:
    logarithmic = law in _OF_LOGARITHMS
    if logarithmic and (samples <= 0).any():
        raise Refusal(
            f"The {law} law cannot be fitted, as some annual maxima are zero.",
            "Use gev, or another law that takes no logarithms.",
            field="distribution",
        )
    return _quantiles(law, l_moments(np.log(samples) if logarithmic else samples), p)


def _quantiles(law: Law, moments: FloatArray, p: FloatArray) -> FloatArray:
    mean, scale, skewness, _ = moments[..., None]
    values = mean + scale * _GROWTH[law](np.clip(skewness, -0.95, 0.95), p)
    return np.asarray(np.exp(values) if law in _OF_LOGARITHMS else values)


def plotting_positions(count: int) -> FloatArray:
    """Cunnane's (1978), which are nearly unbiased for the quantiles of all these laws."""
    return np.asarray((np.arange(1, count + 1) - 0.4) / (count + 0.2))


def empirical_quantiles(samples: FloatArray, p: FloatArray) -> FloatArray:
    """Between the ranked values at their plotting positions; constant beyond the last."""
    count = samples.shape[-1]
    ranks = np.clip(p * (count + 0.2) - 0.6, 0, count - 1)
    return np.asarray(np.moveaxis(np.quantile(samples, ranks / max(count - 1, 1), axis=-1), 0, -1))


class DistributionFit(Value):
    distribution: Law
    standard_error: float
    """Of the fitted against the ranked maxima, over their mean; averaged over the durations."""


def rank_laws(samples: FloatArray) -> list[DistributionFit]:
    """Best first, by the standard error of fit, which charges for each parameter (Kite 1977)."""
    # Evenly spaced ranks judge a long simulation as well as all of them, and far sooner.
    stride = -(-samples.shape[-1] // _MAX_RANKS)
    ranked = np.sort(samples)[..., stride // 2 :: stride]
    p, plain = plotting_positions(ranked.shape[-1]), l_moments(ranked)
    of_logarithms = l_moments(np.log(ranked)) if (samples > 0).all() else None
    fits = []
    for law in _GROWTH:
        if (moments := of_logarithms if law in _OF_LOGARITHMS else plain) is not None:
            freedom = 1 - (2 if law in _TWO_PARAMETERS else 3) / p.size
            squares = ((_quantiles(law, moments, p) - ranked) ** 2).mean(axis=-1) / freedom
            error = (np.sqrt(squares) / np.maximum(ranked.mean(axis=-1), 1e-9)).mean()
            fits.append(DistributionFit(distribution=law, standard_error=round(error, 6)))
    return sorted(fits, key=lambda fit: fit.standard_error)
