"""Analytic moments of the Bartlett-Lewis model, for cells of unit mean depth.

The model is that of Rodriguez-Iturbe, Cox and Isham (1987), randomised as in Kaczmarska, Isham
and Onof (2014). With time in mean cell durations, a storm opens with a cell, bears more at the
rate kappa and stops bearing at the rate phi. See `chains` for the method.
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


def bartlett_lewis_moments(
    *,
    storms_per_hour: FloatArray,
    cell_hours: FloatArray,
    phi: FloatArray,
    kappa: FloatArray,
    alpha: FloatArray,
    intensity_shape: FloatArray,
    scales_hours: FloatArray,
    lag: int = 1,
    with_dry: bool = True,
) -> FloatArray:
    """Moments by parameter set and scale. An infinite alpha gives the original model."""

    def table(phi: FloatArray) -> FloatArray:
        sets = np.array([storms_per_hour * cell_hours, phi, kappa, alpha, intensity_shape])
        return _table(sets, scales_hours / cell_hours[:, None], lag, with_dry)

    return across_poles(table, phi, poles=(1.0, 2.0))


@compiled
def _table(sets: FloatArray, lengths: FloatArray, lag: int, with_dry: bool) -> FloatArray:
    table = np.empty((lengths.shape[0], lengths.shape[1], 5))
    for row in range(lengths.shape[0]):
        storms, phi, kappa, alpha, intensity_shape = sets[:, row]
        x2, x3 = intensity_moments(intensity_shape)
        cells = storms * (1 + kappa / phi)
        paired = kappa / (1 + phi)
        wet, pause = _wet_and_paused_time(phi, kappa) if with_dry else (0.0, 0.0)
        for scale in range(lengths.shape[1]):
            length, moments = lengths[row, scale], table[row, scale]
            variance, third = _cumulants(phi, kappa, alpha, x2, x3, length)
            longer = variance_of(x2 + paired, paired, phi, (lag + 1) * length, alpha)
            shorter = variance_of(x2 + paired, paired, phi, (lag - 1) * length, alpha)
            at_lag = variance
            if lag > 1:
                at_lag = variance_of(x2 + paired, paired, phi, lag * length, alpha)
            moments[MEAN] = cells * length
            moments[VARIANCE] = cells * variance
            moments[COVARIANCE] = cells * ((longer + shorter) / 2 - at_lag)
            moments[THIRD] = cells * third
            moments[DRY] = 0.0
            # At alpha <= 1 storms last for ever on average, so some storm is always drizzling.
            if with_dry and alpha > 1:
                # A window is wet if it holds the origin, starts wet, or sees a pause end in a cell.
                resumed = length - (kappa + phi) * window(kappa + phi, length, alpha)[0]
                exposed = length + wet / (1 - 1 / alpha) + pause * kappa * resumed
                moments[DRY] = math.exp(-storms * exposed)
    return table


@compiled
def _cumulants(
    phi: float, kappa: float, alpha: float, x2: float, x3: float, length: float
) -> tuple[float, float]:
    """Variance and third central moment at a rate of one cell per cell duration."""
    # Chains are named for their rates: 1, 2, p = phi and q = 1 + phi.
    q = 1 + phi
    c1, c11 = window(1.0, length, alpha)
    cp, cpp = window(phi, length, alpha)
    c2, cq = window(2.0, length, alpha)[0], window(q, length, alpha)[0]
    c12, c1p, c1q = link(c1, c2, 1.0, 2.0), link(c1, cp, 1.0, phi), link(c1, cq, 1.0, q)
    c11p, c12q = link(c11, c1p, 1.0, phi), link(c12, c1q, 2.0, q)
    c1pq = link(c1p, c1q, phi, q)
    c12pq = link(c12q, c1pq, 2.0, phi)
    c1ppq = link(link(c1p, cpp, 1.0, phi), c1pq, phi, q)

    # Time spent with ordered pairs and triples of live cells, and with the storm still bearing.
    pairs = kappa / q
    triples = 2 * kappa * pairs / (2 + phi)
    variance = 2 * ((x2 + pairs) * c1 + pairs * c1p)
    third = 6 * (
        (x3 + x2 * pairs) * c11
        + x2 * pairs * c11p
        + (triples + 2 * x2 * pairs) * c12
        + (triples + x2 * pairs) * (2 * c12q + c1pq)
        + kappa * pairs * (2 * c12pq + c1ppq)
    )
    return variance, third


@compiled
def _wet_and_paused_time(phi: float, kappa: float) -> tuple[float, float]:
    """How long a storm has a live cell, and how long it has none but may still bear one.

    Let t(n) be the time spent bearing with n live cells. The count crosses each level as often
    upwards as downwards: kappa t(n) = (n + 1) t(n + 1) + phi (the sum of t above n). That is
    solved downwards from a count that is never reached, and scaled to the total of 1 / phi.
    """
    kappa = max(kappa, 1e-12)
    time, above, dying = 1.0, 0.0, 0.0
    never = min(kappa + 8 * math.sqrt(kappa), 30 * (1 + kappa / phi)) + 12
    for count in range(int(never), 0, -1):
        above += time
        # Once bearing stops, n cells take 1 + 1/2 + ... + 1/n to die.
        dying += above / count
        time = (count * time + phi * above) / kappa if count > 1 else time / (kappa + phi)
        if time > 1e100:
            time, above, dying = 1.0, above / time, dying / time
    total = phi * (above + time)
    return (above + phi * dying) / total, time / total
