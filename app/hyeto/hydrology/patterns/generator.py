"""Random hyetographs of one pattern, by the log-ratio method (Aitchison 1986)."""

from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import ndtri, softmax

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.distributions.johnson import Johnson, fit_johnson, normal_curve
from hyeto.hydrology.distributions.nataf import (
    Decomposition,
    correlation_root,
    draw_joined,
    is_positive_definite,
    normal_correlations,
)
from hyeto.hydrology.statistics import correlation_matrix, moments

CorrelationSource = Literal["sample", "nataf"]

SMALL_GROUP = 30
"""Below this many storms, skewness, kurtosis and correlations are mostly noise."""
MAX_ORDINATES = 48


class LogRatioGenerator(Value):
    """The joint law of Y = ln(P / P at the base ordinate), for every other ordinate P."""

    base_ordinate: Annotated[int, Field(ge=1)]
    """Counted from 1."""
    marginals: Annotated[list[Johnson], Field(min_length=1, max_length=MAX_ORDINATES - 1)]
    normal_correlations: list[list[Annotated[float, Field(ge=-1, le=1)]]]
    decomposition: Decomposition = "cholesky"

    @model_validator(mode="after")
    def _check_sizes(self) -> Self:
        size, rows = len(self.marginals), self.normal_correlations
        if self.base_ordinate > size + 1:
            raise ValueError(f"With {size} marginals, base_ordinate is at most {size + 1}.")
        if [len(row) for row in rows] != [size] * size:
            raise ValueError(f"normal_correlations must be {size} by {size}, as the marginals.")
        if not (np.allclose(rows, np.transpose(rows)) and np.allclose(np.diag(rows), 1)):
            raise ValueError("normal_correlations must be symmetric, with ones on the diagonal.")
        return self

    @cached_property
    def _root(self) -> FloatArray:
        return correlation_root(np.array(self.normal_correlations), self.decomposition)

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Ordinates as [draw][part]: never negative, and each row sums to one."""
        ratios = draw_joined(self.marginals, self._root, count, rng)
        ratios = np.insert(ratios, self.base_ordinate - 1, 0, axis=0)
        return np.asarray(softmax(ratios, axis=0).T if count else ratios.T)


class Pattern(Value):
    """A family of storm shapes."""

    name: Annotated[str, Field(min_length=1, max_length=40)]
    count: Annotated[int, Field(ge=1, le=10**9)] = 1
    """Its storms, or any weight in proportion to them."""
    mass_curve: Annotated[list[float], Field(min_length=2, max_length=MAX_ORDINATES)]
    """The mean share of the depth that has fallen by the end of each equal part."""
    generator: LogRatioGenerator | None = None
    """Without one, every storm has the mean curve."""

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if any(a > b for a, b in pairwise([0, *self.mass_curve])) or self.mass_curve[-1] != 1:
            raise ValueError("A mass curve must rise from 0, never fall, and end at 1.")
        if self.generator and len(self.generator.marginals) != len(self.mass_curve) - 1:
            raise ValueError("The generator needs one marginal less than the curve has ordinates.")
        return self

    @property
    def mean_ordinates(self) -> FloatArray:
        return np.diff(self.mass_curve, prepend=0)

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        if self.generator is None:
            return np.tile(self.mean_ordinates, (count, 1))
        return self.generator.draw(count, rng)


class GeneratorReport(Value):
    """What had to be mended to fit a pattern's generator."""

    zero_ordinates: int
    """How many were replaced by a share below the gauge's resolution."""
    borrowed_spread: bool
    """The group is small, so it has normal marginals with the spread within all groups."""
    edge_ordinates: list[int]
    """Those whose moments lie on the edge of a Johnson family."""
    unreachable_correlations: int
    repaired_correlations: bool
    """The matrix was not positive definite, so the spectral decomposition is used."""


def replace_zeros(ordinates: FloatArray, least_share: FloatArray) -> FloatArray:
    """Multiplicative replacement, which keeps the ratios between the wet ordinates.

    A zero becomes half of what the gauge could have seen, and all take under a tenth of a storm.
    """
    zero = ordinates <= 0
    share = np.minimum(least_share / 2, 0.1 / ordinates.shape[1])[:, None]
    left = 1 - share * zero.sum(axis=1, keepdims=True)
    return np.asarray(np.where(zero, share, ordinates * left))


def fit_generator(
    ordinates: FloatArray,
    least_share: FloatArray,
    pooled_residuals: FloatArray,
    *,
    base_ordinate: int | None = None,
    correlation: CorrelationSource = "sample",
    decomposition: Decomposition = "cholesky",
) -> tuple[LogRatioGenerator, GeneratorReport]:
    """`pooled_residuals` are the log-ordinates of all groups, less their own group's mean.

    By default the base is the ordinate with the largest geometric mean, which is seldom zero.
    """
    logs = np.log(replace_zeros(ordinates, least_share))
    base = base_ordinate - 1 if base_ordinate else int(logs.mean(axis=0).argmax())
    others = np.delete(np.arange(logs.shape[1]), base)
    ratios = logs[:, others] - logs[:, [base]]
    small, edges, unreachable = len(ratios) < SMALL_GROUP, [], 0
    if small:
        pooled = pooled_residuals[:, others] - pooled_residuals[:, [base]]
        marginals = list(map(normal_curve, ratios.mean(axis=0), pooled.std(axis=0)))
        matrix = correlation_matrix(pooled)
    else:
        fits = [fit_johnson(moments(column)) for column in ratios.T]
        marginals = [curve for curve, _ in fits]
        edges = [int(part) + 1 for part, (_, edge) in zip(others, fits, strict=True) if edge]
        if correlation == "nataf":
            matrix, unreachable = normal_correlations(marginals, correlation_matrix(ratios))
        else:
            # A curve fitted by moments may end short of the sample's extremes.
            limit = -ndtri(0.25 / len(ratios))
            scores = [m.to_normal(y) for m, y in zip(marginals, ratios.T, strict=True)]
            matrix = correlation_matrix(np.clip(scores, -limit, limit).T)
    repaired = not is_positive_definite(matrix)
    generator = LogRatioGenerator(
        base_ordinate=base + 1,
        marginals=marginals,
        normal_correlations=matrix.tolist(),
        decomposition="spectral" if repaired else decomposition,
    )
    return generator, GeneratorReport(
        zero_ordinates=int((ordinates <= 0).sum()),
        borrowed_spread=small,
        edge_ordinates=edges,
        unreachable_correlations=unreachable,
        repaired_correlations=repaired,
    )


def draw_patterns(
    patterns: list[Pattern], odds: FloatArray, rng: np.random.Generator
) -> tuple[list[int], FloatArray]:
    """For each row of probabilities, a pattern's position and a random hyetograph of it."""
    chosen = (odds.cumsum(axis=1)[:, :-1] <= rng.random((len(odds), 1))).sum(axis=1)
    ordinates = np.empty((len(odds), len(patterns[0].mass_curve)))
    for number, pattern in enumerate(patterns):
        rows = np.flatnonzero(chosen == number)
        if rows.size:
            ordinates[rows] = pattern.draw(rows.size, rng)
    return chosen.tolist(), ordinates
