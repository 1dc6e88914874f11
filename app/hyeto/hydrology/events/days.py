"""A record as days, each of them wet, dry or missing."""

from dataclasses import replace
from datetime import time
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import coarsen

WetThreshold = Annotated[float, Field(ge=0, le=100)]
Hour = Annotated[int, Field(ge=0, le=23)]

WET_THRESHOLD_MM = 0.1

_DECIMALS = 8
"""Sums are rounded, or their noise would break ties and put a day just under the threshold."""
_MUCH_LOST = 0.03


class DayRule(Value):
    """When a day begins, and when it is wet."""

    wet_threshold_mm: WetThreshold = WET_THRESHOLD_MM
    """A day with less rain than this is dry."""
    day_start_hour: Hour | None = None
    """A finer record is summed to days from this hour, by default midnight. A daily record keeps
    its own."""

    def days_of(self, series: Series) -> Series:
        """With the rain of the dry days taken out."""
        return without_drizzle(sum_to_days(series, self.day_start_hour), self.wet_threshold_mm)


def clock_time(minute: int) -> time:
    return time(*divmod(minute % MINUTES_PER_DAY, 60))


def check_day_start(
    start_minute: int, step_minutes: int, hour: int | None, field: str = "day_start_hour"
) -> None:
    """Refuse a record whose steps cannot be summed to days from that hour."""
    if MINUTES_PER_DAY % step_minutes:
        raise Refusal(
            f"The record's step of {spell_duration(step_minutes)} does not divide a day.",
            "Import it again with a step_minutes that does.",
        )
    if hour is not None and (60 * hour - start_minute) % step_minutes:
        raise Refusal(
            f"The record's {spell_duration(step_minutes)} steps run from "
            f"{clock_time(start_minute % step_minutes):%H:%M}, so no day can begin at "
            f"{hour:02}:00.",
            "Leave the hour out, or give one at which a step begins.",
            field=field,
        )


def sum_to_days(series: Series, day_start_hour: int | None = None) -> Series:
    """A day with any step missing is missing."""
    check_day_start(series.start_minute, series.step_minutes, day_start_hour)
    if series.step_minutes == MINUTES_PER_DAY:
        return series
    days = coarsen(
        series,
        MINUTES_PER_DAY // series.step_minutes,
        steps_until(series, 60 * (day_start_hour or 0)),
    )
    if days.missing.size == days.depth_mm.size:
        raise Refusal("The record has no day that is observed in full.", "Import more data.")
    return replace(days, depth_mm=days.depth_mm.round(_DECIMALS))


def steps_until(series: Series, clock_minute: int) -> int:
    """How many steps come before the first that begins at that time of day, or just after it."""
    wait = (clock_minute - series.start_minute) % MINUTES_PER_DAY
    return -(-wait // series.step_minutes) % (MINUTES_PER_DAY // series.step_minutes)


def without_drizzle(days: Series, wet_threshold_mm: float) -> Series:
    depth_mm = days.depth_mm.round(_DECIMALS)
    return replace(days, depth_mm=np.where(depth_mm < wet_threshold_mm, 0.0, depth_mm))


def drizzle_warnings(days: Series, wet_threshold_mm: float, subject: str) -> list[ResultWarning]:
    """`days` still has its drizzle."""
    total_mm = days.wet.depth_mm.sum()
    lost_mm = total_mm - without_drizzle(days, wet_threshold_mm).wet.depth_mm.sum()
    if lost_mm <= _MUCH_LOST * total_mm:
        return []
    message = (
        f"Days under {wet_threshold_mm:g} mm count as dry, which leaves out "
        f"{lost_mm / total_mm:.0%} of the rain of {subject}."
    )
    return [ResultWarning(code="rain_below_threshold", message=message)]
