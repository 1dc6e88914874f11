"""Analytic moments of the Neyman-Scott model, for cells of unit mean depth.

The model is that of Rodriguez-Iturbe, Cox and Isham (1987). With time in mean cell durations,
each cell starts after its own exponential delay from the storm's origin, whose rate is
b = beta / eta. See `chains` for the method.
"""

import math

import numpy as np

from hyeto.hydrology.arrays import FloatArray, compiled
from hyeto.hydrology.generators.pulse.chains import (
    across_poles,
    intensity_moments,
    link,
    variance_of,
    window,
)
from hyeto.hydrology.generators.pulse.moments import COVARIANCE, DRY, MEAN, THIRD, VARIANCE

QUADRATURE_STEP = 0.25


def neyman_scott_moments(
    *,
    storms_per_hour: FloatArray,
    cell_hours: FloatArray,
    delay_hours: FloatArray,
    mean_cells: FloatArray,
    intensity_shape: FloatArray,
    poisson: bool,
    scales_hours: FloatArray,
    lag: int = 1,
    with_dry: bool = True,
) -> FloatArray:
    """Moments by parameter set and scale. Cells are one plus a Poisson count, or geometric."""

    def table(b: FloatArray) -> FloatArray:
        sets = np.array([storms_per_hour * cell_hours, b, mean_cells - 1, intensity_shape])
        return _table(sets, poisson, scales_hours / cell_hours[:, None], lag, with_dry)

    return across_poles(table, cell_hours / delay_hours, poles=(0.5, 1.0))


@compiled
def _table(
    sets: FloatArray, poisson: bool, lengths: FloatArray, lag: int, with_dry: bool
) -> FloatArray:
    table = np.zeros((lengths.shape[0], lengths.shape[1], 5))
    for row in range(lengths.shape[0]):
        storms, b, extra, intensity_shape = sets[:, row]
        x2, x3 = intensity_moments(intensity_shape)
        # The factorial moments of the number of cells C: E C, E C(C-1) and E C(C-1)(C-2).
        cells = 1 + extra
        pairs = extra * (extra + 2) if poisson else 2 * cells * extra
        triples = extra**2 * (extra + 3) if poisson else 6 * cells * extra**2
        paired = pairs * b / (2 * (1 + b))
        alone = cells * x2 + paired
        for scale in range(lengths.shape[1]):
            length, moments = lengths[row, scale], table[row, scale]
            shorter = variance_of(alone, paired, b, (lag - 1) * length, math.inf)
            at_lag = variance_of(alone, paired, b, lag * length, math.inf)
            longer = variance_of(alone, paired, b, (lag + 1) * length, math.inf)
            moments[MEAN] = storms * cells * length
            moments[VARIANCE] = storms * variance_of(alone, paired, b, length, math.inf)
            moments[COVARIANCE] = storms * ((longer + shorter) / 2 - at_lag)
            moments[THIRD] = storms * _third(b, cells * x3, paired * x2, triples, length)
        if with_dry:
            exposed = _exposed_time(b, extra, poisson, lengths[row])
            for scale in range(lengths.shape[1]):
                table[row, scale, DRY] = math.exp(-storms * exposed[scale])
    return table


@compiled
def _third(b: float, one_cell: float, two_cells: float, triples: float, length: float) -> float:
    """The third central moment: three instants fall in one cell, in two or in three."""
    # Chains are named for their rates: 1, 2, b, d = 2 b and q = 1 + b.
    d, q = 2 * b, 1 + b
    c1, c11 = window(1.0, length, math.inf)
    c12 = link(c1, window(2.0, length, math.inf)[0], 1.0, 2.0)
    c1b = link(c1, window(b, length, math.inf)[0], 1.0, b)
    c1d = link(c1, window(d, length, math.inf)[0], 1.0, d)
    c1q = link(c1, window(q, length, math.inf)[0], 1.0, q)
    c11b, c12q = link(c11, c1b, 1.0, b), link(c12, c1q, 2.0, q)
    c1bq, c1dq = link(c1b, c1q, b, q), link(c1d, c1q, d, q)
    c12dq, c1bdq = link(c12q, c1dq, 2.0, d), link(c1bq, c1dq, b, d)

    three_cells = triples * b**2 / (3 * (1 + d))
    return 6 * (
        one_cell * c11
        + two_cells * (c11 + c11b + 2 * c12 + 2 * c12q + c1bq)
        + three_cells * (2 * (c12 + 2 * c12q + c1bq) / (2 + b) + 2 * c12dq + c1bdq)
    )


@compiled
def _exposed_time(b: float, extra: float, poisson: bool, lengths: FloatArray) -> FloatArray:
    """The chance that a storm wets a window, integrated over the storm's origin."""
    exposed, starts_within = np.empty(lengths.size), np.empty(lengths.size)
    for scale in range(lengths.size):
        # Origins inside the window have a closed form.
        starts_within[scale] = -math.expm1(-b * lengths[scale])
        others = max(extra * starts_within[scale], 1e-300)
        relief = -math.expm1(-others) if poisson else math.log1p(others)
        exposed[scale] = lengths[scale] - starts_within[scale] * (relief / others) / b

    # Earlier origins need quadrature: trapezoids, on ages that are spaced doubly exponentially.
    shortest, slowest = 1 / (max(b, 1.0) * (1 + extra)), min(b, 1.0)
    node, age = -2.75, 0.0
    while age * slowest < 20 + math.log1p(extra):
        squeeze = math.exp(-node)
        age = shortest * math.exp(node - squeeze)
        waiting = math.exp(-b * age)
        raining = b * (waiting - math.exp(-age)) / (1 - b)
        for scale in range(lengths.size):
            hit = raining + waiting * starts_within[scale]
            others_miss = math.exp(-extra * hit) if poisson else 1 / (1 + extra * hit)
            exposed[scale] += QUADRATURE_STEP * age * (1 + squeeze) * (1 - (1 - hit) * others_miss)
        node += QUADRATURE_STEP
    return exposed
