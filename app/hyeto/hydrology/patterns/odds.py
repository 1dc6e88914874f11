"""How a storm's pattern depends on its season, depth, duration and region.

The storms are counted in classes. The counts give the probability of each pattern, and the
contingency tables that test whether a factor matters.
"""

from functools import cached_property
from itertools import pairwise
from typing import Annotated, Self, TypeVar

import numpy as np
from pydantic import AfterValidator, Field, model_validator
from scipy.special import chdtrc

from hyeto.core.values import Positive, Value, up_to
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.patterns.shapes import Shapes
from hyeto.hydrology.seasons import WHOLE_YEAR, BySeason, Seasons, season_name, season_of

MIN_CELL_STORMS = 10
_MAX_EDGES = 20


def _check_rising(edges: list[float]) -> list[float]:
    if any(a >= b for a, b in pairwise(edges)):
        raise ValueError("Each class edge must be larger than the one before it.")
    return edges


ClassEdges = Annotated[list[Positive], Field(max_length=_MAX_EDGES), AfterValidator(_check_rising)]
"""The upper edges of classes. A class includes its upper edge, and the last class has none."""
_Item = TypeVar("_Item")
_ByClass = Annotated[list[_Item], up_to(_MAX_EDGES + 1)]
_PatternCounts = Annotated[list[Annotated[int, Field(ge=0, le=10**9)]], up_to(12)]


class PatternOdds(Value):
    """Counts of storms, which give each pattern's probability (Wu, Tung and Yang 2006, eq. 9).

    A class includes its upper edge. A cell with under ten storms uses the counts of all depths in
    its season and duration instead. If those are too few, it uses all seasons of its duration,
    and then all storms.
    """

    seasons: Seasons
    """The seasons. Each is a list of months."""
    depth_edges_mm: ClassEdges
    """The upper edges of the depth classes. The last class has none."""
    duration_edges_minutes: ClassEdges
    """The upper edges of the duration classes. The last class has none."""
    counts: BySeason[_ByClass[_ByClass[_PatternCounts]]]
    """The number of storms, as [season][depth class][duration class][pattern]."""

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        depths, durations = len(self.depth_edges_mm) + 1, len(self.duration_edges_minutes) + 1
        cells, counts = (len(self.seasons), depths, durations), np.array(self.counts, dtype=object)
        if counts.ndim != 4 or counts.shape[:3] != cells or not counts.any():
            raise ValueError(
                "counts must be {} by {} by {} by the patterns, and not all zero.".format(*cells)
            )
        return self

    @cached_property
    def _probabilities(self) -> FloatArray:
        counts = chosen = np.array(self.counts, dtype=np.float64)
        for pooled_axes in [(1,), (0, 1), (0, 1, 2)]:
            sparse = chosen.sum(axis=-1, keepdims=True) < MIN_CELL_STORMS
            chosen = np.where(sparse, counts.sum(axis=pooled_axes, keepdims=True), chosen)
        return np.asarray(chosen / chosen.sum(axis=-1, keepdims=True))

    def given(
        self, month: IntArray, depth_mm: FloatArray, duration_minutes: IntArray
    ) -> FloatArray:
        """Return the probabilities as [storm][pattern]. Months count from any January as zero."""
        return self._probabilities[
            season_of(month, self.seasons),
            np.searchsorted(self.depth_edges_mm, depth_mm),
            np.searchsorted(self.duration_edges_minutes, duration_minutes),
        ]

    def in_any_season(self, depth_mm: float, duration_minutes: int) -> FloatArray:
        """Return the probability of each pattern for one storm, with all the seasons pooled."""
        counts = np.sum(self.counts, axis=0, keepdims=True).tolist()
        pooled = self.replace(seasons=WHOLE_YEAR, counts=counts)
        odds = pooled.given(np.array([0]), np.array([depth_mm]), np.array([duration_minutes]))
        return np.asarray(odds[0])


class IndependenceTest(Value):
    """Pearson's chi-square test that the pattern does not depend on a factor."""

    statistic: float
    """The chi-square statistic."""
    degrees_of_freedom: int
    """The degrees of freedom of the chi-square distribution."""
    p_value: float
    """A small value means that the pattern depends on the factor."""
    reliable: bool
    """This is false if over a fifth of the cells expect fewer than five storms (Cochran's rule)."""


class ContingencyTable(Value):
    """The number of storms of each pattern in each class of one factor."""

    factor: str
    """The name of the factor."""
    classes: list[str]
    """The name of each class."""
    counts: list[list[int]]
    """The number of storms, as [class][pattern]."""
    test: IndependenceTest | None
    """This is null if all storms are in one class or have one pattern."""


def count_odds(
    shapes: Shapes,
    labels: IntArray,
    seasons: list[list[int]],
    depth_edges_mm: list[float],
    duration_edges_minutes: list[float],
) -> PatternOdds:
    """Count the storms by season, depth, duration and pattern. `labels` gives their patterns."""
    size = (len(seasons), len(depth_edges_mm) + 1, len(duration_edges_minutes) + 1)
    counts = np.zeros((*size, labels.max() + 1), dtype=np.int64)
    depth = np.searchsorted(depth_edges_mm, shapes.depth_mm)
    duration = np.searchsorted(duration_edges_minutes, shapes.duration_minutes)
    np.add.at(counts, (season_of(shapes.month, seasons), depth, duration, labels), 1)
    return PatternOdds(
        seasons=seasons,
        depth_edges_mm=depth_edges_mm,
        duration_edges_minutes=duration_edges_minutes,
        counts=counts.tolist(),
    )


def contingency_tables(
    odds: PatternOdds, labels: IntArray, regions: list[str]
) -> list[ContingencyTable]:
    """Return the tables of pattern against duration, depth, season and region, with their tests.

    `labels` and `regions` give the pattern and the region of each storm that `odds` counts.
    """
    region_names, region = np.unique(regions, return_inverse=True)
    by_region = np.zeros((region_names.size, labels.max() + 1), dtype=np.int64)
    np.add.at(by_region, (region, labels), 1)
    counts = np.array(odds.counts)
    factors = [
        ("duration_minutes", _class_names(odds.duration_edges_minutes), counts.sum(axis=(0, 1))),
        ("depth_mm", _class_names(odds.depth_edges_mm), counts.sum(axis=(0, 2))),
        ("season", list(map(season_name, odds.seasons)), counts.sum(axis=(1, 2))),
        ("region", region_names.tolist(), by_region),
    ]
    return [
        ContingencyTable(
            factor=factor, classes=names, counts=table.tolist(), test=independence_test(table)
        )
        for factor, names, table in factors
    ]


def independence_test(counts: IntArray) -> IndependenceTest | None:
    """Return Pearson's chi-square test of a table, without Yates's correction.

    Empty rows and columns are dropped. Return None if only one row or one column is left.
    """
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return None
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    statistic = ((counts - expected) ** 2 / expected).sum()
    freedom = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    return IndependenceTest(
        statistic=statistic,
        degrees_of_freedom=freedom,
        p_value=chdtrc(freedom, statistic),
        reliable=bool((expected < 5).mean() <= 0.2),
    )


def quartile_edges(values: FloatArray | IntArray) -> list[float]:
    """Return the distinct quartiles as class edges, in the values' unit and rounded to 0.1."""
    edges = np.unique(np.quantile(values, [0.25, 0.5, 0.75], method="lower").round(1))
    return [float(edge) for edge in edges if 0 < edge < values.max()]


def _class_names(edges: list[float]) -> list[str]:
    closed = [f"{low:g} to {high:g}" for low, high in pairwise([0, *edges])]
    return [*closed, f"over {edges[-1]:g}" if edges else "all"]
