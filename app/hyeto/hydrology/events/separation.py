"""Cutting a record into storms at dry spells."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.series import Series, month_index
from hyeto.hydrology.windows import steps_of, window_maxima

_ROUNDING_MM = 1e-7


class Criteria(Value):
    """What separates storms, and which of them are events."""

    dry_gap_minutes: int
    min_depth_mm: float | None
    min_peak_mm_per_hour: float | None
    peak_window_minutes: int
    combine: Literal["and", "or"]
    min_duration_minutes: int
    strict: bool


@dataclass(frozen=True)
class Events:
    """Storms of one series, in order of time. Each begins and ends with a wet step."""

    series: Series
    first: IntArray
    stop: IntArray
    touches_missing: BoolArray
    """The storm may go on into steps that were not observed."""

    def __len__(self) -> int:
        return self.first.size

    def __getitem__(self, keep: BoolArray | IntArray) -> "Events":
        return replace(
            self,
            first=self.first[keep],
            stop=self.stop[keep],
            touches_missing=self.touches_missing[keep],
        )

    @property
    def complete(self) -> "Events":
        return self[~self.touches_missing]

    @property
    def steps(self) -> IntArray:
        return self.stop - self.first

    @property
    def duration_minutes(self) -> IntArray:
        return self.steps * self.series.step_minutes

    @property
    def month(self) -> IntArray:
        """The month of each start, counted from January 1970."""
        return month_index(self.series.minute_of(self.first))

    @cached_property
    def depth_mm(self) -> FloatArray:
        return self.maxima(np.array([self.series.depth_mm.size]))[:, 0]

    @property
    def rain_mm(self) -> FloatArray:
        """The depths of every storm's steps, end to end."""
        return self.series.depth_mm[steps_of(self.first, self.steps)]

    @property
    def inter_event_minutes(self) -> FloatArray:
        """From each end to the next start; NaN for the last, and where steps are missing."""
        minutes = np.full(len(self), np.nan)
        seen = self.series.unobserved_between(self.stop[:-1], self.first[1:]) == 0
        minutes[:-1][seen] = (self.first[1:] - self.stop[:-1])[seen] * self.series.step_minutes
        return minutes

    def maxima(self, widths: IntArray) -> FloatArray:
        """The largest depth in each number of steps, as [storm][width]."""
        return window_maxima(self.series.wet, self.first, self.stop, widths)[0]

    def peak_mm_per_hour(self, window_minutes: int) -> FloatArray:
        """The largest mean intensity over the window, rounded up to whole steps."""
        width = -(-window_minutes // self.series.step_minutes)
        return self.maxima(np.array([width]))[:, 0] * (60 / (width * self.series.step_minutes))


def separate(series: Series, dry_gap_minutes: int, *, strict: bool = False) -> Events:
    """Every storm, however small. A dry spell of the gap ends one; if `strict`, a longer one."""
    gap = -(-(dry_gap_minutes + strict) // series.step_minutes)
    index = series.wet.index
    breaks = np.flatnonzero(np.diff(index) > gap)
    first = np.concatenate([index[:1], index[breaks + 1]])
    stop = np.concatenate([index[breaks], index[-1:]]) + 1
    return Events(series, first, stop, series.unobserved_between(first - gap, stop + gap) > 0)


def find_events(series: Series, criteria: Criteria) -> Events:
    storms = separate(series, criteria.dry_gap_minutes, strict=criteria.strict)
    margin = _ROUNDING_MM if criteria.strict else -_ROUNDING_MM
    tests = []
    if criteria.min_depth_mm is not None:
        tests.append(storms.depth_mm > criteria.min_depth_mm + margin)
    if criteria.min_peak_mm_per_hour is not None:
        peak = storms.peak_mm_per_hour(criteria.peak_window_minutes)
        tests.append(peak > criteria.min_peak_mm_per_hour + margin)
    keep = storms.duration_minutes >= criteria.min_duration_minutes
    if tests:
        keep &= np.all(tests, axis=0) if criteria.combine == "and" else np.any(tests, axis=0)
    return storms[keep]
