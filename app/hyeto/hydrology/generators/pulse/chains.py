"""The integral from which every moment of a rectangular-pulse model is built.

This derivation is this project's own. Storms arrive as a Poisson process. The n-th cumulant of the
depth in a window is therefore the storm rate times the n-th raw moment of one storm's depth in that
window, integrated over the time of the storm's origin.

Time is measured in mean cell durations. Every waiting time is exponential, so the mean product of a
storm's intensity at two or three instants is a convolution of decays exp(-r t). A *chain* is such a
convolution, integrated twice over the window. It is written as the list of its rates, such as (1,
2).

`base_chains` gives the chains that have only one distinct rate, and `link` builds longer chains
from shorter ones. Averaging over a cell rate that varies between storms is linear, so it changes
only `base_chains`.
"""

import math
from collections.abc import Callable

import numpy as np

from hyeto.hydrology.arrays import FloatArray, compiled

POLE_HALF_WIDTH = 0.005
"""Moments are interpolated within this distance of a pole. A smaller distance gives rounding
errors, and a larger one gives interpolation errors.
"""
NODE_OFFSETS = np.array([-2.0, -1.0, 1.0, 2.0])
"""The positions of the interpolation nodes, in half-widths from the pole."""


@compiled
def base_chains(rate: float, length: float, shape: float) -> tuple[float, float]:
    """Return the chains (r) and (r, r), for r = `rate` and a window of L = `length` cell durations.

        chain (r) = E[(exp(-r s L) - 1 + r s L) / (r^2 s)]
        chain (r, r) = -d chain (r) / dr

    Here s is the storm's cell rate divided by the mean cell rate. It is gamma with this shape, or 1
    if the shape is infinite. Both chains are finite at any shape (Onof and Wang 2020).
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
    """Return the chain that has the rates `first` and `last`, as a divided difference.

    `with_first` is the same chain without `last`, and `with_last` is the same chain without
    `first`.
    """
    return (with_first - with_last) / (last - first)


@compiled
def depth_variance(alone: float, paired: float, rate: float, length: float, shape: float) -> float:
    """Return the variance of the depth in a window, in squared mean cell depths.

        variance = 2 (alone * chain (1) + paired * chain (rate, 1))

    `alone` and `paired` are the coefficients of those two terms in the intensity's autocovariance.
    """
    if length == 0:
        return 0.0
    one = base_chains(1.0, length, shape)[0]
    return 2 * (alone * one + paired * link(base_chains(rate, length, shape)[0], one, rate, 1.0))


@compiled
def intensity_moments(shape: float) -> tuple[float, float]:
    """Return E[X^2] = 1 + 1 / shape and E[X^3] = E[X^2] (1 + 2 / shape), for gamma X of mean 1."""
    second = 1 + 1 / shape
    return second, second * (1 + 2 / shape)


def interpolate_near_poles(
    function: Callable[[FloatArray], FloatArray], rate: FloatArray, poles: tuple[float, ...]
) -> FloatArray:
    """Return `function(rate)`, interpolated for the rates that are close to a pole.

    At a pole two rates of a chain are equal, so `link` divides by zero. The moments themselves are
    smooth there, so they are taken from a cubic through two points on each side.
    """
    offsets = (rate[:, None] - np.array(poles)) / POLE_HALF_WIDTH
    rows, pole_index = np.nonzero(np.abs(offsets) < 1)
    table = function(rate)
    if rows.size:
        table[rows] = 0.0
        for node in NODE_OFFSETS:
            moved = rate.copy()
            moved[rows] = np.array(poles)[pole_index] + node * POLE_HALF_WIDTH
            others = NODE_OFFSETS[node != NODE_OFFSETS]
            lagrange = np.prod((offsets[rows, pole_index, None] - others) / (node - others), axis=1)
            table[rows] += lagrange[:, None, None] * function(moved)[rows]
    return table
