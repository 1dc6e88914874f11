"""The moments of the depth in a time window, and the statistics that a fit compares."""

from typing import Literal, get_args

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray

Statistic = Literal[
    "mean_mm", "coefficient_of_variation", "autocorrelation", "skewness", "dry_probability"
]
STATISTICS: tuple[Statistic, ...] = get_args(Statistic)

MEAN, VARIANCE, COVARIANCE, THIRD, DRY = range(5)
"""The positions on the last axis of a table of moments. A table of statistics uses the same
positions, in the order of `STATISTICS`.
"""

DEPTH_POWERS = np.array([1, 2, 2, 3, 0])
"""The unit of each moment is mm raised to this power."""


class WindowMoments(Value):
    """The moments of the depth that falls in a time window of one length."""

    mean_mm: float
    variance_mm2: float
    autocovariance_mm2: float
    third_central_moment_mm3: float
    dry_probability: float


def statistics_of(moments: FloatArray) -> FloatArray:
    """Convert a table of moments to a table of `STATISTICS`.

        coefficient of variation = standard deviation / mean
        autocorrelation = autocovariance / variance
        skewness = third central moment / standard deviation^3

    The mean, in mm, and the dry probability are unchanged. Only the mean depends on the scale of
    the cells' depths.
    """
    variance = moments[..., VARIANCE]
    statistics = moments.copy()
    with np.errstate(divide="ignore", invalid="ignore"):
        deviation = np.sqrt(variance)
        statistics[..., VARIANCE] = deviation / moments[..., MEAN]
        statistics[..., COVARIANCE] /= variance
        statistics[..., THIRD] /= variance * deviation
    return statistics
