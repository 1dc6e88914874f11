"""A design storm: what is asked for, and a hyetograph that adds up exactly to it."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.patterns.shapes import rebin
from hyeto.hydrology.series import MINUTES_PER_DAY

_USUAL_STEPS_MINUTES = [1440, 720, 360, 180, 120, 60, 30, 15, 10, 5, 2, 1]


class Hyetograph(Value):
    name: str
    """Its pattern, or what else gave it its shape."""
    duration_minutes: int
    return_period_years: float | None
    total_mm: float
    """With any uplift."""
    uplift_percent: float
    probability: float | None = None
    """Of its pattern or quartile, among the gauge's storms of this size."""
    observed_start: LocalTime | None = None
    observed_scale: float | None = None
    """What the observed storm was multiplied by."""
    depth_mm: list[float]


@dataclass(frozen=True)
class Target:
    duration_minutes: int
    step_minutes: int
    depth_mm: float
    return_period_years: float | None = None
    uplift_percent: float = 0

    @property
    def steps(self) -> int:
        return self.duration_minutes // self.step_minutes

    def shaped(self, name: str, shares: FloatArray, **origin: float | datetime) -> Hyetograph:
        return Hyetograph(
            name=name,
            duration_minutes=self.duration_minutes,
            return_period_years=self.return_period_years,
            total_mm=self.depth_mm,
            uplift_percent=self.uplift_percent,
            depth_mm=spread_depth(shares, self.depth_mm, self.steps),
            **origin,
        )


def usual_step(durations_minutes: list[int], source_step_minutes: int | None) -> int:
    """The source's own step if that gives 12 steps, or three days; or else a usual one."""
    common, shortest = math.gcd(*durations_minutes), min(durations_minutes)
    if source_step_minutes == MINUTES_PER_DAY and common % MINUTES_PER_DAY == 0 and shortest > 2880:
        return MINUTES_PER_DAY
    steps = [source_step_minutes or 60, *_USUAL_STEPS_MINUTES]
    return next((step for step in steps if common % step == 0 and shortest >= 12 * step), 1)


def spread_depth(shares: FloatArray, depth_mm: float, steps: int) -> list[float]:
    """Spread a depth over equal steps, in proportion to shares of any number of equal parts.

    Each value is a whole multiple of the depth's last binary digit, so no sum of them rounds.
    """
    total = np.cumsum(rebin(shares, np.array([shares.size]), np.array([steps])))
    unit = math.ulp(depth_mm)
    fallen = np.rint(total / total[-1] * depth_mm / unit) * unit
    return [float(each) for each in np.diff(fallen, prepend=0)]
