"""Drawing storms and binning their cells into steps, for both models."""

import math
from typing import NamedTuple

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray, compiled
from hyeto.hydrology.series import MINUTES_PER_DAY, WetSteps

LONGEST_STORM_MINUTES = 365 * MINUTES_PER_DAY
"""Every storm is cut this long after its origin, wherever in a span it begins."""


class StormLaw(NamedTuple):
    """One season's storms, in terms that the two models share."""

    storms_per_hour: float
    mean_cells: float
    poisson: bool
    """Whether the number of cells is one plus a Poisson count; if not, it is geometric."""
    chained: bool
    """Whether the first cell is at the origin and each delay runs from the cell before.

    If not, each runs from the origin. Bartlett-Lewis storms are chained: births at the rate
    beta, stopped at the rate gamma, are a geometric number of gaps with the rate beta + gamma.
    """
    delay_minutes: float
    cell_minutes: float
    cell_depth_mm: float
    intensity_shape: float
    rate_shape: float
    """The gamma shape of a factor that speeds up a whole storm; infinite if there is none."""


def draw_rain(
    laws: list[StormLaw],
    run_season: IntArray,
    run_edges_minutes: IntArray,
    step_minutes: int,
    rng: np.random.Generator,
) -> WetSteps:
    """The rain of the storms that begin in consecutive runs of time, each under one law."""
    ring = np.zeros(1 << (LONGEST_STORM_MINUTES // step_minutes + 2).bit_length())
    table = np.array(laws, dtype=np.float64)
    return WetSteps(*_rain(table, run_season, run_edges_minutes, step_minutes, ring, rng))


@compiled
def _rain(
    laws: FloatArray,
    run_season: IntArray,
    edges_minutes: IntArray,
    step_minutes: int,
    ring: FloatArray,
    rng: np.random.Generator,
) -> tuple[IntArray, FloatArray]:
    """Storms are drawn in order, so the steps before each origin are final and leave the ring."""
    index, depth_mm, size = np.empty(1024, dtype=np.int64), np.empty(1024), 0
    mask = ring.size - 1
    longest = LONGEST_STORM_MINUTES / step_minutes - 1
    # The ring holds the steps from `first` up to `stop`, and step `first` is at `head`.
    first = stop = edges_minutes[0] // step_minutes
    head = 0
    for run in range(run_season.size):
        law = laws[run_season[run]]
        storms_per_hour, mean_cells, poisson, chained, delay_minutes = law[:5]
        cell_minutes, cell_depth_mm, intensity_shape, rate_shape = law[5:]
        storm_gap = 60 / (storms_per_hour * step_minutes)
        count_scale = -1 / math.log1p(-1 / mean_cells)
        run_first, remainder = divmod(edges_minutes[run], step_minutes)
        run_end = edges_minutes[run + 1] / step_minutes - run_first
        time = remainder / step_minutes
        while True:
            time += storm_gap * rng.standard_exponential()
            over = time >= run_end
            if over and run + 1 < run_season.size:
                break
            origin = stop if over else run_first + int(time)

            final = min(origin, stop) - first
            if size + final > index.size:
                index, depth_mm = _grown(index, depth_mm, size, 2 * (size + final))
            for step in range(final):
                place = (head + step) & mask
                index[size], depth_mm[size] = first + step, ring[place]
                size += ring[place] > 0
                ring[place] = 0.0
            if over:
                break
            head = head + final if origin < stop else 0
            first = origin

            pace = rng.standard_gamma(rate_shape) / rate_shape if rate_shape < math.inf else 1.0
            stretch = 1 / (max(pace, 1e-12) * step_minutes)
            delay, duration = delay_minutes * stretch, cell_minutes * stretch
            mean_mm_per_step = cell_depth_mm / (duration * intensity_shape)
            if poisson:
                cells = 1 + rng.poisson(mean_cells - 1)
            else:
                cells = 1 + int(count_scale * rng.standard_exponential())

            # Times count from the origin's step, so they are as exact in year 100,000 as in 1.
            start = offset = time - int(time)
            reach = 0
            for cell in range(cells):
                if cell or not chained:
                    start = (start if chained else offset) + delay * rng.standard_exponential()
                if start >= longest:
                    continue
                end = min(start + duration * rng.standard_exponential(), longest)
                if intensity_shape == 1:
                    mm_per_step = mean_mm_per_step * rng.standard_exponential()
                else:
                    mm_per_step = mean_mm_per_step * rng.standard_gamma(intensity_shape)
                low, high = int(start), int(end)
                split = min(end, low + 1.0)
                ring[(head + low) & mask] += mm_per_step * (split - start)
                for step in range(low + 1, high):
                    ring[(head + step) & mask] += mm_per_step
                ring[(head + high) & mask] += mm_per_step * (end - max(split, float(high)))
                reach = max(reach, high + 1)
            stop = max(stop, origin + reach)
    return index[:size], depth_mm[:size]


@compiled
def _grown(
    index: IntArray, depth_mm: FloatArray, size: int, capacity: int
) -> tuple[IntArray, FloatArray]:
    new_index, new_depth_mm = np.empty(capacity, dtype=np.int64), np.empty(capacity)
    for place in range(size):
        new_index[place], new_depth_mm[place] = index[place], depth_mm[place]
    return new_index, new_depth_mm
