"""Design depth against duration at one return period, with any uplift for climate change."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import DurationMinutes, Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.frequency.table import Depths

_WEAK_BURST = 0.7
_EMBEDDED_BURST = 1.1


class Uplift(Value):
    duration_minutes: DurationMinutes
    percent: Annotated[float, Field(ge=-50, le=200)]


def uplift_percent(uplifts: list[Uplift], duration_minutes: float) -> float:
    """Linear in the logarithm of duration between those given, and constant beyond them."""
    if not uplifts:
        return 0.0
    durations, percents = np.array(sorted((u.duration_minutes, u.percent) for u in uplifts)).T
    return float(np.interp(np.log(duration_minutes), np.log(durations), percents))


@dataclass(frozen=True)
class DepthCurve:
    table: Depths
    period_years: float
    uplifts: list[Uplift]

    def target(self, duration_minutes: int, step_minutes: int) -> Target:
        percent = uplift_percent(self.uplifts, duration_minutes)
        if (depth_mm := self._at(duration_minutes)) <= 0:
            raise Refusal(
                f"The table's {self.period_years:g}-year depth is zero.",
                "Ask for a longer return period.",
                field="return_period_years",
            )
        return Target(duration_minutes, step_minutes, depth_mm, self.period_years, percent)

    def nested_minutes(self, target: Target) -> list[int]:
        """The table's durations that are whole steps within the storm, and the storm's own."""
        inside = [
            each
            for each in self.table.durations_minutes
            if each < target.duration_minutes and each % target.step_minutes == 0
        ]
        return [*inside, target.duration_minutes]

    def depths_mm(self, minutes: FloatArray, target: Target) -> FloatArray:
        """At any times up to the storm's duration. Below the table, its first power law goes on."""
        knots = [each for each in self.table.durations_minutes if each < target.duration_minutes]
        knots.append(target.duration_minutes)
        depths = np.array([self._at(each) for each in knots])
        depths = np.minimum(np.maximum.accumulate(depths), target.depth_mm).clip(1e-9)
        logs = np.log(np.maximum(minutes, 1e-300))
        below = np.minimum(logs - np.log(knots[0]), 0) * self._first_exponent()
        values = np.exp(np.interp(logs, np.log(knots), np.log(depths)) + below)
        return np.where(minutes > 0, values, 0)

    def _first_exponent(self) -> float:
        first = self.table.durations_minutes[:2]
        rise = np.log(max(self._at(first[1]), 1e-9) / max(self._at(first[0]), 1e-9))
        return float(np.clip(rise / np.log(first[1] / first[0]), 0.2, 1))

    def _at(self, duration_minutes: int) -> float:
        factor = 1 + uplift_percent(self.uplifts, duration_minutes) / 100
        return self.table.depth_at(duration_minutes, self.period_years) * factor

    def burst_ratios(self, target: Target, storms: list[Hyetograph]) -> dict[int, FloatArray]:
        """Each storm's heaviest burst over the design depth, at each shorter duration."""
        fallen = np.cumsum([[0, *storm.depth_mm] for storm in storms], axis=1)
        ratios = {}
        for minutes in self.nested_minutes(target)[:-1]:
            steps = minutes // target.step_minutes
            bursts = (fallen[:, steps:] - fallen[:, :-steps]).max(axis=1)
            ratios[minutes] = bursts / max(self._at(minutes), 1e-9)
        return ratios


def burst_warnings(ratios: list[dict[int, FloatArray]]) -> list[ResultWarning]:
    """A storm has its return period at its own duration only."""
    warnings = []
    weak = [(float(np.median(r)), minutes) for each in ratios for minutes, r in each.items()]
    if weak and min(weak)[0] < _WEAK_BURST:
        share, minutes = min(weak)
        message = (
            f"A storm's heaviest {spell_duration(minutes)} holds as little as {share:.0%} of the "
            "table's depth. For a catchment that responds so fast, also run shorter storms, or "
            "use the alternating_block shape."
        )
        warnings.append(ResultWarning(code="weak_bursts", message=message))
    strong = [(float(r.max()), minutes) for each in ratios for minutes, r in each.items()]
    if strong and max(strong)[0] > _EMBEDDED_BURST:
        share, minutes = max(strong)
        message = (
            f"A storm holds a {spell_duration(minutes)} burst of {share:.0%} of the table's depth, "
            "which is rarer than its return period."
        )
        warnings.append(ResultWarning(code="embedded_bursts", message=message))
    return warnings
