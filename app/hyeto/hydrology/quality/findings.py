"""A finding: a period of a record that a quality check has flagged."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from hyeto.core.values import LocalTime, Value
from hyeto.core.warnings import Severity
from hyeto.hydrology.series import Series, to_datetime, to_minute

FindingKind = Literal[
    "impossible_value",
    "suspect_value",
    "likely_accumulation",
    "stuck_value",
    "false_zeros",
    "resolution_change",
    "shared_totals",
    "gauge_overflow",
]


class Finding(Value):
    """A doubtful period. To exclude it, send its `start` and `end` in a record edit."""

    kind: FindingKind
    """The check that found it."""
    start: LocalTime
    """The start of the period, on the gauge's clock."""
    end: LocalTime
    """The end of the period, on the gauge's clock."""
    depth_mm: float
    """The total rain of the period."""
    message: str
    """What is doubtful about it."""
    left_out: bool = False
    """Whether results treat the period as missing, unless their request has `keep_flagged`."""
    total_minutes: int | None = None
    """If the period's readings come from totals over longer times, the length of those times."""
    severity: Severity | None = None
    """The severity of its warning, if that is not the usual one of its kind."""


def finding(
    series: Series,
    kind: FindingKind,
    first: int,
    stop: int,
    message: str,
    *,
    left_out: bool = False,
    total_minutes: int | None = None,
) -> Finding:
    """Return a finding for the steps from `first` up to, but not including, `stop`.

    In the message, {start} and {depth} are replaced by the period's start and its total rain.
    """
    first, stop = max(int(first), 0), min(int(stop), series.depth_mm.size)
    start, end = (to_datetime(series.start_minute + n * series.step_minutes) for n in (first, stop))
    depth_mm = round(float(series.wet.between(first, stop).depth_mm.sum()), 6)
    message = message.format(start=f"{start:%Y-%m-%d %H:%M}", depth=f"{depth_mm:.1f} mm")
    return Finding(
        kind=kind,
        start=start,
        end=end,
        depth_mm=depth_mm,
        message=message,
        left_out=left_out,
        total_minutes=total_minutes,
    )


def blank(series: Series, findings: Iterable[Finding]) -> Series:
    """Return a copy of the series in which the periods of these findings are missing."""
    depth_mm = series.depth_mm.copy()
    for period in findings:
        first, stop = (
            (to_minute(time) - series.start_minute) // series.step_minutes
            for time in (period.start, period.end)
        )
        depth_mm[first:stop] = np.nan
    is_blanked = np.isnan(depth_mm) & ~np.isnan(series.depth_mm)
    is_blanked[series.blanked] = True
    return Series(series.start_minute, series.step_minutes, depth_mm, np.flatnonzero(is_blanked))
