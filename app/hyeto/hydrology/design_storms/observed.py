"""Observed storms, scaled to a design depth."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.patterns.bursts import Burst
from hyeto.hydrology.series import to_datetime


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
