"""A gauge's own estimates of the annual maximum's mean, L-scale and shape, before the prior."""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, gamma

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.frequency.distributions import gev_shape
from hyeto.hydrology.frequency.recommended.summary import (
    STORM_FRACTIONS,
    STORMS_PER_YEAR,
    RecordSummary,
    SampleStatistics,
)

PRIOR_SHAPE = 0.13
"""A little above the worldwide mean for daily rain, 0.11 (Papalexiou and Koutsoyiannis 2013)."""
SHAPE_LIMITS = (-0.4, 0.5)
"""Above 0.5 the annual maximum would have no variance."""

_STORM_WEIGHT_YEARS = 60
"""The storms weigh as much as this many years of maxima, so they matter less in a long record."""
_MISMATCH_STANDARD_ERRORS = 3.0
"""The storms lose weight if they miss the mean maximum by about this many standard errors."""
_KERNEL_LOG_WIDTH = 1.5
"""Durations within a factor of about 4.5 share their shape."""


@dataclass(frozen=True)
class GaugeParameters:
    """What is estimated from the data alone. Each array has a value for each grid duration."""

    sample: SampleStatistics
    storm_weight: FloatArray
    """The weight, from 0 to 1, of the estimate from storms against the estimate from maxima."""
    shape: FloatArray
    borrowed_years: FloatArray
    """The information from pooled gauges is worth this many extra years at this gauge."""
    l_cv_factor: FloatArray
    """Pooling multiplies the gauge's L-CV by this factor."""


def standard_l_moments(shape: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the mean and L-scale of the GEV with location 0, scale 1 and shape s.

    mean = (Gamma(1 - s) - 1) / s,  L-scale = Gamma(1 - s) (2^s - 1) / s
    """
    shape = np.where(np.abs(shape) < 1e-6, 1e-6, shape)
    return (gamma(1 - shape) - 1) / shape, boxcox(2, shape) * gamma(1 - shape)


def _standard_storm_mean(storms_per_year: FloatArray, shape: FloatArray) -> FloatArray:
    """Return the mean of the largest r storms a year: ((r^-s - 1) / s + 1) / (1 - s).

    The storms follow the Poisson-Pareto process whose annual maximum is the standard GEV of shape
    s.
    """
    return np.asarray((boxcox(1 / storms_per_year, shape) + 1) / (1 - shape))


def blended_l_moments(
    sample: SampleStatistics, storm_weight: FloatArray, shape: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the mean and L-scale of the annual maximum in mm, for a given shape.

    Each is observed + storm_weight * (implied - observed). The implied value is that of the GEV
    whose Poisson-Pareto process has the record's means of the largest 8 and 12 storms a year.
    """
    _, upper, whole = sample.storm_means
    _, standard_upper, standard_whole = (
        _standard_storm_mean(fraction * sample.storms_per_year, shape)
        for fraction in STORM_FRACTIONS
    )
    scale = (upper - whole) / (standard_upper - standard_whole)
    standard_mean, standard_l_scale = standard_l_moments(shape)
    storm_mean = upper + scale * (standard_mean - standard_upper)
    return (
        sample.mean + storm_weight * (storm_mean - sample.mean),
        sample.l_scale + storm_weight * (scale * standard_l_scale - sample.l_scale),
    )


def blended_shape(sample: SampleStatistics, storm_weight: FloatArray) -> FloatArray:
    """Return the GEV shape as a weighted mean of two estimates.

    One comes from the L-skewness of the maxima. The other comes from the ratio (m2 - m8) / (m2 -
    m12), where mr is the mean of the largest r storms a year.
    """

    def spacing(means: FloatArray) -> FloatArray:
        top, upper, whole = means
        return np.asarray((top - upper) / np.maximum(top - whole, 1e-9))

    shapes = np.linspace(-0.8, 0.9, 171)
    standard = spacing(_standard_storm_mean(STORM_FRACTIONS[:, None], shapes))
    by_storms = np.interp(spacing(sample.storm_means), standard, shapes)
    by_maxima = gev_shape(sample.l_skewness).clip(shapes[0], shapes[-1])
    return np.asarray(by_maxima + storm_weight * (by_storms - by_maxima))


def smooth_over_durations(values: FloatArray, grid_minutes: IntArray) -> FloatArray:
    """Return the values smoothed with a Gaussian kernel in the logarithm of duration."""
    log_minutes = np.log(grid_minutes)
    kernel = np.exp(-0.5 * ((log_minutes[:, None] - log_minutes) / _KERNEL_LOG_WIDTH) ** 2)
    return np.asarray(kernel @ values / kernel.sum(axis=1))


def gauge_parameters(record: RecordSummary) -> GaugeParameters:
    """Estimate the storms' weight and the smoothed shape from one gauge's record.

    For n years the weight is 60 / (60 + n). It is lower if the gauge has few storms, or if they
    imply a mean annual maximum that is far from the observed one.
    """
    sample, grid_minutes = record.sample, record.grid_minutes
    ones = np.ones(grid_minutes.size)
    storm_mean, _ = blended_l_moments(sample, ones, PRIOR_SHAPE * ones)
    # The standard deviation of a maximum is close to twice its L-scale.
    errors = (storm_mean - sample.mean) / (2 * sample.l_scale / np.sqrt(sample.years))
    agreement = np.exp(
        -smooth_over_durations((errors / _MISMATCH_STANDARD_ERRORS) ** 2, grid_minutes)
    )
    storm_share = sample.storms_per_year / STORMS_PER_YEAR
    weight = agreement * storm_share * _STORM_WEIGHT_YEARS / (_STORM_WEIGHT_YEARS + sample.years)
    shape = smooth_over_durations(blended_shape(sample, weight), grid_minutes).clip(*SHAPE_LIMITS)
    return GaugeParameters(sample, weight, shape, borrowed_years=0 * ones, l_cv_factor=ones)
