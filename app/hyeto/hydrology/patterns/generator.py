"""Random hyetographs of one pattern, by the log-ratio method (Aitchison 1986)."""

from functools import cached_property
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import ndtri, softmax

from hyeto.core.values import Value, up_to
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.distributions.johnson import Johnson, fit_johnson, normal_curve
from hyeto.hydrology.distributions.nataf import (
    Decomposition,
    correlation_root,
    draw_correlated,
    is_positive_definite,
    normal_correlations,
)
from hyeto.hydrology.statistics import correlation_matrix, moments

CorrelationSource = Literal["sample", "nataf"]

MIN_GROUP_STORMS = 30
"""With fewer storms than this, skewness, kurtosis and correlations are mostly noise."""
MAX_ORDINATES = 48
_Correlations = Annotated[list[Annotated[float, Field(ge=-1, le=1)]], up_to(MAX_ORDINATES - 1)]


class LogRatioGenerator(Value):
    """The joint distribution of the log-ratios of a pattern (Wu, Yang and Tung 2006).

    Each ordinate P but the base ordinate has a log-ratio Y = ln(P / P at the base ordinate). Each
    Y has a Johnson distribution, and their normal scores are jointly normal.
    """

    base_ordinate: Annotated[int, Field(ge=1)]
    """The position of the ordinate that divides all the others, counted from 1."""
    marginals: Annotated[list[Johnson], Field(min_length=1, max_length=MAX_ORDINATES - 1)]
    """The distribution of each log-ratio."""
    normal_correlations: Annotated[list[_Correlations], up_to(MAX_ORDINATES - 1)]
    """The matrix of correlations between the normal scores of the log-ratios."""
    decomposition: Decomposition = "cholesky"
    """How the matrix of correlations is factored, to draw correlated scores."""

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
        """Return random ordinates, as [draw][part]. They are never negative, and sum to one.

        P = exp(Y) / sum(exp(Y)), with Y = 0 at the base ordinate.
        """
        ratios = draw_correlated(self.marginals, self._root, count, rng)
        ratios = np.insert(ratios, self.base_ordinate - 1, 0, axis=0)
        return np.asarray(softmax(ratios, axis=0).T if count else ratios.T)


class Pattern(Value):
    """A family of storm shapes."""

    name: Annotated[str, Field(min_length=1, max_length=40)]
    """The pattern's name."""
    count: Annotated[int, Field(ge=1, le=10**9)] = 1
    """The number of storms that have this pattern, or any weight in proportion to it."""
    mass_curve: Annotated[list[float], Field(min_length=2, max_length=MAX_ORDINATES)]
    """The mean share of the depth that has fallen by the end of each equal part."""
    generator: LogRatioGenerator | None = None
    """The generator of random storms. Without one, every storm has the mean mass curve."""

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if any(a > b for a, b in pairwise([0, *self.mass_curve])) or self.mass_curve[-1] != 1:
            raise ValueError("A mass curve must rise from 0, never fall, and end at 1.")
        if self.generator and len(self.generator.marginals) != len(self.mass_curve) - 1:
            raise ValueError("The generator needs one marginal less than the curve has ordinates.")
        return self

    @property
    def mean_ordinates(self) -> FloatArray:
        """The mean share of the depth that falls in each equal part of the duration."""
        return np.diff(self.mass_curve, prepend=0)

    def draw(self, count: int, rng: np.random.Generator) -> FloatArray:
        """Return the ordinates of `count` random storms of this pattern, as [storm][part]."""
        if self.generator is None:
            return np.tile(self.mean_ordinates, (count, 1))
        return self.generator.draw(count, rng)


class GeneratorReport(Value):
    """The adjustments that were needed to fit a pattern's generator."""

    zero_ordinates: int
    """The number of zero ordinates. Each was replaced by a share below the gauge's resolution."""
    borrowed_spread: bool
    """If true, the group is small, so its log-ratios are normal, with the spread of all groups."""
    edge_ordinates: list[int]
    """The ordinates whose log-ratios have moments on the edge of a Johnson family."""
    unreachable_correlations: int
    """The number of observed correlations that the fitted distributions cannot reproduce."""
    repaired_correlations: bool
    """If true, the matrix was not positive definite, so the spectral decomposition is used."""


def replace_zeros(ordinates: FloatArray, resolution_share: FloatArray) -> FloatArray:
    """Return the ordinates with each zero replaced by a small share, so that it has a logarithm.

    A zero becomes half of the storm's `resolution_share`, but at most 0.1 / parts. The wet
    ordinates are scaled down alike, which keeps their ratios (multiplicative replacement).
    """
    zero = ordinates <= 0
    share = np.minimum(resolution_share / 2, 0.1 / ordinates.shape[1])[:, None]
    wet_share = 1 - share * zero.sum(axis=1, keepdims=True)
    return np.asarray(np.where(zero, share, ordinates * wet_share))


def fit_generator(
    ordinates: FloatArray,
    resolution_share: FloatArray,
    pooled_residuals: FloatArray,
    *,
    base_ordinate: int | None = None,
    correlation: CorrelationSource = "sample",
    decomposition: Decomposition = "cholesky",
) -> tuple[LogRatioGenerator, GeneratorReport]:
    """Fit a generator to one pattern's ordinates, [storm][part], and report the adjustments.

    Each log-ratio gets a Johnson distribution, fitted to four moments. A small group gets normal
    distributions instead, with the spread and correlations of `pooled_residuals`. Those are the
    log-ordinates of the storms of all groups, minus the mean of each storm's own group.

    By default the base is the ordinate with the largest geometric mean, which is seldom zero.
    """
    logs = np.log(replace_zeros(ordinates, resolution_share))
    base = base_ordinate - 1 if base_ordinate else int(logs.mean(axis=0).argmax())
    others = np.delete(np.arange(logs.shape[1]), base)
    ratios = logs[:, others] - logs[:, [base]]
    small, edges, unreachable = len(ratios) < MIN_GROUP_STORMS, [], 0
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
    """Draw a pattern and then a hyetograph for each row of `odds`, which is [storm][pattern].

    Return the position of each storm's pattern in `patterns`, and the ordinates as [storm][part].
    """
    chosen = (odds.cumsum(axis=1)[:, :-1] <= rng.random((len(odds), 1))).sum(axis=1)
    ordinates = np.empty((len(odds), len(patterns[0].mass_curve)))
    for number, pattern in enumerate(patterns):
        rows = np.flatnonzero(chosen == number)
        if rows.size:
            ordinates[rows] = pattern.draw(rows.size, rng)
    return chosen.tolist(), ordinates
