"""A design storm's required size, and a hyetograph that adds up to exactly that depth."""

import math
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.patterns.shapes import rebin


class Hyetograph(Value):
    """One design storm: its depth in each step, and where its shape came from."""

    name: str
    """This names the pattern, or whatever else gave the storm its shape."""
    duration_minutes: int
    """The storm's duration."""
    return_period_years: float | None
    """The storm's return period. It may be null if the depth was given."""
    total_mm: float
    """The total depth includes any uplift, and any factors for area and climate."""
    uplift_percent: float
    """The uplift that the total depth includes."""
    probability: float | None = None
    """The probability of the storm's pattern or quartile, among the gauge's storms of this size."""
    observed_start: LocalTime | None = None
    """When the observed storm that gave the shape began, if one did."""
    observed_scale: float | None = None
    """The observed storm's depths were multiplied by this factor."""
    pre_burst_mm: float | None = None
    """The rain before this burst, by the ARR Data Hub. It is not among the storm's depths: runoff
    takes it off the initial loss."""
    depth_mm: list[float]
    """The depth in each step, from the start of the storm."""


@dataclass(frozen=True)
class Target:
    """The duration, step and total depth that a design storm must have."""

    duration_minutes: int
    step_minutes: int
    depth_mm: float
    return_period_years: float | None = None
    uplift_percent: float = 0

    @property
    def steps(self) -> int:
        """The number of steps in the storm."""
        return self.duration_minutes // self.step_minutes

    def shaped(self, name: str, shares: FloatArray, **origin: float | datetime) -> Hyetograph:
        """Return a hyetograph of this size, with rain in proportion to `shares` of equal times.

        `origin` sets the hyetograph's optional fields, which say where the shape came from.
        """
        return Hyetograph(
            name=name,
            duration_minutes=self.duration_minutes,
            return_period_years=self.return_period_years,
            total_mm=self.depth_mm,
            uplift_percent=self.uplift_percent,
            depth_mm=spread_depth(shares, self.depth_mm, self.steps),
            **origin,
        )


def spread_depth(shares: FloatArray, depth_mm: float, steps: int) -> list[float]:
    """Spread a depth in mm over equal steps, in proportion to `shares` of any number of equal
    parts.

    Each value is a whole multiple of the depth's last binary digit, so the values add up to the
    depth exactly, in any order.
    """
    total = np.cumsum(rebin(shares, np.array([shares.size]), np.array([steps])))
    unit = math.ulp(depth_mm)
    cumulative_mm = np.rint(total / total[-1] * depth_mm / unit) * unit
    return [float(depth) for depth in np.diff(cumulative_mm, prepend=0)]


def heaviest_windows(depths: FloatArray, widths: FloatArray) -> FloatArray:
    """Return the most rain in a window of each width, as [storm][width], from [storm][step].

    A width is in steps, and need not be whole. Rain is steady within a step, so the heaviest
    window begins or ends at the edge of a step.
    """
    padded = np.zeros((depths.shape[1] + 2, len(depths)))
    padded[1:-1] = depths.T  # With the storms along the rows, NumPy finds their maxima faster.
    mass = padded[:-1].cumsum(axis=0)
    result = np.empty((len(depths), widths.size))
    for column, width in enumerate(np.minimum(widths, depths.shape[1])):
        whole = int(width)
        sums = mass[whole:] - mass[: len(mass) - whole]
        if width > whole:
            sums += (width - whole) * np.maximum(padded[: len(sums)], padded[whole + 1 :])
        result[:, column] = sums.max(axis=0)
    return result
