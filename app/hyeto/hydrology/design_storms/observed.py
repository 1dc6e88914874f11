"""Observed storms, scaled to a design depth."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.peaks import storm_peaks
from hyeto.hydrology.series import Series, to_datetime

_KEPT_PER_YEAR = 5
_FAR_SCALE = 2


@dataclass(frozen=True)
class Burst:
    start_minute: int
    depth_mm: FloatArray


def heaviest_bursts(series: Series, duration_minutes: int) -> list[Burst]:
    """The heaviest windows of the duration, a day apart and with no missing step."""
    steps = max(round(duration_minutes / series.step_minutes), 1)
    ((first, depth_mm),) = storm_peaks(series.depth_mm, series.step_minutes, [steps])
    whole = series.unobserved_between(first, first + steps) == 0
    first = first[whole][np.argsort(-depth_mm[whole], kind="stable")]
    return [
        Burst(int(series.minute_of(each)), series.depth_mm[each : each + steps].copy())
        for each in first[: int(_KEPT_PER_YEAR * series.observed_years) + 1]
    ]


def scaled_storms(bursts: list[Burst], target: Target, count: int) -> list[Hyetograph]:
    """Those that need the least scaling come first."""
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
        start = to_datetime(bursts[number].start_minute)
        storms.append(
            target.shaped(
                f"observed {start:%Y-%m-%d}",
                bursts[number].depth_mm,
                observed_start=start,
                observed_scale=scales[number],
            )
        )
    return storms


def scale_warnings(storms: list[Hyetograph]) -> list[ResultWarning]:
    scale = max(storm.observed_scale or 1 for storm in storms)
    if scale <= _FAR_SCALE:
        return []
    message = f"An observed storm was multiplied by {scale:.1f}, which may overstate its bursts."
    return [ResultWarning(code="far_scaling", message=message)]
