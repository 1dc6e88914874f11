"""Design depth against duration at one return period, with any uplift for climate change."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import DurationMinutes, Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.design_storms.hyetograph import Hyetograph, Target
from hyeto.hydrology.frequency.table import Depths


class Uplift(Value):
    """A change to the design depth at one duration, to allow for climate change."""

    duration_minutes: DurationMinutes
    percent: Annotated[float, Field(ge=-50, le=200)]


def uplift_percent(uplifts: list[Uplift], duration_minutes: float) -> float:
    """Return the uplift in percent at a duration.

    It is linear in the logarithm of duration between the given uplifts, and constant beyond them.
    """
    if not uplifts:
        return 0.0
    durations, percents = np.array(sorted((u.duration_minutes, u.percent) for u in uplifts)).T
    return float(np.interp(np.log(duration_minutes), np.log(durations), percents))


@dataclass(frozen=True)
class DepthCurve:
    """A table's depths at one return period, with the uplifts applied."""

    table: Depths
    period_years: float
    uplifts: list[Uplift]

    def target(self, duration_minutes: int, step_minutes: int) -> Target:
        """Return the size of the design storm of this duration."""
        percent = uplift_percent(self.uplifts, duration_minutes)
        if (depth_mm := self._depth_mm(duration_minutes)) <= 0:
            raise Refusal(
                f"The table's {self.period_years:g}-year depth is zero.",
                "Ask for a longer return period.",
                field="return_period_years",
            )
        return Target(duration_minutes, step_minutes, depth_mm, self.period_years, percent)

    def nested_minutes(self, target: Target) -> list[int]:
        """Return the table's shorter durations that are whole steps, then the storm's own."""
        step, durations = target.step_minutes, self.table.durations_minutes
        inside = [d for d in durations if d < target.duration_minutes and d % step == 0]
        return [*inside, target.duration_minutes]

    def depths_mm(self, minutes: FloatArray, target: Target) -> FloatArray:
        """Return the design depths in mm at any durations up to the storm's own.

        Below the table's shortest duration, the power law between its first two rows is extended.
        """
        knots = [d for d in self.table.durations_minutes if d < target.duration_minutes]
        knots.append(target.duration_minutes)
        depths = np.array([self._depth_mm(knot) for knot in knots])
        depths = np.minimum(np.maximum.accumulate(depths), target.depth_mm).clip(1e-9)
        logs = np.log(np.maximum(minutes, 1e-300))
        below = np.minimum(logs - np.log(knots[0]), 0) * self._first_exponent()
        values = np.exp(np.interp(logs, np.log(knots), np.log(depths)) + below)
        return np.where(minutes > 0, values, 0)

    def _first_exponent(self) -> float:
        first = self.table.durations_minutes[:2]
        rise = np.log(max(self._depth_mm(first[1]), 1e-9) / max(self._depth_mm(first[0]), 1e-9))
        return float(np.clip(rise / np.log(first[1] / first[0]), 0.2, 1))

    def _depth_mm(self, duration_minutes: int) -> float:
        factor = 1 + uplift_percent(self.uplifts, duration_minutes) / 100
        return self.table.depth_at(duration_minutes, self.period_years) * factor

    def burst_ratios(self, target: Target, storms: list[Hyetograph]) -> dict[int, FloatArray]:
        """For each shorter duration in minutes, divide each storm's heaviest burst by the design
        depth.
        """
        cumulative_mm = np.cumsum([[0, *storm.depth_mm] for storm in storms], axis=1)
        ratios = {}
        for minutes in self.nested_minutes(target)[:-1]:
            steps = minutes // target.step_minutes
            bursts = (cumulative_mm[:, steps:] - cumulative_mm[:, :-steps]).max(axis=1)
            ratios[minutes] = bursts / max(self._depth_mm(minutes), 1e-9)
        return ratios
