"""Whether a storm's pattern depends on its duration, depth, season or region."""

from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import AfterValidator, Field
from scipy.stats import chi2_contingency

from hyeto.core.values import Positive, Value
from hyeto.hydrology.arrays import FloatArray, IntArray


def _rising(edges: list[float]) -> list[float]:
    if any(a >= b for a, b in pairwise(edges)):
        raise ValueError("Each class edge must be larger than the one before it.")
    return edges


ClassEdges = Annotated[list[Positive], Field(max_length=20), AfterValidator(_rising)]


class ChiSquare(Value):
    statistic: float
    degrees_of_freedom: int
    p_value: float
    """A small one means that the pattern depends on the factor."""
    reliable: bool
    """False if over a fifth of the cells expect fewer than five storms (Cochran's rule)."""


class Contingency(Value):
    factor: str
    classes: list[str]
    counts: list[list[int]]
    """As [class][pattern]."""
    test: ChiSquare | None
    """Null if all storms fall in one class."""


def independence_test(counts: IntArray) -> ChiSquare | None:
    counts = counts[counts.any(axis=1)][:, counts.any(axis=0)]
    if min(counts.shape) < 2:
        return None
    result = chi2_contingency(counts, correction=False)
    return ChiSquare(
        statistic=result.statistic,
        degrees_of_freedom=result.dof,
        p_value=result.pvalue,
        reliable=bool((result.expected_freq < 5).mean() <= 0.2),
    )


def contingency(factor: str, names: list[str], classes: IntArray, labels: IntArray) -> Contingency:
    counts = np.zeros((len(names), labels.max() + 1), dtype=np.int64)
    np.add.at(counts, (classes, labels), 1)
    return Contingency(
        factor=factor, classes=names, counts=counts.tolist(), test=independence_test(counts)
    )


def quartile_edges(values: FloatArray | IntArray) -> list[float]:
    edges = np.unique(np.quantile(values, [0.25, 0.5, 0.75], method="lower").round(1))
    return [float(edge) for edge in edges if 0 < edge < values.max()]


def class_of(values: FloatArray | IntArray, edges: list[float]) -> IntArray:
    """A class includes its upper edge."""
    return np.searchsorted(edges, values, side="left")


def class_names(edges: list[float]) -> list[str]:
    closed = [f"{low:g} to {high:g}" for low, high in pairwise([0, *edges])]
    return [*closed, f"over {edges[-1]:g}" if edges else "all"]
