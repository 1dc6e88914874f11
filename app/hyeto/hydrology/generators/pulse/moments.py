"""Moments of the depth in a window, and the statistics that a fit compares."""

from typing import Literal, get_args

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray

Statistic = Literal[
    "mean_mm", "coefficient_of_variation", "autocorrelation", "skewness", "dry_probability"
]
STATISTICS: tuple[Statistic, ...] = get_args(Statistic)

MEAN, VARIANCE, COVARIANCE, THIRD, DRY = range(5)
"""The last axis of a table of moments. Each of `STATISTICS` takes the place of its moment."""

DEPTH_POWERS = np.array([1, 2, 2, 3, 0])
"""The power of depth in the unit of each moment."""


class Moments(Value):
    """Moments of the depth that falls in a window of one length."""

    mean_mm: float
    variance_mm2: float
    autocovariance_mm2: float
    third_central_moment_mm3: float
    dry_probability: float


def statistics_of(moments: FloatArray) -> FloatArray:
    """`STATISTICS` from moments. Only the mean depends on how heavy the cells are."""
    variance = moments[..., VARIANCE]
    statistics = moments.copy()
    with np.errstate(divide="ignore", invalid="ignore"):
        deviation = np.sqrt(variance)
        statistics[..., VARIANCE] = deviation / moments[..., MEAN]
        statistics[..., COVARIANCE] /= variance
        statistics[..., THIRD] /= variance * deviation
    return statistics
