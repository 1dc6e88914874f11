"""Rain depths over windows of time: sliding maxima, storm peaks and sums to a longer step."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy.signal import find_peaks

from hyeto.hydrology.arrays import FloatArray, IntArray, ceil_div, compiled
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps


def window_maxima(
    wet: WetSteps, first: IntArray, stop: IntArray, widths: IntArray
) -> tuple[FloatArray, IntArray]:
    """Return the largest depth in mm in a sliding window, and that window's first step.

    Span i runs from step `first[i]` up to `stop[i]`, and a window takes rain only from its own
    span. `widths` are in steps. Both results are indexed [span][width].
    """
    low, high = np.searchsorted(wet.index, first), np.searchsorted(wet.index, stop)
    depth_mm, start = _slide(wet.index, wet.depth_mm, low, high, np.asarray(widths, np.int64))
    # Rounding removes the noise of the running totals, which would otherwise break ties.
    return depth_mm.round(8), np.where(depth_mm > 0, start, first[:, None])


@compiled
def _slide(
    index: IntArray, depth_mm: FloatArray, low: IntArray, high: IntArray, widths: IntArray
) -> tuple[FloatArray, IntArray]:
    maxima = np.zeros((low.size, widths.size))
    starts = np.zeros((low.size, widths.size), dtype=np.int64)
    for span in range(low.size):
        steps = index[low[span] : high[span]]
        total = np.zeros(steps.size + 1)
        total[1:] = np.cumsum(depth_mm[low[span] : high[span]])
        for column in range(widths.size):
            best, best_tail, tail = 0.0, 0, 0
            for head in range(steps.size):
                # Moving the tail can only lower the window's depth, so most steps stop here.
                if total[head + 1] - total[tail] <= best:
                    continue
                while steps[head] - steps[tail] >= widths[column]:
                    tail += 1
                if total[head + 1] - total[tail] > best:
                    best, best_tail = total[head + 1] - total[tail], tail
            if steps.size:
                maxima[span, column], starts[span, column] = best, steps[best_tail]
    return maxima, starts


def coarsen(series: Series, factor: int, skip: int = 0) -> Series:
    """Return the series summed to a step `factor` times as long, leaving out the first `skip`
    steps.

    A sum that includes a missing step is missing.
    """
    count = max(series.depth_mm.size - skip, 0) // factor
    depth_mm = series.depth_mm[skip : skip + count * factor].reshape(count, factor).sum(axis=1)
    start = series.start_minute + skip * series.step_minutes
    first = skip + factor * np.arange(count if series.blanked.size else 0)
    is_recorded = series.unrecorded_between(first, first + factor) == 0
    blanked = np.flatnonzero(is_recorded & np.isnan(depth_mm[: first.size]))
    return Series(start, series.step_minutes * factor, depth_mm, blanked)


def sum_by_step(index: IntArray, depth_mm: FloatArray) -> WetSteps:
    """Add up the depths that have the same step number. `index` must be sorted."""
    first = np.flatnonzero(np.diff(index, prepend=index[:1] - 1))
    return WetSteps(index[first], np.add.reduceat(depth_mm, first))


def steps_of(first: IntArray, lengths: IntArray) -> IntArray:
    """Return the step numbers of several spans in one array, from their first steps and lengths."""
    offsets: IntArray = np.repeat(first - (np.cumsum(lengths) - lengths), lengths)
    return offsets + np.arange(offsets.size)


def storm_peaks(
    depth_mm: FloatArray, step_minutes: int, widths: Iterable[int]
) -> Iterator[tuple[IntArray, FloatArray]]:
    """Find the deepest window of each storm, for each width in steps.

    For each width, yield the windows' first steps and their depths in mm. Windows belong to
    different storms if they are at least a day apart. If part of a window is missing, the rain that
    was recorded in it still counts, as a lower bound.
    """
    steps_per_day = ceil_div(MINUTES_PER_DAY, step_minutes)
    # Whole micrometres add exactly, so equal windows tie and rounding makes no false peaks.
    total = np.append(0.0, np.nancumsum(np.rint(1000 * depth_mm)))
    for steps in widths:
        windows = np.pad(total[steps:] - total[:-steps], 1)
        peaks = find_peaks(windows, distance=steps + steps_per_day)[0]
        yield np.asarray(peaks - 1, dtype=np.int64), windows[peaks] / 1000
