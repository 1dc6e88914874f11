"""Cutting a record into storms at dry spells, and selecting the storms that count as events."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, ceil_div
from hyeto.hydrology.series import Series, month_index
from hyeto.hydrology.windows import steps_of, window_maxima

_ROUNDING_MM = 1e-7
"""A depth this close to a threshold counts as equal to it."""


class EventCriteria(Value):
    """The dry gap that separates storms, and the thresholds that make a storm an event."""

    dry_gap_minutes: int
    """The dry spell that separates storms."""
    min_depth_mm: float | None
    """The depth that makes a storm an event."""
    min_peak_mm_per_hour: float | None
    """The peak intensity that makes a storm an event."""
    peak_window_minutes: int
    """The peak is the largest mean intensity over this window."""
    combine: Literal["and", "or"]
    """Whether a storm must pass both the depth and the peak threshold, or only one of them."""
    min_duration_minutes: int
    """The shortest storm that counts as an event."""
    strict: bool
    """If true, the gap, depth and peak must be exceeded, not just reached."""


@dataclass(frozen=True)
class Events:
    """Storms of one series, in order of time. Each begins and ends with a wet step."""

    series: Series
    first: IntArray
    """The number of each storm's first step in the series."""
    stop: IntArray
    """The number of the step after each storm's last."""
    touches_missing: BoolArray
    """Whether each storm may continue into steps that were not observed."""

    def __len__(self) -> int:
        return self.first.size

    def __getitem__(self, keep: BoolArray | IntArray) -> "Events":
        return Events(self.series, self.first[keep], self.stop[keep], self.touches_missing[keep])

    @property
    def complete(self) -> "Events":
        """The storms that do not touch missing data."""
        return self[~self.touches_missing]

    @property
    def steps(self) -> IntArray:
        """The length of each storm, in steps."""
        return self.stop - self.first

    @property
    def duration_minutes(self) -> IntArray:
        """The time from the start of each storm's first wet step to the end of its last."""
        return self.steps * self.series.step_minutes

    @property
    def month(self) -> IntArray:
        """The month in which each storm starts, counted from January 1970."""
        return month_index(self.series.minute_of(self.first))

    @cached_property
    def depth_mm(self) -> FloatArray:
        """The total depth of each storm."""
        return self.maxima(np.array([self.series.depth_mm.size]))[:, 0]

    @property
    def rain_mm(self) -> FloatArray:
        """The depth in every step of every storm, with the storms laid end to end."""
        return self.series.depth_mm[steps_of(self.first, self.steps)]

    @property
    def inter_event_minutes(self) -> FloatArray:
        """The time from the end of each storm to the start of the next.

        It is NaN for the last storm, and where steps are missing between the two storms.
        """
        minutes = np.full(len(self), np.nan)
        seen = self.series.unobserved_between(self.stop[:-1], self.first[1:]) == 0
        minutes[:-1][seen] = (self.first[1:] - self.stop[:-1])[seen] * self.series.step_minutes
        return minutes

    def maxima(self, widths: IntArray) -> FloatArray:
        """Return the largest depth in mm in windows of `widths` steps, as [storm][width]."""
        return window_maxima(self.series.wet, self.first, self.stop, widths)[0]

    def peak_mm_per_hour(self, window_minutes: int) -> FloatArray:
        """Return each storm's largest mean intensity over a window, rounded up to whole steps."""
        width = ceil_div(window_minutes, self.series.step_minutes)
        return self.maxima(np.array([width]))[:, 0] * (60 / (width * self.series.step_minutes))


def split_wet_steps(series: Series, ends_storm: BoolArray, gap_steps: int) -> Events:
    """Return the storms that result from cutting a series after the marked wet steps.

    `ends_storm` has one flag for each wet step but the last. A storm touches missing data if a
    step within `gap_steps` of it was not observed.
    """
    index, breaks = series.wet.index, np.flatnonzero(ends_storm)
    first = np.concatenate([index[:1], index[breaks + 1]])
    stop = np.concatenate([index[breaks], index[-1:]]) + 1
    unobserved = series.unobserved_between(first - gap_steps, stop + gap_steps)
    return Events(series, first, stop, unobserved > 0)


def separate(series: Series, dry_gap_minutes: int, *, strict: bool = False) -> Events:
    """Return every storm of a series, however small.

    A dry spell of at least `dry_gap_minutes` ends a storm. If `strict`, it must be longer.
    """
    gap_steps = ceil_div(dry_gap_minutes + 1 if strict else dry_gap_minutes, series.step_minutes)
    return split_wet_steps(series, np.diff(series.wet.index) > gap_steps, gap_steps)


def find_events(series: Series, criteria: EventCriteria) -> Events:
    """Return the storms that meet the criteria for duration, depth and peak intensity."""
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
