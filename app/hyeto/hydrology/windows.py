"""Depths over windows of time."""

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray, compiled
from hyeto.hydrology.series import Series, WetSteps


def window_maxima(
    wet: WetSteps, first: IntArray, stop: IntArray, widths: IntArray
) -> tuple[FloatArray, IntArray]:
    """The largest depth in a sliding window, and its first step, as [span][width].

    A window takes rain from its own span alone. Widths are in steps.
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
                # Moving the tail only makes the window lighter, so most steps end here.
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
    """Sums of `factor` steps, after the first `skip`. A sum with a missing step is missing."""
    count = max(series.depth_mm.size - skip, 0) // factor
    depth_mm = series.depth_mm[skip : skip + count * factor].reshape(count, factor).sum(axis=1)
    start = series.start_minute + skip * series.step_minutes
    return Series(start, series.step_minutes * factor, depth_mm)


def sum_by_step(index: IntArray, depth_mm: FloatArray) -> WetSteps:
    """Add the depths that share a step; `index` never falls."""
    first = np.flatnonzero(np.diff(index, prepend=index[:1] - 1))
    return WetSteps(index[first], np.add.reduceat(depth_mm, first))


def steps_of(first: IntArray, lengths: IntArray) -> IntArray:
    """The numbers of the steps of several spans, end to end."""
    offsets: IntArray = np.repeat(first - (np.cumsum(lengths) - lengths), lengths)
    return offsets + np.arange(offsets.size)
