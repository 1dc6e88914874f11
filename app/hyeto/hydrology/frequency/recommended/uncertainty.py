"""The uncertainty of the parameters, by a pivotal parametric bootstrap."""

import numpy as np
from scipy.special import boxcox, ndtri

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.recommended.parameters import (
    SHAPE_LIMITS,
    GaugeParameters,
    blended_l_moments,
    blended_shape,
    standard_l_moments,
)
from hyeto.hydrology.frequency.recommended.summary import (
    MIN_YEARS,
    STORM_FRACTIONS,
    STORMS_PER_YEAR,
    SampleStatistics,
)

_REPLICATES = 2000
_PRIOR_SHAPE_SPREAD = 0.09
"""This is twice the spread between daily gauges worldwide, to allow for other durations."""
_HALF_WEIGHT_YEARS = 20
"""The record length at which the gauge's own shape weighs as much as the prior. It is shorter than
for the estimate, so that the interval reaches an unusual tail before the estimate does.
"""
_MEAN_ERROR_INFLATION = 1.15
"""The mean's error is raised, because real storms come in wet and dry runs of years."""


def bootstrap_parameters(
    parameters: GaugeParameters, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Draw the mean (mm), L-scale (mm) and shape, each indexed [replicate][grid duration].

    Each replicate draws a shape, simulates a record with it, and measures the errors of estimation
    on that record. It then removes those errors from the real record's estimates.
    """
    sample, storm_weight, years = parameters.sample, parameters.storm_weight, parameters.years
    own_weight = years / (years + _HALF_WEIGHT_YEARS)
    scores = ndtri((np.arange(_REPLICATES)[:, None] + 0.5) / _REPLICATES)
    prior = parameters.prior_shape + _PRIOR_SHAPE_SPREAD * scores
    drawn_shape = prior + own_weight * (parameters.shape - prior)
    # Pooling moves the shape but keeps its spread, since a shared shape cannot be verified.
    pooled_weight = parameters.shape_years / (parameters.shape_years + _HALF_WEIGHT_YEARS)
    drawn_shape += (pooled_weight - own_weight) * (parameters.shape - parameters.prior_shape)

    # One simulated record serves every duration, which keeps the bounds smooth.
    true_shape = drawn_shape.mean(axis=1, keepdims=True).clip(*SHAPE_LIMITS)
    simulated = _simulated_sample(max(round(years), MIN_YEARS), true_shape, rng)
    true_mean, true_l_scale = standard_l_moments(true_shape)
    mean, l_scale = blended_l_moments(simulated, storm_weight, true_shape)
    # A generated record may rest on fewer years than can be simulated, or on a part of a year.
    shorter = np.sqrt(simulated.years / years)
    mean_error = shorter * _MEAN_ERROR_INFLATION * (mean - true_mean) / true_l_scale
    l_scale_years = years + parameters.borrowed_years
    l_scale_ratio = (l_scale / true_l_scale) ** np.sqrt(simulated.years / l_scale_years)
    shape_error = blended_shape(simulated, storm_weight) - true_shape
    # Pooling has already corrected this part of the bias.
    shape_error -= (1 - years / parameters.shape_years) * shape_error.mean(axis=0)

    shape = (drawn_shape - own_weight * shape_error).clip(*SHAPE_LIMITS)
    mean, l_scale = blended_l_moments(sample, storm_weight, shape)
    l_scale = l_scale * parameters.l_cv_factor / l_scale_ratio
    return mean - mean_error * l_scale, l_scale, shape


def _simulated_sample(years: int, shape: FloatArray, rng: np.random.Generator) -> SampleStatistics:
    """Simulate a record for each row of `shape`, whose maxima follow that standard GEV."""
    replicates, count = len(shape), STORMS_PER_YEAR * years
    # From the largest storm down, the yearly rates of exceedance form a Poisson process.
    rates = rng.exponential(size=(replicates, count)).cumsum(axis=1) / years
    storms = boxcox(1 / rates, shape)
    maxima = np.repeat(storms[:, -1], years)
    slots = rng.integers(years, size=storms.shape) + years * np.arange(replicates)[:, None]
    np.maximum.at(maxima, slots.ravel(), storms.ravel())
    means = [storms[:, : round(count * fraction)].mean(axis=1) for fraction in STORM_FRACTIONS]
    return SampleStatistics.of(
        maxima.reshape(replicates, 1, years),
        np.array(float(STORMS_PER_YEAR)),
        np.array(means)[..., None],
    )
