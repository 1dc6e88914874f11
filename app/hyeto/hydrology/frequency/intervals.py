"""Sampling intervals of quantiles. Samples are [duration][year], and bounds [duration][period]."""

from collections.abc import Callable

import numpy as np
from scipy import stats

from hyeto.hydrology.arrays import FloatArray

Estimator = Callable[[FloatArray], FloatArray]
Bounds = tuple[FloatArray, FloatArray]

_RESAMPLES = 1000
_MAX_RESAMPLED_YEARS = 500
_MAX_JACKKNIFE_GROUPS = 200


def bootstrap_bounds(
    estimator: Estimator, samples: FloatArray, confidence: float, rng: np.random.Generator
) -> Bounds:
    """Percentiles over resamples of whole years.

    A long simulation is resampled in 500 years at a time, and the spread is scaled by the square
    root of the lengths (the m-out-of-n bootstrap).
    """
    years = samples.shape[-1]
    drawn = min(years, _MAX_RESAMPLED_YEARS)
    rows = rng.integers(years, size=(_RESAMPLES, drawn))
    fits = np.stack([estimator(each[rows]) for each in samples])
    lower, upper = np.quantile(fits, [(1 - confidence) / 2, (1 + confidence) / 2], axis=1)
    if drawn == years:
        return lower, upper
    centre, shrink, middle = estimator(samples), np.sqrt(drawn / years), np.median(fits, axis=1)
    return centre + shrink * (lower - middle), centre + shrink * (upper - middle)


def jackknife_bounds(estimator: Estimator, samples: FloatArray, confidence: float) -> Bounds:
    """Student's interval on the spread of the fits that leave out a year, or a group of years."""
    years = samples.shape[-1]
    groups = min(years, _MAX_JACKKNIFE_GROUPS if years < 5000 else 20)
    fits = np.stack([estimator(samples[:, np.arange(years) % groups != g]) for g in range(groups)])
    error = np.sqrt((groups - 1) * fits.var(axis=0))
    half_width = stats.t.ppf((1 + confidence) / 2, groups - 1) * error
    centre = estimator(samples)
    return centre - half_width, centre + half_width


def rank_bounds(samples: FloatArray, p: FloatArray, confidence: float) -> Bounds:
    """The ranked values between which a quantile lies, whatever the law."""
    years, ranked = samples.shape[-1], np.sort(samples)
    low = np.asarray(stats.binom.ppf((1 - confidence) / 2, years, p), dtype=np.int64) - 1
    high = np.asarray(stats.binom.ppf((1 + confidence) / 2, years, p), dtype=np.int64)
    return ranked[:, np.maximum(low, 0)], ranked[:, np.minimum(high, years - 1)]
