"""Putting separate storms on the calendar: inside their season, and never overlapping."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import FloatArray, IntArray, compiled
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import MINUTES_PER_DAY, WetSteps
from hyeto.hydrology.windows import steps_of, sum_by_step

_MONTH_DAYS = np.array([31, 28.2425, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

_MAX_OCCUPIED = 0.9


def season_minutes(months: list[int]) -> float:
    return float(_MONTH_DAYS[np.array(months) - 1].sum() * MINUTES_PER_DAY)


def check_room(months: list[int], storm_minutes_per_year: float) -> None:
    share = storm_minutes_per_year / season_minutes(months)
    if share > _MAX_OCCUPIED:
        raise Refusal(
            f"Storms and the gaps between them would fill {share:.0%} of {season_name(months)}; "
            f"at most {_MAX_OCCUPIED:.0%} can be placed.",
            "Use fewer or shorter storms, or a shorter dry gap.",
        )


@dataclass(frozen=True)
class Arrivals:
    """A Poisson number of storms for each unbroken run of a season."""

    edges: IntArray
    """Of the runs, in steps."""
    counts: IntArray
    season: IntArray
    """Of each storm."""


def draw_arrivals(
    span: Span,
    seasons: list[list[int]],
    storms_per_year: list[float],
    step_minutes: int,
    rng: np.random.Generator,
) -> Arrivals:
    season, edges_minutes = span.season_runs(seasons)
    per_minute = np.array(storms_per_year) / [season_minutes(months) for months in seasons]
    counts = rng.poisson(per_minute[season] * np.diff(edges_minutes))
    return Arrivals(-(-edges_minutes // step_minutes), counts, np.repeat(season, counts))


def place(
    arrivals: Arrivals, steps: IntArray, waits: FloatArray, gap_steps: int, rng: np.random.Generator
) -> IntArray:
    """The first step of each storm.

    The count and the inter-event times cannot both be free, so a run's `waits` are scaled to fill
    its dry time. They are laid round a ring that is cut at random, so that no date is favoured.
    """
    cuts = rng.random(arrivals.counts.size)
    return _place(arrivals.edges, arrivals.counts, steps + gap_steps, waits + 1e-9, cuts)


@compiled
def _place(
    edges: IntArray, counts: IntArray, room: IntArray, waits: FloatArray, cuts: FloatArray
) -> IntArray:
    starts = np.empty(room.size, dtype=np.int64)
    first, taken_until = 0, edges[0]
    for run in range(counts.size):
        stop = first + counts[run]
        if stop == first:
            continue
        ring = np.cumsum(waits[first:stop]) - waits[first:stop]
        ring = (ring / waits[first:stop].sum() + cuts[run]) % 1.0
        # A run too crowded for its storms pushes the last of them into the next.
        taken_until = max(taken_until, edges[run])
        dry_steps = max(edges[run + 1] - taken_until - room[first:stop].sum(), 0)
        packed, leader = taken_until, np.argmin(ring)
        for turn in range(ring.size):
            storm = (leader + turn) % ring.size
            starts[first + storm] = packed + int(ring[storm] * (dry_steps + 1))
            packed += room[first + storm]
            taken_until = starts[first + storm] + room[first + storm]
        first = stop
    return starts


def lay_out(starts: IntArray, steps: IntArray, depth_mm: FloatArray) -> WetSteps:
    """The series of storms whose steps' depths are given end to end."""
    index = steps_of(starts, steps)
    wet = np.flatnonzero(depth_mm > 0)
    wet = wet[np.argsort(index[wet], kind="stable")]
    return sum_by_step(index[wet], depth_mm[wet])
