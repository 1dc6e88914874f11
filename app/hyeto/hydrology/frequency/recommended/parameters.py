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

WORLDWIDE_SHAPE = 0.13
"""A little above the worldwide mean for daily rain, 0.11 (Papalexiou and Koutsoyiannis 2013)."""
SHAPE_LIMITS = (-0.4, 0.5)
"""Above 0.5 the annual maximum would have no variance."""

_HALF_WEIGHT_YEARS = 50
"""The record's length at which the gauge's own shape weighs as much as the prior."""
STORM_WEIGHT_YEARS = 60
"""The storms weigh as much as this many years of maxima, so they matter less in a long record."""
_MISMATCH_STANDARD_ERRORS = 3.0
"""The storms lose weight if they miss the mean maximum by about this many standard errors."""
_KERNEL_LOG_WIDTH = 1.5
"""Durations within a factor of about 4.5 share their shape."""
_SHAPE_GRID = np.linspace(-0.8, 0.9, 171)


@dataclass(frozen=True)
class GaugeParameters:
    """The estimates from the data, and the prior. Arrays have a value for each grid duration."""

    sample: SampleStatistics
    years: float
    """The measured years that the sample rests on. A generated record is longer than this."""
    prior_shape: float
    storm_weight: FloatArray
    """The weight, from 0 to 1, of the estimate from storms against the estimate from maxima."""
    shape: FloatArray
    """The shape that the data give, before it is drawn towards the prior."""
    storm_shape: FloatArray
    """The shape that the storms alone give, not smoothed over durations."""
    shape_years: FloatArray
    """The shape is as well known as from this many years at one gauge. Pooling raises it."""
    borrowed_years: FloatArray
    """For the L-CV, the pooled gauges are worth this many extra years at this gauge."""
    l_cv_factor: FloatArray
    """Pooling multiplies the gauge's L-CV by this factor."""

    @property
    def design_shape(self) -> FloatArray:
        """The table's shape: prior + n^2 / (n^2 + 50^2) * (shape - prior), for n `shape_years`.

        The years are squared because a short record's shape is biased as well as noisy.
        """
        weight = self.shape_years**2 / (self.shape_years**2 + _HALF_WEIGHT_YEARS**2)
        return np.asarray(self.prior_shape + weight * (self.shape - self.prior_shape))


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


def shape_from_maxima(sample: SampleStatistics) -> FloatArray:
    """Return the GEV shape that has the L-skewness of the annual maxima."""
    return gev_shape(sample.l_skewness).clip(_SHAPE_GRID[0], _SHAPE_GRID[-1])


def shape_from_storms(sample: SampleStatistics) -> FloatArray:
    """Return the shape of the Poisson-Pareto process that has the record's (m2 - m8) / (m2 - m12).

    mr is the mean of the largest r storms a year.
    """

    def spacing(means: FloatArray) -> FloatArray:
        top, upper, whole = means
        return np.asarray((top - upper) / np.maximum(top - whole, 1e-9))

    standard = spacing(_standard_storm_mean(STORM_FRACTIONS[:, None], _SHAPE_GRID))
    return np.asarray(np.interp(spacing(sample.storm_means), standard, _SHAPE_GRID))


def blended_shape(sample: SampleStatistics, storm_weight: FloatArray) -> FloatArray:
    """Return the GEV shape as a weighted mean of the estimates from maxima and from storms."""
    by_maxima = shape_from_maxima(sample)
    return np.asarray(by_maxima + storm_weight * (shape_from_storms(sample) - by_maxima))


def smooth_over_durations(
    values: FloatArray, grid_minutes: IntArray, *, keep_slope: bool = False
) -> FloatArray:
    """Return the values smoothed with a Gaussian kernel in the logarithm of duration.

    A local mean flattens a trend at both ends of the grid. `keep_slope` fits a local straight line
    instead, which keeps the trend but is noisier.
    """
    log_minutes = np.log(grid_minutes)
    offsets = log_minutes - log_minutes[:, None]
    kernel = np.exp(-0.5 * (offsets / _KERNEL_LOG_WIDTH) ** 2)
    if keep_slope and grid_minutes.size > 1:
        first, second = ((kernel * offsets**power).sum(axis=1, keepdims=True) for power in (1, 2))
        kernel *= second - offsets * first
    return np.asarray(kernel @ values / kernel.sum(axis=1))


def gauge_parameters(
    record: RecordSummary, prior_shape: float, real_years: float | None = None
) -> GaugeParameters:
    """Estimate the storms' weight and the smoothed shape from one gauge's record.

    For n years the weight is 60 / (60 + n). It is lower if the gauge has few storms, or if they
    imply a mean annual maximum that is far from the observed one. For a generated record, n is at
    most the `real_years` that it was made from.
    """
    sample, grid_minutes = record.sample, record.grid_minutes
    years = sample.years if real_years is None else min(sample.years, max(real_years, 1))
    ones = np.ones(grid_minutes.size)
    storm_mean, _ = blended_l_moments(sample, ones, prior_shape * ones)
    # The standard deviation of a maximum is close to twice its L-scale.
    errors = (storm_mean - sample.mean) / (2 * sample.l_scale / np.sqrt(years))
    agreement = np.exp(
        -smooth_over_durations((errors / _MISMATCH_STANDARD_ERRORS) ** 2, grid_minutes)
    )
    storm_share = sample.storms_per_year / STORMS_PER_YEAR
    weight = agreement * storm_share * STORM_WEIGHT_YEARS / (STORM_WEIGHT_YEARS + years)
    return GaugeParameters(
        sample,
        years,
        prior_shape,
        weight,
        shape=smooth_over_durations(blended_shape(sample, weight), grid_minutes).clip(
            *SHAPE_LIMITS
        ),
        storm_shape=shape_from_storms(sample),
        shape_years=years * ones,
        borrowed_years=0 * ones,
        l_cv_factor=ones,
    )
