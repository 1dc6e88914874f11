"""Dimensionless storm shapes: the share of the depth in each equal part of the duration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, compiled
from hyeto.hydrology.events.separation import Events

MIN_STEPS = 3
"""A storm with fewer steps is too short to have a shape."""


@dataclass(frozen=True)
class Shapes:
    """The storms that can be classified, from one gauge or many."""

    ordinates: FloatArray
    """The share of the depth in each part (P in the papers), as [storm][part]. Rows sum to one."""
    resolution_share: FloatArray
    """The ordinate that the gauge's smallest reading would give each storm."""
    duration_minutes: IntArray
    depth_mm: FloatArray
    month: IntArray
    """The month in which each storm starts, counted from January 1970."""
    incomplete_count: int
    """The number of storms that were left out because they touch missing data."""
    short_count: int
    """The number of complete storms that were left out because they are too short."""


def has_shape(events: Events) -> BoolArray:
    """Return whether each event is complete and long enough to be classified."""
    return ~events.touches_missing & (events.steps >= MIN_STEPS)


def storm_shapes(events: Events, parts: int) -> Shapes:
    """Return the shapes of the events that have one, each cut into `parts` equal parts."""
    kept = events[has_shape(events)]
    ordinates = rebin(kept.rain_mm, kept.steps, np.full(len(kept), parts)).reshape(-1, parts)
    step_fraction = np.minimum(kept.steps / parts, 1)
    return Shapes(
        ordinates=ordinates / ordinates.sum(axis=1, keepdims=True),
        resolution_share=events.series.resolution_mm / kept.depth_mm * step_fraction,
        duration_minutes=kept.duration_minutes,
        depth_mm=kept.depth_mm,
        month=kept.month,
        incomplete_count=int(events.touches_missing.sum()),
        short_count=len(events.complete) - len(kept),
    )


def join_shapes(gauges: Sequence[Shapes]) -> Shapes:
    """Return the storms of several gauges as one set, in the order of the gauges."""
    return Shapes(
        ordinates=np.concatenate([gauge.ordinates for gauge in gauges]),
        resolution_share=np.concatenate([gauge.resolution_share for gauge in gauges]),
        duration_minutes=np.concatenate([gauge.duration_minutes for gauge in gauges]),
        depth_mm=np.concatenate([gauge.depth_mm for gauge in gauges]),
        month=np.concatenate([gauge.month for gauge in gauges]),
        incomplete_count=sum(gauge.incomplete_count for gauge in gauges),
        short_count=sum(gauge.short_count for gauge in gauges),
    )


@compiled
def rebin(values: FloatArray, old_counts: IntArray, new_counts: IntArray) -> FloatArray:
    """Cut each of several storms, laid end to end, into another number of equal parts.

    Storm k has `old_counts[k]` parts in `values`, and `new_counts[k]` parts in the result, with
    the same total. Rain is uniform within a part. Time is counted in units of 1 / (old * new) of
    the duration, so that overlaps are whole numbers and a dry part stays exactly dry.
    """
    result = np.zeros(new_counts.sum())
    source, target = 0, 0
    for storm in range(old_counts.size):
        old, new = old_counts[storm], new_counts[storm]
        i, j, position = 0, 0, 0
        while i < old:
            edge = min((i + 1) * new, (j + 1) * old)
            result[target + j] += values[source + i] * (edge - position) / new
            position = edge
            if edge == (i + 1) * new:
                i += 1
            if edge == (j + 1) * old:
                j += 1
        source += old
        target += new
    return result
