"""The parameters that could have produced a record: a pivotal parametric bootstrap."""

import numpy as np
from scipy.special import boxcox, ndtri

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.recommended.evidence import (
    PRIOR_SHAPE,
    SHAPE_LIMITS,
    Evidence,
    blended_l_moments,
    blended_shape,
    standard_l_moments,
)
from hyeto.hydrology.frequency.recommended.summary import STORM_FRACTIONS, STORMS_PER_YEAR, Sample

_REPLICATES = 2000
_PRIOR_SHAPE_SPREAD = 0.09
"""Twice the spread between daily gauges worldwide, to allow for other durations."""
_HALF_WEIGHT_YEARS = 20
"""Fewer than for the estimate: the interval must reach an unusual tail before the estimate does."""
_MEAN_ERROR_INFLATION = 1.15
"""Real storms come in wet and dry runs of years, and the simulated ones do not."""


def plausible_parameters(
    evidence: Evidence, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Mean, L-scale and shape, each as [replicate][ladder].

    A replicate draws a shape, simulates a record, and takes that record's errors of estimation
    out of the real estimates.
    """
    sample, storm_weight = evidence.sample, evidence.storm_weight
    own_weight = sample.years / (sample.years + _HALF_WEIGHT_YEARS)
    scores = ndtri((np.arange(_REPLICATES)[:, None] + 0.5) / _REPLICATES)
    prior = PRIOR_SHAPE + _PRIOR_SHAPE_SPREAD * scores
    drawn = prior + own_weight * (evidence.shape - prior)

    # One simulated record serves every duration, which keeps the bounds smooth.
    true_shape = drawn.mean(axis=1, keepdims=True).clip(*SHAPE_LIMITS)
    simulated = _simulated_sample(sample.years, true_shape, rng)
    true_mean, true_l_scale = standard_l_moments(true_shape)
    mean, l_scale = blended_l_moments(simulated, storm_weight, true_shape)
    # Neighbours shrink the error in L-scale only: that they share the shape cannot be checked.
    pooling = np.sqrt(sample.years / (sample.years + evidence.borrowed_years))
    mean_error = _MEAN_ERROR_INFLATION * (mean - true_mean) / true_l_scale
    l_scale_ratio = (l_scale / true_l_scale) ** pooling
    shape_error = blended_shape(simulated, storm_weight) - true_shape

    shape = (drawn - own_weight * shape_error).clip(*SHAPE_LIMITS)
    mean, l_scale = blended_l_moments(sample, storm_weight, shape)
    l_scale = l_scale * evidence.l_cv_factor / l_scale_ratio
    return mean - mean_error * l_scale, l_scale, shape


def _simulated_sample(years: int, shape: FloatArray, rng: np.random.Generator) -> Sample:
    """A record for each row of `shape`, whose maxima follow the standard GEV of that shape."""
    replicates, count = len(shape), STORMS_PER_YEAR * years
    # From the largest storm down, the yearly rates of exceedance form a Poisson process.
    rates = rng.exponential(size=(replicates, count)).cumsum(axis=1) / years
    storms = boxcox(1 / rates, shape)
    maxima = np.repeat(storms[:, -1], years)
    slots = rng.integers(years, size=storms.shape) + years * np.arange(replicates)[:, None]
    np.maximum.at(maxima, slots.ravel(), storms.ravel())
    means = [storms[:, : round(count * fraction)].mean(axis=1) for fraction in STORM_FRACTIONS]
    return Sample.of(
        maxima.reshape(replicates, 1, years),
        np.array(float(STORMS_PER_YEAR)),
        np.array(means)[..., None],
    )
