"""What the two storm models share: how many storms come, and where they go on the calendar.

A storm stays inside its season and never overlaps another. The placement is this project's own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray, ceil_div, compiled
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.seasons import SeasonMonths, season_name
from hyeto.hydrology.series import MINUTES_PER_DAY, WetSteps
from hyeto.hydrology.windows import steps_of, sum_by_step

_MONTH_DAYS = np.array([31, 28.2425, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_MAX_OCCUPIED_SHARE = 0.9


def season_minutes(months: list[int]) -> float:
    """Return the mean length in minutes of these months together, over leap and common years."""
    return float(_MONTH_DAYS[np.array(months) - 1].sum() * MINUTES_PER_DAY)


class PoissonSeason(Value):
    """A season with a Poisson number of storms."""

    months: SeasonMonths
    """The months of the season, where 1 is January."""
    storms_per_year: Annotated[float, Field(ge=0, le=1000)]
    """This is the mean of the Poisson count of storms in the season."""

    def check_storms_fit(self, minutes_per_storm: float) -> None:
        """Raise a `Refusal` if the season is too short. A storm's minutes include its dry gap."""
        share = self.storms_per_year * minutes_per_storm / season_minutes(self.months)
        if share > _MAX_OCCUPIED_SHARE:
            raise Refusal(
                f"Storms and the gaps between them would fill {share:.0%} of "
                f"{season_name(self.months)}; at most {_MAX_OCCUPIED_SHARE:.0%} can be placed.",
                "Use fewer or shorter storms, or a shorter dry gap.",
            )


@dataclass(frozen=True)
class Arrivals:
    """The number of storms in each run, which is an unbroken stretch of one season."""

    edges: IntArray
    """The edges of the runs, in steps."""
    counts: IntArray
    season: IntArray
    """For each storm, the position of its season in the model's list."""


def draw_arrivals(
    span: Span, seasons: Sequence[PoissonSeason], step_minutes: int, rng: np.random.Generator
) -> Arrivals:
    """Draw a Poisson count for each run. Its mean is the season's rate times the run's length."""
    run_season, edges_minutes = span.season_runs([season.months for season in seasons])
    per_minute = np.array([s.storms_per_year / season_minutes(s.months) for s in seasons])
    counts = rng.poisson(per_minute[run_season] * np.diff(edges_minutes))
    return Arrivals(ceil_div(edges_minutes, step_minutes), counts, np.repeat(run_season, counts))


def draw_starts(
    arrivals: Arrivals, steps: IntArray, waits: FloatArray, gap_steps: int, rng: np.random.Generator
) -> IntArray:
    """Return the first step of each storm, given its length and the inter-event time after it.

    The count and the inter-event times (`waits`, in any unit) cannot both be free, so the times
    are scaled to fill the dry time of their run. The storms are put around a circle that is cut
    at a random point, so that no date is more likely than another.
    """
    cuts = rng.random(arrivals.counts.size)
    return _starts(arrivals.edges, arrivals.counts, steps + gap_steps, waits + 1e-9, cuts)


@compiled
def _starts(
    edges: IntArray, counts: IntArray, lengths: IntArray, waits: FloatArray, cuts: FloatArray
) -> IntArray:
    starts = np.empty(lengths.size, dtype=np.int64)
    first, occupied_until = 0, edges[0]
    for run in range(counts.size):
        stop = first + counts[run]
        if stop == first:
            continue
        # Each storm's position on the circle is the share of the run's dry time before it.
        position = np.cumsum(waits[first:stop]) - waits[first:stop]
        position = (position / waits[first:stop].sum() + cuts[run]) % 1.0
        # If a run is too short for its storms, the last of them move into the next run.
        occupied_until = max(occupied_until, edges[run])
        dry_steps = max(edges[run + 1] - occupied_until - lengths[first:stop].sum(), 0)
        start_without_waits, earliest = occupied_until, np.argmin(position)
        for turn in range(position.size):
            storm = (earliest + turn) % position.size
            starts[first + storm] = start_without_waits + int(position[storm] * (dry_steps + 1))
            start_without_waits += lengths[first + storm]
            occupied_until = starts[first + storm] + lengths[first + storm]
        first = stop
    return starts


def lay_out(starts: IntArray, steps: IntArray, depth_mm: FloatArray) -> WetSteps:
    """Join storms into one series. `depth_mm` has the depths of all their steps, end to end."""
    index = steps_of(starts, steps)
    wet = np.flatnonzero(depth_mm > 0)
    wet = wet[np.argsort(index[wet], kind="stable")]
    return sum_by_step(index[wet], depth_mm[wet])
