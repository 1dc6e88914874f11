"""Storms without their size: the share of the depth in each equal part of the duration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, compiled
from hyeto.hydrology.events.separation import Events

MIN_STEPS = 3
"""A shorter storm has no shape to speak of."""


@dataclass(frozen=True)
class Shapes:
    """The storms that can be classified, from one gauge or many."""

    ordinates: FloatArray
    """P in the papers, as [storm][part]. Each row sums to one."""
    least_share: FloatArray
    """The ordinate that the gauge's smallest reading would give each storm."""
    duration_minutes: IntArray
    depth_mm: FloatArray
    month: IntArray
    incomplete: int
    """Storms left out because they touch missing data."""
    short: int


def has_shape(events: Events) -> BoolArray:
    return ~events.touches_missing & (events.steps >= MIN_STEPS)


def storm_shapes(events: Events, parts: int) -> Shapes:
    kept = events[has_shape(events)]
    ordinates = rebin(kept.rain_mm, kept.steps, np.full(len(kept), parts)).reshape(-1, parts)
    return Shapes(
        ordinates=ordinates / ordinates.sum(axis=1, keepdims=True),
        least_share=events.series.resolution_mm / kept.depth_mm * np.minimum(kept.steps / parts, 1),
        duration_minutes=kept.duration_minutes,
        depth_mm=kept.depth_mm,
        month=kept.month,
        incomplete=int(events.touches_missing.sum()),
        short=len(events.complete) - len(kept),
    )


def join_shapes(gauges: Sequence[Shapes]) -> Shapes:
    return Shapes(
        ordinates=np.concatenate([each.ordinates for each in gauges]),
        least_share=np.concatenate([each.least_share for each in gauges]),
        duration_minutes=np.concatenate([each.duration_minutes for each in gauges]),
        depth_mm=np.concatenate([each.depth_mm for each in gauges]),
        month=np.concatenate([each.month for each in gauges]),
        incomplete=sum(each.incomplete for each in gauges),
        short=sum(each.short for each in gauges),
    )


@compiled
def rebin(values: FloatArray, old_counts: IntArray, new_counts: IntArray) -> FloatArray:
    """Cut each of several storms, laid end to end, into another number of equal parts.

    Rain is uniform within a part. Overlaps are whole numbers, so a dry part stays exactly dry.
    """
    result = np.zeros(new_counts.sum())
    source, target = 0, 0
    for storm in range(old_counts.size):
        old, new = old_counts[storm], new_counts[storm]
        i, j, at = 0, 0, 0
        while i < old:
            edge = min((i + 1) * new, (j + 1) * old)
            result[target + j] += values[source + i] * (edge - at) / new
            at = edge
            if edge == (i + 1) * new:
                i += 1
            if edge == (j + 1) * old:
                j += 1
        source += old
        target += new
    return result
