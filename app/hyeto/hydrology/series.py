"""A gauge's record: a start, a step and an array of depths."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, ceil_div

MINUTES_PER_DAY = 1440
MINUTES_PER_YEAR = 365.2425 * MINUTES_PER_DAY
EPOCH = datetime(1970, 1, 1)

COMPLETE_SHARE = 0.9
"""A year counts when this share of its steps is observed."""
_RAINY_DAYS_PER_YEAR = 15
"""With this many wet days a year on average, a year without rain is taken to be missing data."""
_MAX_BLANKED_SHARE = 0.25
"""If more of a period than this was blanked, the fault is not that of a few readings."""


def to_datetime(minute: int) -> datetime:
    """Convert minutes since 1 January 1970 to a time on the gauge's clock."""
    return EPOCH + timedelta(minutes=int(minute))


def to_minute(time: datetime) -> int:
    """Convert a time on the gauge's clock to minutes since 1 January 1970."""
    return (time - EPOCH) // timedelta(minutes=1)


def month_index(minutes: IntArray) -> IntArray:
    """Convert minutes since 1 January 1970 to months since January 1970."""
    return minutes.astype("M8[m]").astype("M8[M]").astype(np.int64)


def month_start(months: IntArray) -> IntArray:
    """Return the first minute of each month. This is the inverse of `month_index`."""
    return months.astype("M8[M]").astype("M8[m]").astype(np.int64)


def whole_steps(minutes: list[int], step_minutes: int, field: str) -> IntArray:
    """Convert durations to numbers of steps, and refuse any that is not a whole number of steps.

    `field` names the request's field in the refusal.
    """
    step = spell_duration(step_minutes)
    for duration in minutes:
        if duration < step_minutes:
            raise Refusal(
                f"A duration of {spell_duration(duration)} is shorter than the step of {step}.",
                f"Ask for {step} or more, or use a record with a finer step.",
                field=field,
            )
        if duration % step_minutes:
            raise Refusal(
                f"A duration of {spell_duration(duration)} is not a whole number of {step} steps.",
                f"Ask for a multiple of {step}.",
                field=field,
            )
    return np.array(minutes, dtype=np.int64) // step_minutes


@dataclass(frozen=True)
class WetSteps:
    """A rain series in sparse form: only the steps that have rain."""

    index: IntArray
    """The step numbers, in strictly rising order."""
    depth_mm: FloatArray

    def between(self, first: int, stop: int) -> "WetSteps":
        """Return the wet steps from step `first` up to, but not including, step `stop`."""
        low, high = np.searchsorted(self.index, [first, stop])
        return WetSteps(self.index[low:high], self.depth_mm[low:high])

    def totals_mm(self, edges: IntArray) -> FloatArray:
        """Return the total depth in mm from each step in `edges` up to the next one."""
        cumulative_mm = np.append(0, np.cumsum(self.depth_mm))
        return np.diff(cumulative_mm[np.searchsorted(self.index, edges)])

    def dense(self, first: int, stop: int) -> FloatArray:
        """Return the depth in mm of every step from `first` up to `stop`, wet or dry."""
        part = self.between(first, stop)
        depth_mm = np.zeros(stop - first)
        depth_mm[part.index - first] = part.depth_mm
        return depth_mm


@dataclass(frozen=True)
class Periods:
    """The calendar months or years that a series covers."""

    month: IntArray
    """Each period's first month, counted from January 1970."""
    edges: IntArray
    """Period i holds steps edges[i] up to edges[i + 1], which may lie outside the series."""
    observed_steps: IntArray
    blanked_steps: IntArray

    @property
    def year(self) -> IntArray:
        """The calendar year in which each period starts."""
        return self.month // 12 + 1970

    @property
    def observed_share(self) -> FloatArray:
        """The fraction of each period's steps that is observed, from 0 to 1."""
        return self.observed_steps / np.diff(self.edges)

    @property
    def recorded_share(self) -> FloatArray:
        """The observed share before screening, unless screening blanked much of the period."""
        steps = np.diff(self.edges)
        are_few = self.blanked_steps <= _MAX_BLANKED_SHARE * steps
        return np.asarray((self.observed_steps + self.blanked_steps * are_few) / steps)


@dataclass(frozen=True)
class Series:
    """Rain depths at a fixed step. A missing step is NaN, and is never taken for dry."""

    start_minute: int
    """The start of the first interval, in minutes since 1970 on the gauge's clock."""
    step_minutes: int
    depth_mm: FloatArray
    blanked: IntArray = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    """The steps, in rising order, that were recorded but that screening has made missing. They are
    not gaps of the gauge, so they do not count against their year or the readings beside them."""

    @property
    def end_minute(self) -> int:
        """The end of the last interval, in minutes since 1970."""
        return self.start_minute + self.depth_mm.size * self.step_minutes

    @cached_property
    def wet(self) -> WetSteps:
        """The steps that have rain."""
        index = np.flatnonzero(self.depth_mm > 0)
        return WetSteps(index, self.depth_mm[index])

    @cached_property
    def missing(self) -> IntArray:
        """The numbers of the missing steps."""
        return np.flatnonzero(np.isnan(self.depth_mm))

    @property
    def observed_years(self) -> float:
        """The length of the record in years, without its missing steps."""
        return (self.depth_mm.size - self.missing.size) * self.step_minutes / MINUTES_PER_YEAR

    @cached_property
    def resolution_mm(self) -> float:
        """The gauge's resolution: the first percentile of the wet depths, or 0 if none."""
        if not self.wet.index.size:
            return 0.0
        return float(np.quantile(self.wet.depth_mm, 0.01, method="lower"))

    def minute_of(self, steps: IntArray) -> IntArray:
        """Return the start of each of these steps, in minutes since 1970."""
        return self.start_minute + steps * self.step_minutes

    def unobserved_between(self, first: IntArray, stop: IntArray) -> IntArray:
        """Count the steps from each `first` up to its `stop` that are missing or outside the
        series.
        """
        size = self.depth_mm.size
        inside = np.clip(stop, 0, size) - np.clip(first, 0, size)
        missing = np.searchsorted(self.missing, stop) - np.searchsorted(self.missing, first)
        return np.asarray(stop - first - inside + missing, dtype=np.int64)

    def unrecorded_between(self, first: IntArray, stop: IntArray) -> IntArray:
        """Count as `unobserved_between` does, but without the blanked steps."""
        blanked = np.searchsorted(self.blanked, stop) - np.searchsorted(self.blanked, first)
        return np.asarray(self.unobserved_between(first, stop) - blanked, dtype=np.int64)

    def part(self, first: int, stop: int) -> "Series":
        """Return the steps from `first`, which is not negative, up to but not including `stop`."""
        blanked = self.blanked[(first <= self.blanked) & (self.blanked < stop)] - first
        start_minute = self.start_minute + first * self.step_minutes
        return Series(start_minute, self.step_minutes, self.depth_mm[first:stop], blanked)

    def months(self) -> Periods:
        """Return the calendar months that the series covers."""
        return self._periods(length_months=1, start_month=1)

    def years(self, start_month: int = 1) -> Periods:
        """Return the years that the series covers. Each is named for the year it starts in."""
        return self._periods(length_months=12, start_month=start_month)

    def counted_years(
        self, start_month: int = 1, min_share: float = COMPLETE_SHARE
    ) -> tuple[Periods, BoolArray]:
        """Return the years, and a mask of those that are complete.

        A year is complete if `min_share` of it is recorded, and it is not falsely rainless.
        """
        years = self.years(start_month)
        return years, (years.recorded_share >= min_share) & ~self.falsely_rainless(years)

    def falsely_rainless(self, years: Periods) -> BoolArray:
        """Mark the years without rain in a rainy climate, whose zeros must be missing data."""
        day = self.wet.index * self.step_minutes // MINUTES_PER_DAY
        wet_days = np.count_nonzero(np.diff(day, prepend=-1))
        is_rainy = wet_days >= _RAINY_DAYS_PER_YEAR * max(self.observed_years, 1)
        return np.asarray((np.diff(np.searchsorted(self.wet.index, years.edges)) == 0) & is_rainy)

    def _periods(self, length_months: int, start_month: int) -> Periods:
        first, last = month_index(
            np.array([self.start_minute, self.end_minute - self.step_minutes])
        )
        first -= (first - start_month + 1) % length_months
        months = np.arange(first, last + length_months + 1, length_months)
        edges = ceil_div(month_start(months) - self.start_minute, self.step_minutes)
        observed = np.diff(edges) - self.unobserved_between(edges[:-1], edges[1:])
        return Periods(months[:-1], edges, observed, np.diff(np.searchsorted(self.blanked, edges)))
