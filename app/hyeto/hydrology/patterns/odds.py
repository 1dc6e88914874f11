"""The odds of each pattern, given a storm's season, depth and duration."""

from functools import cached_property
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.patterns.contingency import ClassEdges, class_of
from hyeto.hydrology.patterns.shapes import Shapes
from hyeto.hydrology.seasons import Seasons, season_of

SPARSE_CELL = 10


class PatternOdds(Value):
    """Storm counts, as in eq. 9 of Wu, Tung and Yang (2006). A class includes its upper edge.

    A cell with under ten storms falls back on all depths of its season and duration, then on all
    seasons of its duration, and then on all storms.
    """

    seasons: Seasons
    depth_edges_mm: ClassEdges
    duration_edges_minutes: ClassEdges
    counts: list[list[list[list[Annotated[int, Field(ge=0, le=10**9)]]]]]
    """As [season][depth class][duration class][pattern]."""

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        cells = (
            len(self.seasons),
            len(self.depth_edges_mm) + 1,
            len(self.duration_edges_minutes) + 1,
        )
        counts = np.array(self.counts, dtype=object)
        if counts.ndim != 4 or counts.shape[:3] != cells or not counts.any():
            raise ValueError(
                "counts must be {} by {} by {} by the patterns, and not all zero.".format(*cells)
            )
        return self

    @cached_property
    def _probabilities(self) -> FloatArray:
        counts = chosen = np.array(self.counts, dtype=np.float64)
        for axes in [(1,), (0, 1), (0, 1, 2)]:
            sparse = chosen.sum(axis=-1, keepdims=True) < SPARSE_CELL
            chosen = np.where(sparse, counts.sum(axis=axes, keepdims=True), chosen)
        return np.asarray(chosen / chosen.sum(axis=-1, keepdims=True))

    def given(
        self, month: IntArray, depth_mm: FloatArray, duration_minutes: IntArray
    ) -> FloatArray:
        """Probabilities as [storm][pattern]; a month is counted from any January as zero."""
        return self._probabilities[
            season_of(month, self.seasons),
            class_of(depth_mm, self.depth_edges_mm),
            class_of(duration_minutes, self.duration_edges_minutes),
        ]

    def in_any_season(self, depth_mm: float, duration_minutes: int) -> FloatArray:
        pooled = PatternOdds(
            seasons=[list(range(1, 13))],
            depth_edges_mm=self.depth_edges_mm,
            duration_edges_minutes=self.duration_edges_minutes,
            counts=np.sum(self.counts, axis=0, keepdims=True).tolist(),
        )
        odds = pooled.given(np.array([0]), np.array([depth_mm]), np.array([duration_minutes]))
        return np.asarray(odds[0])


def count_odds(
    shapes: Shapes,
    labels: IntArray,
    seasons: list[list[int]],
    depth_edges_mm: list[float],
    duration_edges_minutes: list[float],
) -> PatternOdds:
    size = (len(seasons), len(depth_edges_mm) + 1, len(duration_edges_minutes) + 1)
    counts = np.zeros((*size, labels.max() + 1), dtype=np.int64)
    cells = (
        season_of(shapes.month, seasons),
        class_of(shapes.depth_mm, depth_edges_mm),
        class_of(shapes.duration_minutes, duration_edges_minutes),
    )
    np.add.at(counts, (*cells, labels), 1)
    return PatternOdds(
        seasons=seasons,
        depth_edges_mm=depth_edges_mm,
        duration_edges_minutes=duration_edges_minutes,
        counts=counts.tolist(),
    )
