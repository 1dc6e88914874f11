"""The simulation of both pulse models, and the limits on parameters that keep it fast."""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import exprel

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray, IntArray, compiled
from hyeto.hydrology.series import MINUTES_PER_DAY, MINUTES_PER_YEAR, WetSteps

MAX_STORM_MINUTES = 365 * MINUTES_PER_DAY
"""Every storm is cut off this long after its origin."""
MAX_CELLS_PER_YEAR = 500_000
MAX_CELL_STEPS_PER_YEAR = 10_000_000
MAX_LOST_SHARE = 0.01
"""At most this share of the rain may be lost because storms are cut off."""


class StormParameters(NamedTuple):
    """The parameters of one season's storms, in a form that suits both models.

    `_draw_storms` unpacks the fields in this order.
    """

    storms_per_hour: float
    mean_cells: float
    poisson: bool
    """If true, the number of cells is one plus a Poisson count. If false, it is geometric."""
    chained: bool
    """If true, the first cell starts at the origin, and each delay is counted from the previous
    cell. If false, each delay is counted from the origin.

    Bartlett-Lewis storms are chained. Cells that start at the rate beta, until the storm stops at
    the rate gamma, are separated by a geometric number of gaps that have the rate beta + gamma.
    """
    delay_minutes: float
    cell_minutes: float
    cell_depth_mm: float
    intensity_shape: float
    rate_shape: float
    """The gamma shape of a random factor on a whole storm's speed. Infinity means no factor."""

    @property
    def cells_per_year(self) -> float:
        """The mean number of cells in a year, if the season lasted all year."""
        return self.storms_per_hour * self.mean_cells * MINUTES_PER_YEAR / 60


def draw_rain(
    seasons: list[StormParameters],
    run_season: IntArray,
    run_edges_minutes: IntArray,
    step_minutes: int,
    rng: np.random.Generator,
) -> WetSteps:
    """Return the wet steps, with depths in mm, of the storms that begin in consecutive periods.

    Period i lasts from `run_edges_minutes[i]` to the next edge, and has the parameters
    `seasons[run_season[i]]`. Cells are drawn in continuous time, and each cell's rain is divided
    among the steps that it overlaps.
    """
    buffer = np.zeros(1 << (MAX_STORM_MINUTES // step_minutes + 2).bit_length())
    table = np.array(seasons, dtype=np.float64)
    wet_share = np.array([_wet_share(storms, step_minutes) for storms in seasons])[run_season]
    # Growing the result costs copies and page faults, but room that stays unused costs no memory.
    room = np.empty((2, 1024 + int(wet_share @ np.diff(run_edges_minutes) / step_minutes)))
    runs, result = (run_season, run_edges_minutes), (room[0].view(np.int64), room[1])
    return WetSteps(*_draw_storms(table, *runs, step_minutes, buffer, *result, rng))


def _wet_share(storms: StormParameters, step_minutes: int) -> float:
    """Return the share of steps that would be wet if no two cells fell in the same step."""
    return min(storms.cells_per_year * (storms.cell_minutes + step_minutes) / MINUTES_PER_YEAR, 1)


@compiled
def _draw_storms(
    parameters: FloatArray,
    run_season: IntArray,
    edges_minutes: IntArray,
    step_minutes: int,
    buffer: FloatArray,
    index: IntArray,
    depth_mm: FloatArray,
    rng: np.random.Generator,
) -> tuple[IntArray, FloatArray]:
    """Return the index and depth of each wet step, in the arrays given if they have room.

    Rain is added up in a ring buffer whose size is a power of two. Storms are drawn in order of
    time, so the steps before each new origin are finished and move from the buffer to the result.
    """
    size, mask = 0, buffer.size - 1
    max_steps = MAX_STORM_MINUTES / step_minutes - 1
    # The buffer holds the steps from `first` up to `stop`. Step `first` is at position `head`.
    first = stop = edges_minutes[0] // step_minutes
    head = 0
    for run in range(run_season.size):
        row = parameters[run_season[run]]
        storms_per_hour, mean_cells, poisson, chained, delay_minutes = row[:5]
        cell_minutes, cell_depth_mm, intensity_shape, rate_shape = row[5:]
        storm_gap = 60 / (storms_per_hour * step_minutes)
        count_scale = -1 / math.log1p(-1 / mean_cells)
        run_first, remainder = divmod(edges_minutes[run], step_minutes)
        run_end = edges_minutes[run + 1] / step_minutes - run_first
        time = remainder / step_minutes
        while True:
            time += storm_gap * rng.standard_exponential()
            run_ended = time >= run_end
            if run_ended and run + 1 < run_season.size:
                break
            origin = stop if run_ended else run_first + int(time)

            finished = min(origin, stop) - first
            if size + finished > index.size:
                index, depth_mm = _enlarge(index, depth_mm, size, 2 * (size + finished))
            for step in range(finished):
                position = (head + step) & mask
                index[size], depth_mm[size] = first + step, buffer[position]
                # Only wet steps are kept: the next step overwrites a dry one.
                size += buffer[position] > 0
                buffer[position] = 0.0
            if run_ended:
                break
            head = head + finished if origin < stop else 0
            first = origin

            speed = rng.standard_gamma(rate_shape) / rate_shape if rate_shape < math.inf else 1.0
            stretch = 1 / (max(speed, 1e-12) * step_minutes)
            delay, duration = delay_minutes * stretch, cell_minutes * stretch
            mean_mm_per_step = cell_depth_mm / (duration * intensity_shape)
            if poisson:
                cells = 1 + rng.poisson(mean_cells - 1)
            else:
                cells = 1 + int(count_scale * rng.standard_exponential())

            # Times count from the origin's step, so year 100,000 is as precise as year 1.
            start = offset = time - int(time)
            reach = 0
            for cell in range(cells):
                if cell or not chained:
                    start = (start if chained else offset) + delay * rng.standard_exponential()
                if start >= max_steps:
                    continue
                end = min(start + duration * rng.standard_exponential(), max_steps)
                if intensity_shape == 1:
                    mm_per_step = mean_mm_per_step * rng.standard_exponential()
                else:
                    mm_per_step = mean_mm_per_step * rng.standard_gamma(intensity_shape)
                low, high = int(start), int(end)
                split = min(end, low + 1.0)
                buffer[(head + low) & mask] += mm_per_step * (split - start)
                for step in range(low + 1, high):
                    buffer[(head + step) & mask] += mm_per_step
                buffer[(head + high) & mask] += mm_per_step * (end - max(split, float(high)))
                reach = max(reach, high + 1)
            stop = max(stop, origin + reach)
    return index[:size], depth_mm[:size]


@compiled
def _enlarge(
    index: IntArray, depth_mm: FloatArray, size: int, capacity: int
) -> tuple[IntArray, FloatArray]:
    """Return larger arrays that begin with the first `size` values of these."""
    new_index, new_depth_mm = np.empty(capacity, dtype=np.int64), np.empty(capacity)
    for position in range(size):
        new_index[position], new_depth_mm[position] = index[position], depth_mm[position]
    return new_index, new_depth_mm


def check_storms(storms: StormParameters, season: str) -> None:
    """Refuse parameters that give too many cells, or storms that last too long, at any step."""
    if (cells := storms.cells_per_year) > MAX_CELLS_PER_YEAR:
        raise Refusal(
            f"The parameters for {season} imply {cells:,.0f} rain cells a year; the limit is "
            f"{MAX_CELLS_PER_YEAR:,}.",
            "Lower storms_per_hour or mean_cells_per_storm.",
        )
    # The time from a storm's origin to a raindrop is taken as exponential, with its true mean.
    delays = storms.mean_cells - 1 if storms.chained else 1
    age_minutes = storms.cell_minutes + storms.delay_minutes * delays
    lost_share = math.exp(-_cumulative_hazard(MAX_STORM_MINUTES / age_minutes, storms.rate_shape))
    if lost_share > MAX_LOST_SHARE:
        raise Refusal(
            f"The parameters for {season} put about {lost_share:.0%} of the rain more than a year "
            "after its storm began.",
            "Shorten the storms and cells"
            + (", or raise cell_rate_shape." if math.isfinite(storms.rate_shape) else "."),
        )


def check_step(storms: StormParameters, season: str, step_minutes: int) -> None:
    """Refuse a step at which the cells would cover too many steps to simulate quickly."""
    minutes = storms.cell_minutes
    if math.isfinite(shape := storms.rate_shape):
        # This is the mean duration of a cell, given that storms are cut off after a year.
        hazard = _cumulative_hazard(MAX_STORM_MINUTES / minutes, shape)
        minutes *= hazard * float(exprel(hazard * (1 - shape) / shape))
    steps = storms.cells_per_year * minutes / step_minutes
    if steps > MAX_CELL_STEPS_PER_YEAR:
        raise Refusal(
            f"At a step of {spell_duration(step_minutes)}, the cells of {season} cover "
            f"{steps:,.0f} steps a year; the limit is {MAX_CELL_STEPS_PER_YEAR:,}.",
            "Use a longer step, or fewer and shorter cells.",
            field="step_minutes",
        )


def _cumulative_hazard(lifetimes: float, shape: float) -> float:
    """Return -ln P(T > t) = shape ln(1 + t / shape), for t = `lifetimes`.

    T is exponential, with a rate that is gamma with this shape and a mean of 1.
    """
    return shape * math.log1p(lifetimes / shape) if math.isfinite(shape) else lifetimes
