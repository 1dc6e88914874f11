"""A hyetograph whose steps add up exactly to its depth."""

import math

import numpy as np

from hyeto.hydrology.patterns.shapes import rebin
from hyeto.hydrology.values import FloatArray, Value

_USUAL_STEPS_MINUTES = [1440, 720, 360, 180, 120, 60, 30, 15, 10, 5, 2, 1]


class Hyetograph(Value):
    name: str
    """Its pattern, or what else gave it its shape."""
    depth_mm: list[float]


def usual_step(duration_minutes: int, record_step_minutes: int | None) -> int:
    """The record's own step if that gives 12 steps or more; or else the longest usual one."""
    steps = [record_step_minutes or 60, *_USUAL_STEPS_MINUTES]
    return next((s for s in steps if duration_minutes % s == 0 and duration_minutes >= 12 * s), 1)


def spread_depth(shares: FloatArray, depth_mm: float, steps: int) -> list[float]:
    """Spread a depth over equal steps, in proportion to shares of any number of equal parts.

    Each value is a whole multiple of the depth's last binary digit, so no sum of them rounds.
    """
    total = np.cumsum(rebin(shares, np.array([shares.size]), np.array([steps])))
    unit = math.ulp(depth_mm)
    fallen = np.rint(total / total[-1] * depth_mm / unit) * unit
    return [float(each) for each in np.diff(fallen, prepend=0)]
