"""The p-values of Kolmogorov-Smirnov tests.

They are those of `scipy.stats`, which takes longer to import than a study takes to fit its model.
"""

import math

import numpy as np
from scipy.special import factorial, rgamma, smirnov

from hyeto.hydrology.arrays import FloatArray

_SMALL_SAMPLE = 140
_TERMS = np.arange(1, 11)
"""The series are summed only where n d^2 is under 2.2, and there later terms are below 1e-100."""


def ks_p_value(distance: float, size: int) -> float:
    """Return the chance that a sample's largest distance d from its distribution is at least this.

    The way to compute it depends on d and the size n, as Simard and L'Ecuyer (2011) advise.
    """
    spread = size * distance**2
    if size * distance <= 0.5:
        return 1.0
    if distance >= 1 or spread >= 370:
        return 0.0
    if distance >= 0.5 or (spread > 4 if size <= _SMALL_SAMPLE else spread >= 2.2):
        # A sample so far out on one side is hardly ever as far out on the other.
        return min(2 * float(smirnov(size, distance)), 1.0)
    is_exact = size <= _SMALL_SAMPLE or (size <= 100_000 and size * distance**1.5 <= 1.4)
    below = _exact_cdf(distance, size) if is_exact else _asymptotic_cdf(distance, size)
    return min(max(1 - below, 0.0), 1.0)


def two_sample_p_value(one: FloatArray, other: FloatArray) -> float:
    """Test whether samples of m and n values have one distribution.

    Their distance is taken as that of one sample of m n / (m + n) values.
    """
    both = np.concatenate([one, other])
    first, second = (np.searchsorted(np.sort(s), both, side="right") / s.size for s in (one, other))
    return ks_p_value(float(np.abs(first - second).max()), round(one.size * other.size / both.size))


def _exact_cdf(distance: float, size: int) -> float:
    """Return n! / n^n times the central element of H^n, where H is Durbin's (1973) matrix.

    With n d = k - h for a whole k, H has 2 k - 1 rows. Its elements are 1 / (i - j + 1)!, less
    terms in h in the first column and the last row.
    """
    k = math.ceil(size * distance)
    h, order = k - size * distance, np.arange(1, 2 * k)
    matrix = rgamma(np.subtract.outer(order, order) + 2.0)
    edge = h**order / factorial(order)
    matrix[:, 0] -= edge
    matrix[-1] -= edge[::-1]
    matrix[-1, 0] += max(2 * h - 1, 0) ** order.size / math.factorial(order.size)
    # Dividing by e keeps the power from overflowing.
    centre = np.linalg.matrix_power(matrix / math.e, size)[k - 1, k - 1]
    return float(centre * np.exp(np.log(np.arange(1, size + 1) * math.e / size).sum()))


def _asymptotic_cdf(distance: float, size: int) -> float:
    """Return K0 + K1 / n^0.5 + K2 / n + K3 / n^1.5 at z = d sqrt(n) (Pelz and Good 1976)."""
    z = distance * math.sqrt(size)
    a, b = (np.pi * (_TERMS - 0.5)) ** 2, (np.pi * _TERMS) ** 2
    at_a, at_b = np.exp(-a / (2 * z**2)), np.exp(-b / (2 * z**2))
    second = 6 * z**6 + 2 * z**4 + (2 * z**4 - 5 * z**2) * a + (1 - 2 * z**2) * a**2
    third = (
        -30 * z**6
        - 90 * z**8
        + (135 * z**4 - 96 * z**6) * a
        + (212 * z**4 - 60 * z**2) * a**2
        + (5 - 30 * z**2) * a**3
    )
    terms = [
        at_a.sum() / z,
        (a - z**2) @ at_a / (6 * z**4),
        second @ at_a / (72 * z**7) - b @ at_b / (36 * z**3),
        third @ at_a / (6480 * z**10) + (3 * z**2 * b - b**2) @ at_b / (216 * z**6),
    ]
    return math.sqrt(2 * math.pi) * float(sum(k / size ** (i / 2) for i, k in enumerate(terms)))
