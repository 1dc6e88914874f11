"""Rain depths over windows of time: sliding maxima, storm peaks and sums to a longer step."""

from collections.abc import Iterable, Iterator

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, ceil_div, compiled
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps

_GROUP = 8
"""The search for the deepest window rules out this many wet steps at a time."""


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
        steps, depths = index[low[span] : high[span]], depth_mm[low[span] : high[span]]
        if not steps.size:
            continue
        total, running = np.empty(steps.size + 1), 0.0
        total[0] = running
        for step in range(steps.size):
            running += depths[step]
            total[step + 1] = running
        tail = 0
        for column in range(widths.size):
            maxima[span, column], tail = _deepest(steps, total, widths[column], tail)
            starts[span, column] = steps[tail]
    return maxima, starts


@compiled
def _deepest(steps: IntArray, total: FloatArray, width: int, guess: int) -> tuple[float, int]:
    """Return the depth of the deepest window, and the position in `steps` at which it starts.

    `total[i]` is the depth before position i. A window runs from its tail to its head, and the
    earliest wins a tie. A good `guess` at the tail only makes the search quicker.
    """
    at = np.uint64  # An unsigned index spares numba a test for negative ones.
    end = guess
    while end < steps.size and steps[at(end)] - steps[guess] < width:
        end += 1
    # The search starts just under the guessed depth, so that an earlier tie is found.
    best, best_tail, tail = (total[end] - total[guess]) * (1 - 1e-12), guess, 0
    for first in range(0, steps.size, _GROUP):
        # Moving the tail can only lower a window's depth, so it moves only while there is hope.
        stop, tail = min(first + _GROUP, steps.size), max(tail, first - width + 1)
        if total[at(stop)] - total[at(tail)] <= best:
            continue
        while tail + _GROUP <= first and steps[first] - steps[at(tail + _GROUP - 1)] >= width:
            tail += _GROUP
        if total[at(stop)] - total[at(tail)] <= best:
            continue
        for head in range(first, stop):
            if total[at(head + 1)] - total[at(tail)] <= best:
                continue
            while steps[at(head)] - steps[at(tail)] >= width:
                tail += 1
            depth = total[at(head + 1)] - total[at(tail)]
            if depth > best:
                best, best_tail = depth, tail
    return best, best_tail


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
    total = _running_micrometres(depth_mm)
    for steps in widths:
        first, depths = _local_peaks(total, steps)
        kept = _stand_apart(first, np.argsort(depths), steps + steps_per_day)
        yield first[kept], depths[kept] / 1000


@compiled
def _running_micrometres(depth_mm: FloatArray) -> FloatArray:
    """Whole micrometres add exactly, so equal windows tie and rounding makes no false peaks."""
    total, running = np.zeros(depth_mm.size + 1), 0.0
    for step in range(depth_mm.size):
        if depth_mm[step] > 0:
            running += np.rint(1000 * depth_mm[step])
        total[step + 1] = running
    return total


@compiled
def _local_peaks(total: FloatArray, steps: int) -> tuple[IntArray, FloatArray]:
    """Return the first step and the depth of each window that is deeper than those beside it.

    `total` is the running total of the rain, from zero. Of several equal windows in a row, the
    middle one is taken.
    """
    count = max(total.size - steps, 0)
    firsts, depths = np.empty(count // 2 + 1, dtype=np.int64), np.empty(count // 2 + 1)
    found, rose_at, before = 0, -1, 0.0
    for first in range(count + 1):
        depth = total[first + steps] - total[first] if first < count else 0.0
        if depth > before:
            rose_at = first
        elif depth < before and rose_at >= 0:
            firsts[found], depths[found] = (rose_at + first - 1) // 2, before
            found, rose_at = found + 1, -1
        before = depth
    return firsts[:found], depths[:found]


@compiled
def _stand_apart(first: IntArray, rising: IntArray, distance: int) -> BoolArray:
    """Mark the peaks that remain when each, from the deepest down, removes those that are near it.

    `rising` has the peaks' positions in the order of their depths.
    """
    kept = np.ones(first.size, dtype=np.bool_)
    for peak in rising[::-1]:
        if kept[peak]:
            for direction in (-1, 1):
                other = peak + direction
                while 0 <= other < first.size and abs(first[other] - first[peak]) < distance:
                    kept[other] = False
                    other += direction
    return kept
