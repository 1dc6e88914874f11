"""Bursts: a record's wettest windows of one duration, as storms to classify.

A whole event begins and ends with rain, whatever its length. A design storm stands for the wettest
window of its duration, which may be a part of a long event, or hold a short one and dry time.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.patterns.generator import MAX_ORDINATES
from hyeto.hydrology.patterns.shapes import Shapes, rebin
from hyeto.hydrology.series import Series, month_index
from hyeto.hydrology.windows import storm_peaks

_KEPT_PER_YEAR = 5
_CLASSIFIED_PER_YEAR = 2
_MIN_CLASSIFIED = 60
_USUAL_ORDINATES = range(24, 7, -1)


@dataclass(frozen=True)
class Burst:
    """A window of heavy rain in a record, with the depth of each of its steps."""

    start_minute: int
    depth_mm: FloatArray
    resolution_mm: float
    """The smallest reading of the gauge."""


def heaviest_bursts(series: Series, duration_minutes: int) -> list[Burst]:
    """Return the deepest windows of this duration, about five for each year, deepest first.

    The windows are at least a day apart, and have no missing step.
    """
    steps = max(round(duration_minutes / series.step_minutes), 1)
    ((first, depth_mm),) = storm_peaks(series.depth_mm, series.step_minutes, [steps])
    complete = series.unobserved_between(first, first + steps) == 0
    first = first[complete][np.argsort(-depth_mm[complete], kind="stable")]
    return [
        Burst(
            int(series.minute_of(start)),
            series.depth_mm[start : start + steps].copy(),
            series.resolution_mm,
        )
        for start in first[: int(_KEPT_PER_YEAR * series.observed_years) + 1]
    ]


def bursts_to_classify(series: Series, duration_minutes: int) -> list[Burst]:
    """Return the two deepest bursts for each year, or up to 60 of a short record, in time order."""
    count = max(round(_CLASSIFIED_PER_YEAR * series.observed_years), _MIN_CLASSIFIED)
    bursts = heaviest_bursts(series, duration_minutes)[:count]
    return sorted(bursts, key=lambda burst: burst.start_minute)


def burst_ordinates(steps: int) -> int:
    """Return a number of equal parts for bursts of so many steps.

    A part that splits a step would blur the peaks, so the number divides the steps if it can.
    """
    if steps < 3:
        return 4
    unblurred = steps if steps <= MAX_ORDINATES else _USUAL_ORDINATES[0]
    return next((parts for parts in _USUAL_ORDINATES if steps % parts == 0), unblurred)


def burst_shares(bursts: Sequence[Burst], parts: int) -> FloatArray:
    """Return the share of each burst's depth in each of its equal parts, as [burst][part]."""
    steps = np.array([burst.depth_mm.size for burst in bursts], dtype=np.int64)
    rain_mm = np.concatenate([np.empty(0), *(burst.depth_mm for burst in bursts)])
    depths_mm = rebin(rain_mm, steps, np.full(len(bursts), parts)).reshape(-1, parts)
    return np.asarray(depths_mm / depths_mm.sum(axis=1, keepdims=True))


def burst_shapes(bursts: Sequence[Burst], duration_minutes: int, parts: int) -> Shapes:
    """Return the bursts as storms to classify, each cut into `parts` equal parts."""
    depth_mm = np.array([burst.depth_mm.sum() for burst in bursts])
    smallest_mm = np.array([b.resolution_mm * min(b.depth_mm.size / parts, 1) for b in bursts])
    return Shapes(
        ordinates=burst_shares(bursts, parts),
        resolution_share=smallest_mm / depth_mm,
        duration_minutes=np.full(len(bursts), duration_minutes),
        depth_mm=depth_mm,
        month=month_index(np.array([burst.start_minute for burst in bursts], dtype=np.int64)),
        incomplete_count=0,
        short_count=0,
    )
