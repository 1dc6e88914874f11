"""What a check finds."""

from typing import Literal

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.series import Series, to_datetime

Kind = Literal[
    "impossible_value",
    "suspect_value",
    "likely_accumulation",
    "stuck_value",
    "false_zeros",
    "resolution_change",
]


class Finding(Value):
    """A doubtful period. `start` and `end` are what an exclusion of it takes."""

    kind: Kind
    start: LocalTime
    end: LocalTime
    depth_mm: float
    """All the rain of the period."""
    message: str


def finding(series: Series, kind: Kind, first: int, stop: int, message: str) -> Finding:
    """Of the steps from `first` up to `stop`. The message may hold {start} and {depth}."""
    first, stop = max(int(first), 0), min(int(stop), series.depth_mm.size)
    start, end = (to_datetime(series.start_minute + n * series.step_minutes) for n in (first, stop))
    depth_mm = round(float(series.wet.between(first, stop).depth_mm.sum()), 6)
    message = message.format(start=f"{start:%Y-%m-%d %H:%M}", depth=f"{depth_mm:.1f} mm")
    return Finding(kind=kind, start=start, end=end, depth_mm=depth_mm, message=message)
