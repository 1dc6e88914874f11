"""Observed storms, scaled to a design depth."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.series import Series, to_datetime
from hyeto.hydrology.windows import storm_peaks

_KEPT_PER_YEAR = 5


@dataclass(frozen=True)
class Burst:
    """A window of heavy rain in a record, with the depth of each of its steps."""

    start_minute: int
    depth_mm: FloatArray


def heaviest_bursts(series: Series, duration_minutes: int) -> list[Burst]:
    """Return the deepest windows of this duration, about five for each year, deepest first.

    The windows are at least a day apart, and have no missing step.
    """
    steps = max(round(duration_minutes / series.step_minutes), 1)
    ((first, depth_mm),) = storm_peaks(series.depth_mm, series.step_minutes, [steps])
    complete = series.unobserved_between(first, first + steps) == 0
    first = first[complete][np.argsort(-depth_mm[complete], kind="stable")]
    return [
        Burst(int(series.minute_of(start)), series.depth_mm[start : start + steps].copy())
        for start in first[: int(_KEPT_PER_YEAR * series.observed_years) + 1]
    ]


def scaled_storms(bursts: list[Burst], target: Target, count: int) -> list[Hyetograph]:
    """Return the `count` bursts that need the least scaling, each scaled to the target's depth."""
    if len(bursts) < count:
        raise Refusal(
            f"The record has only {len(bursts)} heavy {spell_duration(target.duration_minutes)} "
            "storms without gaps.",
            "Ask for fewer, or use a longer record.",
            field="count",
        )
    scales = target.depth_mm / np.array([burst.depth_mm.sum() for burst in bursts])
    storms = []
    for number in np.argsort(np.abs(np.log(scales)), kind="stable")[:count]:
        start, depth_mm = to_datetime(bursts[number].start_minute), bursts[number].depth_mm
        name, scale = f"observed {start:%Y-%m-%d}", scales[number]
        storms.append(target.shaped(name, depth_mm, observed_start=start, observed_scale=scale))
    return storms
