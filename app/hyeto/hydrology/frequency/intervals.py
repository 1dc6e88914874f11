"""Confidence intervals of quantiles.

Samples are indexed [duration][year]. Each function returns the lower and upper bounds, indexed
[duration][period], in the units of the samples.
"""

from collections.abc import Callable
from typing import Literal

import numpy as np
import scipy
from scipy.special import ndtr, ndtri, stdtrit

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.distributions import DISTRIBUTIONS
from hyeto.hydrology.statistics import l_moments

IntervalMethod = Literal["bootstrap", "jackknife"]
Estimator = Callable[[FloatArray], FloatArray]
Bounds = tuple[FloatArray, FloatArray]

_RESAMPLES = 1000
_MAX_RESAMPLED_YEARS = 500
_MAX_JACKKNIFE_GROUPS = 200
_MIN_RECORD_YEARS = 5
_MAX_LOG_ERROR = 1.0
_TINY_MM = 1e-6


def bootstrap_bounds(
    estimator: Estimator, samples: FloatArray, confidence: float, rng: np.random.Generator
) -> Bounds:
    """Return the percentile bootstrap interval, from resamples of whole years.

    From a long simulation of n years, each resample takes only m = 500 years, and the spread is
    multiplied by sqrt(m / n). This is the m-out-of-n bootstrap.
    """
    years = samples.shape[-1]
    resampled_years = min(years, _MAX_RESAMPLED_YEARS)
    rows = rng.integers(years, size=(_RESAMPLES, resampled_years))
    fits = np.stack([estimator(sample[rows]) for sample in samples])
    lower, upper = np.quantile(fits, [(1 - confidence) / 2, (1 + confidence) / 2], axis=1)
    if resampled_years == years:
        return lower, upper
    centre, shrink, middle = (
        estimator(samples),
        np.sqrt(resampled_years / years),
        np.median(fits, axis=1),
    )
    return centre + shrink * (lower - middle), centre + shrink * (upper - middle)


def jackknife_bounds(estimator: Estimator, samples: FloatArray, confidence: float) -> Bounds:
    """Return the jackknife interval, from g fits that each leave out a year or a group of years.

    bounds = estimate +- t(g - 1) sqrt((g - 1) variance of the fits)
    """
    years = samples.shape[-1]
    groups = min(years, _MAX_JACKKNIFE_GROUPS if years < 5000 else 20)
    fits = np.stack([estimator(samples[:, np.arange(years) % groups != g]) for g in range(groups)])
    error = np.sqrt((groups - 1) * fits.var(axis=0))
    half_width = stdtrit(groups - 1, (1 + confidence) / 2) * error
    centre = estimator(samples)
    return centre - half_width, centre + half_width


def short_record_error(
    samples: FloatArray, p: FloatArray, years: float, rng: np.random.Generator
) -> FloatArray:
    """Return the standard error of the logarithm of quantiles that rest on `years` measured years.

    Records of that length are drawn from the generated `samples`, and the quantiles of each are
    estimated by L-moments, once with a Gumbel distribution and once with a GEV. The first knows
    the tail's shape and the second knows nothing of it. A model lies between the two, as it takes
    its tail from all storms and from its own form, so the error is the mean of the two errors.
    This rule is this project's own. The result is indexed [duration][period].
    """
    drawn = max(round(years), _MIN_RECORD_YEARS)
    rows = rng.integers(samples.shape[-1], size=(_RESAMPLES, min(drawn, _MAX_RESAMPLED_YEARS)))
    moments = l_moments(samples[:, rows])
    errors = []
    for name in ("gumbel", "gev"):
        logs = np.log(np.maximum(DISTRIBUTIONS[name].quantiles(moments, p), _TINY_MM))
        # Percentiles give the spread, as a record of dry years has no useful logarithm.
        low, high = np.quantile(logs, ndtr([-1, 1]), axis=1)
        errors.append((high - low) / 2)
    error = np.mean(errors, axis=0) * np.sqrt(rows.shape[1] / years)
    return np.asarray(np.minimum(error, _MAX_LOG_ERROR))


def widened_bounds(
    depth: FloatArray, bounds: Bounds, log_error: FloatArray, confidence: float
) -> Bounds:
    """Add an independent error of the logarithm of each depth to its bounds.

    ln(bound / depth) = +- sqrt(ln(old bound / depth)^2 + (z log_error)^2)
    """
    half_width = ndtri((1 + confidence) / 2) * log_error
    centre = np.maximum(depth, _TINY_MM)
    below, above = (np.hypot(np.log(np.maximum(b, _TINY_MM) / centre), half_width) for b in bounds)
    return centre * np.exp(-below), centre * np.exp(above)


def rank_bounds(samples: FloatArray, p: FloatArray, confidence: float) -> Bounds:
    """Return the order statistics between which each quantile lies, for any distribution.

    The number of years below the quantile is binomial(years, p), which gives the two ranks.
    """
    years, ranked = samples.shape[-1], np.sort(samples)
    low = np.asarray(scipy.stats.binom.ppf((1 - confidence) / 2, years, p), dtype=np.int64) - 1
    high = np.asarray(scipy.stats.binom.ppf((1 + confidence) / 2, years, p), dtype=np.int64)
    return ranked[:, np.maximum(low, 0)], ranked[:, np.minimum(high, years - 1)]
