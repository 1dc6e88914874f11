"""The one integral from which every moment of a rectangular-pulse model is built.

Storms arrive as a Poisson process, so the n-th cumulant of the depth in a window is the storm
rate times the n-th raw moment of one storm's depth there, integrated over the storm's origin.
Measure time in mean cell durations. Every waiting time is exponential, so the products of a
storm's intensity at two or three instants are convolutions of decays exp(-r t).

A *chain* of rates is such a convolution, integrated twice over the window. `link` builds long
chains from short ones, as divided differences. Averaging over a cell rate that varies between
storms is linear, so it changes only the chains of a single rate, which `window` gives.
"""

import math
from collections.abc import Callable

import numpy as np

from hyeto.hydrology.arrays import FloatArray, compiled

BRIDGE = 0.005
"""Half the width of the bridge over a pole. Rounding spoils a narrow one, curvature a wide one."""
PIERS = np.array([-2.0, -1.0, 1.0, 2.0])


@compiled
def window(rate: float, length: float, shape: float) -> tuple[float, float]:
    """The chains (rate) and (rate, rate) over a window that is `length` cell durations long.

    The first is the mean of (exp(-r s L) - 1 + r s L) / (r^2 s), where s is the storm's cell
    rate relative to the mean rate: gamma with this shape, or one if the shape is infinite. The
    second is minus its derivative in r. Both are finite at any shape (Onof and Wang 2020).
    """
    z = rate * length
    spread = 1 / shape
    if z * (1 + spread) < 0.05:
        # The closed form below cancels here, so its power series is summed.
        single = double = 0.0
        term = -1.0
        for k in range(1, 16):
            term *= -z * (1 + (k - 1) * spread) / k
            single += term / (k + 1)
            double -= term * (k - 1) / (k + 1)
            if abs(term) < 1e-17 * z * z:
                break
    else:
        if spread == 0:
            decay = math.exp(-z)
            area = 1 - decay
        else:
            log_base = math.log1p(z * spread)
            growth = math.expm1((1 - shape) * log_base)
            decay = (1 + growth) / (1 + z * spread)
            area = log_base if shape == 1 else growth / (spread * (1 - shape))
        single = 1 - area / z
        double = 1 + decay - 2 * area / z
    return length * single / rate, length * double / rate**2


@compiled
def link(with_first: float, with_last: float, first: float, last: float) -> float:
    """The chain with both rates, from the two chains that each have only one of them."""
    return (with_first - with_last) / (last - first)


@compiled
def variance_of(alone: float, paired: float, rate: float, length: float, shape: float) -> float:
    """Variance of depth if intensity has the covariance `alone` (1) + `paired` (rate, 1)."""
    if length == 0:
        return 0.0
    one = window(1.0, length, shape)[0]
    return 2 * (alone * one + paired * link(window(rate, length, shape)[0], one, rate, 1.0))


@compiled
def intensity_moments(shape: float) -> tuple[float, float]:
    """The second and third raw moments of a gamma variable whose mean is one."""
    second = 1 + 1 / shape
    return second, second * (1 + 2 / shape)


def across_poles(
    function: Callable[[FloatArray], FloatArray], rate: FloatArray, poles: tuple[float, ...]
) -> FloatArray:
    """`function(rate)`, interpolated where two rates of a chain meet and `link` divides by zero.

    The moments are smooth there, so a cubic through two points on each side stands in for them.
    """
    offsets = (rate[:, None] - np.array(poles)) / BRIDGE
    rows, which = np.nonzero(np.abs(offsets) < 1)
    table = function(rate)
    if rows.size:
        table[rows] = 0.0
        for pier in PIERS:
            moved = rate.copy()
            moved[rows] = np.array(poles)[which] + pier * BRIDGE
            others = PIERS[pier != PIERS]
            lagrange = np.prod((offsets[rows, which, None] - others) / (pier - others), axis=1)
            table[rows] += lagrange[:, None, None] * function(moved)[rows]
    return table
