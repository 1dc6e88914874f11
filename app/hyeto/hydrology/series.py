"""A gauge's record: a start, a step and an array of depths."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray

MINUTES_PER_DAY = 1440
MINUTES_PER_YEAR = 365.2425 * MINUTES_PER_DAY
EPOCH = datetime(1970, 1, 1)

COMPLETE_SHARE = 0.9
"""A year counts when this share of its steps is observed."""
_RAINY_DAYS_PER_YEAR = 15


def to_datetime(minute: int) -> datetime:
    return EPOCH + timedelta(minutes=int(minute))


def to_minute(time: datetime) -> int:
    return (time - EPOCH) // timedelta(minutes=1)


def month_index(minutes: IntArray) -> IntArray:
    """Months since January 1970, of times in minutes since then."""
    return minutes.astype("M8[m]").astype("M8[M]").astype(np.int64)


def month_start(months: IntArray) -> IntArray:
    """The inverse of `month_index`, at each month's first minute."""
    return months.astype("M8[M]").astype("M8[m]").astype(np.int64)


def whole_steps(minutes: list[int], step_minutes: int, field: str) -> IntArray:
    """Durations as numbers of steps; one that the steps cannot measure is refused."""
    step = spell_duration(step_minutes)
    for each in minutes:
        if each < step_minutes:
            raise Refusal(
                f"A duration of {spell_duration(each)} is shorter than the step of {step}.",
                f"Ask for {step} or more, or use a record with a finer step.",
                field=field,
            )
        if each % step_minutes:
            raise Refusal(
                f"A duration of {spell_duration(each)} is not a whole number of {step} steps.",
                f"Ask for a multiple of {step}.",
                field=field,
            )
    return np.array(minutes, dtype=np.int64) // step_minutes


@dataclass(frozen=True)
class WetSteps:
    """Rain without its dry steps."""

    index: IntArray
    """Step numbers, strictly rising."""
    depth_mm: FloatArray

    def between(self, first: int, stop: int) -> "WetSteps":
        low, high = np.searchsorted(self.index, [first, stop])
        return WetSteps(self.index[low:high], self.depth_mm[low:high])

    def totals_mm(self, edges: IntArray) -> FloatArray:
        """The depth from each step of `edges` up to the next."""
        fallen = np.append(0, np.cumsum(self.depth_mm))
        return np.diff(fallen[np.searchsorted(self.index, edges)])

    def dense(self, first: int, stop: int) -> FloatArray:
        """Every step from `first` up to `stop`."""
        part = self.between(first, stop)
        depth_mm = np.zeros(stop - first)
        depth_mm[part.index - first] = part.depth_mm
        return depth_mm


@dataclass(frozen=True)
class Periods:
    """Calendar months or years, laid over a series."""

    month: IntArray
    """Each period's first month, counted from January 1970."""
    edges: IntArray
    """Period i holds steps edges[i] up to edges[i + 1], which may lie outside the series."""
    observed_steps: IntArray

    @property
    def year(self) -> IntArray:
        return self.month // 12 + 1970

    @property
    def observed_share(self) -> FloatArray:
        return self.observed_steps / np.diff(self.edges)


@dataclass(frozen=True)
class Series:
    """Rain depths at a fixed step. A missing step is NaN, and is never taken for dry."""

    start_minute: int
    """The start of the first interval, in minutes since 1970 on the gauge's clock."""
    step_minutes: int
    depth_mm: FloatArray

    @property
    def end_minute(self) -> int:
        return self.start_minute + self.depth_mm.size * self.step_minutes

    @cached_property
    def wet(self) -> WetSteps:
        index = np.flatnonzero(self.depth_mm > 0)
        return WetSteps(index, self.depth_mm[index])

    @cached_property
    def missing(self) -> IntArray:
        """The numbers of the missing steps."""
        return np.flatnonzero(np.isnan(self.depth_mm))

    @property
    def observed_years(self) -> float:
        return (self.depth_mm.size - self.missing.size) * self.step_minutes / MINUTES_PER_YEAR

    @cached_property
    def resolution_mm(self) -> float:
        """The smallest depth that the gauge commonly reports; zero if it never rained."""
        if not self.wet.index.size:
            return 0.0
        return float(np.quantile(self.wet.depth_mm, 0.01, method="lower"))

    def minute_of(self, steps: IntArray) -> IntArray:
        return self.start_minute + steps * self.step_minutes

    def unobserved_between(self, first: IntArray, stop: IntArray) -> IntArray:
        """How many steps of each span are missing or lie outside the series."""
        size = self.depth_mm.size
        inside = np.clip(stop, 0, size) - np.clip(first, 0, size)
        missing = np.searchsorted(self.missing, stop) - np.searchsorted(self.missing, first)
        return np.asarray(stop - first - inside + missing, dtype=np.int64)

    def months(self) -> Periods:
        return self._periods(length_months=1, start_month=1)

    def years(self, start_month: int = 1) -> Periods:
        """Calendar years, or water years that are named for the year in which they start."""
        return self._periods(length_months=12, start_month=start_month)

    def counted_years(self, start_month: int = 1) -> tuple[Periods, BoolArray]:
        """The years, and which of them count.

        Besides an incomplete year, a rainless one does not count where most years have plenty of
        rain: its zeros are missing data.
        """
        years = self.years(start_month)
        complete = years.observed_share >= COMPLETE_SHARE
        wet_days = np.unique(self.wet.index * self.step_minutes // MINUTES_PER_DAY)
        wet = np.diff(np.searchsorted(self.wet.index, years.edges)) > 0
        rainy = wet_days.size >= _RAINY_DAYS_PER_YEAR * max(self.observed_years, 1)
        return years, complete & (wet | (not rainy))

    def _periods(self, length_months: int, start_month: int) -> Periods:
        first, last = month_index(
            np.array([self.start_minute, self.end_minute - self.step_minutes])
        )
        first -= (first - start_month + 1) % length_months
        months = np.arange(first, last + length_months + 1, length_months)
        edges = -((self.start_minute - month_start(months)) // self.step_minutes)
        observed = np.diff(edges) - self.unobserved_between(edges[:-1], edges[1:])
        return Periods(months[:-1], edges, observed)
