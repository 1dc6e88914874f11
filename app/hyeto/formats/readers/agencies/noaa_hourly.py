"""What NOAA's DSI-3240 data means, in whichever layout it comes.

Times are the ends of intervals, on local standard time. Only wet intervals are listed, but every
month that was observed has at least one row. Gaps and accumulations lie between two marked rows.
"""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers import limits
from hyeto.formats.readers.reading import Report, counted
from hyeto.formats.readers.rows import Rows
from hyeto.hydrology.series import month_index

_OPENING, _CLOSING = ("a", ",", "[", "{"), ("A", "]", "}")
_DAY = 86_400


def fill_unlisted(rows: Rows, flags: list[str] | None, step_minutes: int, report: Report) -> Rows:
    """A row for every step of the days that the file spans. Marked values come as NaN."""
    step = 60 * step_minutes
    rows.check(rows.seconds % step != 0, "{time} is not the end of an interval", "Correct it.")
    order = np.argsort(rows.seconds, kind="stable")
    rows, flags = rows.take(order), flags and [flags[n] for n in order]
    first, last = (rows.seconds[0] - 1) // _DAY * _DAY + step, -(-rows.seconds[-1] // _DAY) * _DAY
    limits.require_steps((last - first) // step)
    seconds = np.arange(first, last + 1, step)
    months, at = month_index((seconds - step) // 60), (rows.seconds - first) // step
    values = np.where(np.isin(months, months[at]), 0.0, np.nan)
    if absent := np.unique(months[np.isnan(values)]).size:
        report.note(f"Missing, as they have no row at all: {counted(absent, 'month')}.")
    report.note("In months that have rows, an interval without one is dry.")
    values[at[::-1]] = rows.values[::-1]
    if (differs := (np.diff(at) == 0) & (np.abs(np.diff(rows.values)) > 0)).any():
        where = rows.take(slice(1, None)).where(differs, "row")
        report.warn(
            "repeated_stamps",
            f"A time is repeated with another depth, and the first was kept: {where}.",
        )
    lines, covers = np.zeros_like(seconds), np.zeros_like(seconds)
    lines[at] = rows.lines

    closed = -1
    for n in np.flatnonzero(np.isnan(rows.values)).tolist():
        flag = flags[n] if flags else ""
        if n == closed or flag in _CLOSING:
            continue
        if n + 1 == at.size:
            values[at[n] :] = np.nan
            break
        next_flag, next_is_marked = flags[n + 1] if flags else "", np.isnan(rows.values[n + 1])
        if flag in _OPENING or next_is_marked or not flags:
            values[at[n] : at[n + 1]] = np.nan
            closed = n + 1 if next_is_marked and next_flag not in _OPENING else -1
        # Without flags, a depth that ends a gap cannot be told from an accumulation.
        if next_flag == "A" or (not flags and rows.values[n + 1] > 0):
            covers[at[n + 1]] = (at[n + 1] - at[n] + 1) * step
    for n, flag in enumerate(flags or []):
        if flag == "A" and not covers[at[n]]:
            since = at[n - 1] if n else -1
            values[since + 1 : at[n]] = np.nan
            covers[at[n]] = max(at[n] - since, 2) * step
    return replace(
        rows,
        seconds=seconds,
        values=values,
        lines=lines,
        covers_seconds=covers,
        stamp="end",
        step_minutes=step_minutes,
        listed=rows.lines.size,
    )
