"""Putting depths into the steps of a series."""

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.formats.readers import limits
from hyeto.formats.readers.options import Absent
from hyeto.formats.readers.reading import Accumulation, Report, counted
from hyeto.formats.readers.rows import Rows
from hyeto.hydrology.series import Series, to_datetime


def place_intervals(rows: Rows, step: int, is_even: bool, absent: Absent, report: Report) -> Series:
    """Of depths in mm, in order, with one row for a time; if `is_even`, one for each step."""
    first, step_seconds = int(rows.seconds[0]), 60 * step
    start = first // 60 - step * (rows.stamp == "end")
    size = (int(rows.seconds[-1]) - first) // step_seconds + 1
    limits.require_steps(size)
    if is_even and rows.covers_seconds is None:
        return Series(start, step, np.require(rows.values, requirements="W"))
    since = rows.seconds - first
    index = since // step_seconds
    if (index * step_seconds != since).any():
        phase = since % step_seconds
        rows.check(
            phase != np.bincount(phase).argmax(),
            f"{{time}} is off the {step}-minute steps of the other rows",
            "Correct the time; or set time_zone, if the clock has changed to summer time.",
        )
    depth_mm = np.full(size, np.nan if absent == "missing" else 0.0)
    depth_mm[index] = rows.values
    if size > index.size:
        report.note(f"Without a row, and so {absent}: {counted(size - index.size, 'step')}.")
    return Series(start, step, depth_mm)


def place_instants(rows: Rows, step: int, report: Report) -> Series:
    """Each tip falls in the step that holds its time."""
    index = rows.seconds // (60 * step)
    limits.require_steps(index[-1] - index[0] + 1)
    report.note(
        f"The rows are tips, summed to steps of {spell_duration(step)}; step_minutes sets that."
    )
    depth_mm = np.bincount(index - index[0], rows.values).astype(float).round(6)
    return Series(int(index[0]) * step, step, depth_mm)


def set_accumulations_aside(rows: Rows, series: Series, report: Report) -> list[Accumulation]:
    """A total over several steps is no step's depth, so the series has them as missing."""
    if rows.covers_seconds is None:
        return []
    step, found = series.step_minutes, []
    for row in np.flatnonzero((rows.covers_seconds > 0) & (rows.values > 0)):
        end = int(rows.seconds[row]) // 60 + step * (rows.stamp != "end")
        minutes = min(int(rows.covers_seconds[row]) // 60, end - series.start_minute + 10**6)
        found.append(Accumulation(end - minutes, end, float(rows.values[row])))
        first = np.searchsorted(rows.seconds, rows.seconds[row] - 60 * minutes, "right")
        own = (rows.seconds[first:row] - rows.seconds[0]) // (60 * step)
        stop = (end - series.start_minute) // step
        measured = series.depth_mm[own]
        series.depth_mm[max(stop - minutes // step, 0) : stop] = np.nan
        series.depth_mm[own] = np.where(measured > 0, measured, np.nan)
    if found:
        largest = max(found, key=lambda each: each.depth_mm)
        report.warn(
            "accumulations_left_out",
            f"Rain that was measured over several steps at once is left out, and those steps are "
            f"missing: {sum(each.depth_mm for each in found):,.1f} mm in "
            f"{counted(len(found), 'accumulation')}. The largest is {largest.depth_mm:,.1f} mm, to "
            f"{to_datetime(largest.end_minute):%Y-%m-%d %H:%M}.",
        )
    return found


def summed(series: Series, step: int, phase_minute: int, padding: float = np.nan) -> Series:
    """At a multiple of its step, with one step starting at `phase_minute`. A gap spoils a sum."""
    factor = step // series.step_minutes
    if factor == 1:
        return series
    before = (series.start_minute - phase_minute) % step // series.step_minutes
    after = -(before + series.depth_mm.size) % factor
    depth_mm = np.pad(series.depth_mm, (before, after), constant_values=padding)
    start = series.start_minute - before * series.step_minutes
    return Series(start, step, depth_mm.reshape(-1, factor).sum(axis=1).round(6))


def joined(pieces: list[Series]) -> Series:
    """Of pieces in order, on the same steps."""
    if len(pieces) == 1:
        return pieces[0]
    start, step = min(each.start_minute for each in pieces), pieces[0].step_minutes
    size = (max(each.end_minute for each in pieces) - start) // step
    limits.require_steps(size + 1)
    depth_mm = np.full(size + 1, np.nan)
    for each in pieces:
        place = depth_mm[(each.start_minute - start) // step :][: each.depth_mm.size]
        np.copyto(place, each.depth_mm, where=~np.isnan(each.depth_mm))
    return Series(start, step, depth_mm[:size])
