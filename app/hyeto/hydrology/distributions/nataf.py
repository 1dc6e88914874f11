"""Correlated non-normal variables, drawn through normal space (Nataf 1962)."""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal, Protocol

import numpy as np
from numpy.polynomial.hermite_e import hermegauss, hermevander
from numpy.polynomial.polynomial import polyval
from scipy.optimize import brentq
from scipy.special import factorial

from hyeto.hydrology.arrays import FloatArray

Decomposition = Literal["cholesky", "spectral"]

_NODES, _WEIGHTS = hermegauss(96)
_ORDERS = np.arange(41)
_PROJECTION = (hermevander(_NODES, _ORDERS[-1]) / np.sqrt(factorial(_ORDERS)) * _WEIGHTS[:, None])[
    :, 1:
] / _WEIGHTS.sum()
_MIN_EIGENVALUE = 1e-8


class NormalTransform(Protocol):
    def from_normal(self, z: FloatArray) -> FloatArray:
        """The values whose non-exceedance probabilities are those of the normal scores."""


def normal_correlations(
    marginals: Sequence[NormalTransform], correlations: FloatArray
) -> tuple[FloatArray, int]:
    """The normal-space matrix that gives these correlations, and how many are out of reach.

    In Hermite polynomials, Nataf's double integral is a power series in the normal-space
    correlation (Mehler's formula). A correlation that the marginals cannot have gets the nearest.
    """
    series = np.array([each.from_normal(_NODES) for each in marginals]) @ _PROJECTION
    norms = np.linalg.norm(series, axis=1)
    matrix, unreachable = np.eye(len(marginals)), 0
    for i, j in combinations(np.flatnonzero(norms > 1e-9), 2):
        terms = np.append(-correlations[i, j], series[i] * series[j] / (norms[i] * norms[j]))
        if polyval(1, terms) < 0 or polyval(-1, terms) > 0:
            matrix[i, j] = np.sign(correlations[i, j])
            unreachable += abs(polyval(matrix[i, j], terms)) > 1e-6
        else:
            matrix[i, j] = brentq(polyval, -1, 1, args=(terms,))
        matrix[j, i] = matrix[i, j]
    return matrix, int(unreachable)


def is_positive_definite(matrix: FloatArray) -> bool:
    return bool(np.linalg.eigvalsh(matrix)[0] > _MIN_EIGENVALUE)


def correlation_root(matrix: FloatArray, decomposition: Decomposition) -> FloatArray:
    """T such that T z has these correlations, for independent standard normal z.

    Cholesky's factor exists only for a positive definite matrix. Any other is repaired in the
    spectral way: negative eigenvalues become zero, and the diagonal is restored to one.
    """
    if decomposition == "cholesky" and is_positive_definite(matrix):
        return np.asarray(np.linalg.cholesky(matrix), dtype=np.float64)
    values, vectors = np.linalg.eigh(matrix)
    # The symmetric root does not depend on the signs that LAPACK gives the eigenvectors.
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return np.asarray(root / np.linalg.norm(root, axis=1, keepdims=True))


def draw_joined(
    marginals: Sequence[NormalTransform], root: FloatArray, count: int, rng: np.random.Generator
) -> FloatArray:
    """Correlated draws, as [variable][draw]."""
    scores = root @ rng.standard_normal((count, len(marginals))).T
    return np.array([each.from_normal(z) for each, z in zip(marginals, scores, strict=True)])
