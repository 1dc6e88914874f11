"""Long simulations, cut into blocks of years that can be run anywhere and in any order."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.interface import Model, Span, minutes_since_year_one
from hyeto.hydrology.series import MINUTES_PER_DAY, WetSteps, whole_steps
from hyeto.hydrology.windows import sum_by_step, window_maxima


@dataclass(frozen=True)
class Block:
    rain: WetSteps
    annual_maxima_mm: FloatArray
    """As [year][duration]."""
    annual_totals_mm: FloatArray


@dataclass(frozen=True)
class Simulation:
    """For one seed and step, a shorter simulation is the beginning of a longer one."""

    model: Model
    years: int
    step_minutes: int
    durations_minutes: list[int]
    seed: int
    year_start_month: int = 1

    def __post_init__(self) -> None:
        step, native = self.step_minutes, self.model.native_step_minutes
        if MINUTES_PER_DAY % step:
            raise Refusal(
                f"A step of {spell_duration(step)} does not divide a day.",
                "Use a step such as 5, 15 or 60 minutes.",
                field="step_minutes",
            )
        if native and step % native:
            raise Refusal(
                f"This model has a step of {spell_duration(native)}, so it says nothing of steps "
                f"of {spell_duration(step)}.",
                f"Use a multiple of {spell_duration(native)}.",
                field="step_minutes",
            )
        whole_steps(self.durations_minutes, step, "durations_minutes")
        self.model.check_work(step)

    @property
    def block_years(self) -> int:
        """Fewer at fine steps, to bound a block's memory."""
        step = self.model.native_step_minutes or self.step_minutes
        return 250 if step >= 30 else 50 if step >= 5 else 10

    @property
    def blocks(self) -> int:
        return -(-self.years // self.block_years)

    def year_edges(self, first_year: int, years: int) -> IntArray:
        """In steps since 1 January of year 1."""
        span = Span(first_year, years, self.year_start_month)
        return span.edges_minutes[::12] // self.step_minutes

    def block_edges(self) -> IntArray:
        years = np.append(np.arange(0, self.years, self.block_years), self.years)
        return minutes_since_year_one(12 * years + self.year_start_month - 1) // self.step_minutes

    def block(self, number: int) -> Block:
        """A block's last year has a stream of its own, so the next block can draw it again.

        That is how storms run across the edge. Before the first block, it is the warm-up.
        """
        size = self.block_years
        first_year = 1 + number * size
        years = min(size, self.years - number * size)
        pieces = [
            self._draw(first_year - 1, 1, stream=2 * number),
            self._draw(first_year, size - 1, stream=2 * number + 1),
            self._draw(first_year + size - 1, 1, stream=2 * number + 2),
        ]
        edges = self.year_edges(first_year, years)
        rain = _overlay([piece.between(edges[0], edges[-1]) for piece in pieces])
        widths = np.array(self.durations_minutes, dtype=np.int64) // self.step_minutes
        maxima, _ = window_maxima(rain, edges[:-1], edges[1:], widths)
        return Block(rain, maxima, rain.totals_mm(edges))

    def annual_maxima_mm(self) -> FloatArray:
        """All blocks, here and now."""
        return np.concatenate([self.block(each).annual_maxima_mm for each in range(self.blocks)])

    def _draw(self, first_year: int, years: int, stream: int) -> WetSteps:
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(stream,)))
        step = self.model.native_step_minutes or self.step_minutes
        rain = self.model.simulate(Span(first_year, years, self.year_start_month), step, rng)
        if step == self.step_minutes:
            return rain
        return sum_by_step(rain.index // (self.step_minutes // step), rain.depth_mm)


def _overlay(pieces: list[WetSteps]) -> WetSteps:
    index = np.concatenate([piece.index for piece in pieces])
    depth_mm = np.concatenate([piece.depth_mm for piece in pieces])
    if (index[1:] > index[:-1]).all():
        return WetSteps(index, depth_mm)
    order = np.argsort(index, kind="stable")
    return sum_by_step(index[order], depth_mm[order])


def simulated_times(minutes: IntArray) -> list[str]:
    """As ISO 8601 writes them, with more digits after the year 9999."""
    times = np.datetime64("0001-01-01T00:00") + minutes.astype("m8[m]")
    return list(np.datetime_as_string(times, "s").tolist())
