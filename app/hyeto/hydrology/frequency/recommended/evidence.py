"""What a record says of the annual maximum's mean, L-scale and shape, before the prior."""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, gamma

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.frequency.laws import gev_shape
from hyeto.hydrology.frequency.recommended.summary import (
    STORM_FRACTIONS,
    STORMS_PER_YEAR,
    RecordSummary,
    Sample,
)

PRIOR_SHAPE = 0.13
"""A little above the worldwide mean for daily rain, 0.11 (Papalexiou and Koutsoyiannis 2013)."""
SHAPE_LIMITS = (-0.4, 0.5)
"""Above 0.5 the annual maximum would have no variance."""

_STORM_WORTH_YEARS = 60
"""The storms weigh as much as so many years of maxima, so a long record speaks for itself."""
_DISAGREEMENT_ERRORS = 3.0
"""They lose their weight when they miss the mean maximum by about so many standard errors."""
_KERNEL_LOG_WIDTH = 1.5
"""Durations within a factor of about 4.5 share their shape."""


@dataclass(frozen=True)
class Evidence:
    """By ladder duration."""

    sample: Sample
    storm_weight: FloatArray
    shape: FloatArray
    borrowed_years: FloatArray
    """What any neighbours are worth, in years at this gauge."""
    l_cv_factor: FloatArray


def standard_l_moments(shape: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Mean and L-scale of the GEV with location 0 and scale 1."""
    shape = np.where(np.abs(shape) < 1e-6, 1e-6, shape)
    return (gamma(1 - shape) - 1) / shape, boxcox(2, shape) * gamma(1 - shape)


def _standard_storm_mean(storms_per_year: FloatArray, shape: FloatArray) -> FloatArray:
    """The mean of the largest so many storms a year, in the Poisson-Pareto process of that GEV."""
    return np.asarray((boxcox(1 / storms_per_year, shape) + 1) / (1 - shape))


def blended_l_moments(
    sample: Sample, storm_weight: FloatArray, shape: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Mean and L-scale of the annual maximum: as observed, averaged with what the storms imply."""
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


def blended_shape(sample: Sample, storm_weight: FloatArray) -> FloatArray:
    """From the maxima's L-skewness, and from the spacing of the three storm means."""

    def spacing(means: FloatArray) -> FloatArray:
        top, upper, whole = means
        return np.asarray((top - upper) / np.maximum(top - whole, 1e-9))

    grid = np.linspace(-0.8, 0.9, 171)
    standard = spacing(_standard_storm_mean(STORM_FRACTIONS[:, None], grid))
    by_storms = np.interp(spacing(sample.storm_means), standard, grid)
    by_maxima = gev_shape(sample.l_skewness).clip(grid[0], grid[-1])
    return np.asarray(by_maxima + storm_weight * (by_storms - by_maxima))


def smooth(values: FloatArray, ladder_minutes: IntArray) -> FloatArray:
    log_minutes = np.log(ladder_minutes)
    kernel = np.exp(-0.5 * ((log_minutes[:, None] - log_minutes) / _KERNEL_LOG_WIDTH) ** 2)
    return np.asarray(kernel @ values / kernel.sum(axis=1))


def evidence_of(record: RecordSummary) -> Evidence:
    sample, ladder = record.sample, record.ladder_minutes
    ones = np.ones(ladder.size)
    storm_mean, _ = blended_l_moments(sample, ones, PRIOR_SHAPE * ones)
    # The standard deviation of a maximum is close to twice its L-scale.
    errors = (storm_mean - sample.mean) / (2 * sample.l_scale / np.sqrt(sample.years))
    agreement = np.exp(-smooth((errors / _DISAGREEMENT_ERRORS) ** 2, ladder))
    plenty = sample.storms_per_year / STORMS_PER_YEAR
    weight = agreement * plenty * _STORM_WORTH_YEARS / (_STORM_WORTH_YEARS + sample.years)
    shape = smooth(blended_shape(sample, weight), ladder).clip(*SHAPE_LIMITS)
    return Evidence(sample, weight, shape, borrowed_years=0 * ones, l_cv_factor=ones)
