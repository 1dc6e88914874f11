"""Draw correlated variables of any distribution from correlated normal scores (Nataf 1962)."""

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
_POLYNOMIALS = hermevander(_NODES, _ORDERS[-1]) / np.sqrt(factorial(_ORDERS))
_PROJECTION = (_POLYNOMIALS * _WEIGHTS[:, None])[:, 1:] / _WEIGHTS.sum()
"""It turns a function's values at the nodes into its Hermite coefficients of orders 1 to 40."""
_MIN_EIGENVALUE = 1e-8


class NormalTransform(Protocol):
    """A distribution whose values can be computed from standard normal scores."""

    def from_normal(self, z: FloatArray) -> FloatArray:
        """Return the values whose non-exceedance probabilities are those of the normal scores."""


def normal_correlations(
    marginals: Sequence[NormalTransform], correlations: FloatArray
) -> tuple[FloatArray, int]:
    """Return the correlation matrix of normal scores that gives the variables these correlations.

    By Mehler's formula, Nataf's double integral is the power series rho = sum_k a_k b_k r^k. Here
    r is the correlation of the scores, and a and b are the two variables' Hermite coefficients,
    scaled to a norm of one. If no r gives rho, the nearest is used. The second result counts the
    correlations for which that happened.
    """
    hermite = np.array([marginal.from_normal(_NODES) for marginal in marginals]) @ _PROJECTION
    norms = np.linalg.norm(hermite, axis=1)
    matrix, unreachable = np.eye(len(marginals)), 0
    for i, j in combinations(np.flatnonzero(norms > 1e-9), 2):
        terms = np.append(-correlations[i, j], hermite[i] * hermite[j] / (norms[i] * norms[j]))
        if polyval(1, terms) < 0 or polyval(-1, terms) > 0:
            matrix[i, j] = np.sign(correlations[i, j])
            if abs(polyval(matrix[i, j], terms)) > 1e-6:
                unreachable += 1
        else:
            matrix[i, j] = brentq(polyval, -1, 1, args=(terms,))
        matrix[j, i] = matrix[i, j]
    return matrix, unreachable


def is_positive_definite(matrix: FloatArray) -> bool:
    """Return whether all eigenvalues of a symmetric matrix are clearly above zero."""
    return bool(np.linalg.eigvalsh(matrix)[0] > _MIN_EIGENVALUE)


def correlation_root(matrix: FloatArray, decomposition: Decomposition) -> FloatArray:
    """Return a matrix T such that T z has these correlations, for independent standard normal z.

    Cholesky's factor exists only for a positive definite matrix. Any other matrix is repaired by
    spectral decomposition: negative eigenvalues become zero, and the diagonal is scaled to one.
    """
    if decomposition == "cholesky" and is_positive_definite(matrix):
        return np.asarray(np.linalg.cholesky(matrix), dtype=np.float64)
    values, vectors = np.linalg.eigh(matrix)
    # The symmetric root does not depend on the signs that LAPACK gives the eigenvectors.
    root = vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
    return np.asarray(root / np.linalg.norm(root, axis=1, keepdims=True))


def draw_correlated(
    marginals: Sequence[NormalTransform], root: FloatArray, count: int, rng: np.random.Generator
) -> FloatArray:
    """Return draws as [variable][draw]. `root` is the result of `correlation_root`."""
    scores = root @ rng.standard_normal((count, len(marginals))).T
    return np.array(
        [marginal.from_normal(z) for marginal, z in zip(marginals, scores, strict=True)]
    )
