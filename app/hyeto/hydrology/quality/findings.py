"""A finding: a period of a record that a quality check has flagged."""

from typing import Literal

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.series import Series, to_datetime

FindingKind = Literal[
    "impossible_value",
    "suspect_value",
    "likely_accumulation",
    "stuck_value",
    "false_zeros",
    "resolution_change",
]


class Finding(Value):
    """A doubtful period. To exclude it, send its `start` and `end` in a record edit."""

    kind: FindingKind
    start: LocalTime
    end: LocalTime
    depth_mm: float
    """The total rain of the period."""
    message: str


def finding(series: Series, kind: FindingKind, first: int, stop: int, message: str) -> Finding:
    """Return a finding for the steps from `first` up to, but not including, `stop`.

    In the message, {start} and {depth} are replaced by the period's start and its total rain.
    """
    first, stop = max(int(first), 0), min(int(stop), series.depth_mm.size)
    start, end = (to_datetime(series.start_minute + n * series.step_minutes) for n in (first, stop))
    depth_mm = round(float(series.wet.between(first, stop).depth_mm.sum()), 6)
    message = message.format(start=f"{start:%Y-%m-%d %H:%M}", depth=f"{depth_mm:.1f} mm")
    return Finding(kind=kind, start=start, end=end, depth_mm=depth_mm, message=message)
