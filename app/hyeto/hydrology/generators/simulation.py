"""Long simulations, cut into blocks of years that can be run in any process and in any order."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.models import STORMS_ONLY
from hyeto.hydrology.arrays import FloatArray, IntArray, ceil_div
from hyeto.hydrology.generators.interface import Model, Span, minutes_since_year_one
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps, to_minute, whole_steps
from hyeto.hydrology.windows import sum_by_step, window_maxima


@dataclass(frozen=True)
class Block:
    """The rain of some consecutive simulated years, with their maxima and totals."""

    stretches: list[WetSteps]
    """The rain in order, in stretches of whole years."""
    annual_maxima_mm: FloatArray
    """It is indexed as [year][duration]."""
    annual_totals_mm: FloatArray

    @cached_property
    def rain(self) -> WetSteps:
        """All the rain. It is joined only when asked for, as a table needs the maxima alone."""
        return _join(self.stretches)


@dataclass(frozen=True)
class SimulationSummary:
    """The length of a finished simulation, its means over all years, and its warnings."""

    steps: int
    mean_annual_maximum_mm: list[float]
    mean_annual_total_mm: float
    warnings: list[ResultWarning]


@dataclass(frozen=True)
class Simulation:
    """Years of rain from a model. Nothing is drawn until a block is asked for.

    With the same seed and step, a shorter simulation is the beginning of a longer one.
    """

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
                f"This model has a step of {spell_duration(native)}, so it cannot simulate steps "
                f"of {spell_duration(step)}.",
                f"Use a multiple of {spell_duration(native)}.",
                field="step_minutes",
            )
        whole_steps(self.durations_minutes, step, "durations_minutes")
        self.model.check_simulation_cost(step)

    @property
    def block_years(self) -> int:
        """The years in a block. There are fewer at fine steps, to limit a block's memory."""
        step = self.model.native_step_minutes or self.step_minutes
        return 250 if step >= 30 else 50 if step >= 5 else 10

    @property
    def blocks(self) -> int:
        """The number of blocks. The last one may be shorter than the others."""
        return ceil_div(self.years, self.block_years)

    def year_edges(self, first_year: int, years: int) -> IntArray:
        """Return the edges of these years, in steps since 1 January of year 1."""
        return self._steps_after(first_year - 1 + np.arange(years + 1))

    def block_edges(self) -> IntArray:
        """Return the edges of all blocks, in steps since 1 January of year 1."""
        return self._steps_after(np.append(np.arange(0, self.years, self.block_years), self.years))

    def block(self, number: int) -> Block:
        """Simulate one block. The first has the number 0.

        A block's last year has its own random stream, so the next block can draw that year again
        and keep the rain that runs past its end. For the first block, that year is a warm-up.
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
        widths = np.array(self.durations_minutes, dtype=np.int64) // self.step_minutes
        stretches, maxima, totals = [], [], []
        # Pieces overlap only in the first year and the last, so the others need not be copied.
        for low, high in pairwise(sorted({0, 1, years - 1, years})):
            rain = _overlay([piece.between(edges[low], edges[high]) for piece in pieces])
            stretches.append(rain)
            maxima.append(
                window_maxima(rain, edges[low:high], edges[low + 1 : high + 1], widths)[0]
            )
            totals.append(_totals_mm(rain, edges[low : high + 1]))
        return Block(stretches, np.concatenate(maxima), np.concatenate(totals))

    def run(self) -> Iterator[Block]:
        """Simulate the blocks one after another, in this process."""
        return map(self.block, range(self.blocks))

    def annual_maxima_mm(self) -> FloatArray:
        """Simulate all years, and return their maxima as [year][duration]."""
        return np.concatenate([block.annual_maxima_mm for block in self.run()])

    def rain_mm(self, years: int) -> Iterator[FloatArray]:
        """Yield the depth of every step of the first so many years, a block at a time."""
        first = replace(self, years=years)
        for block, span in zip(first.run(), pairwise(first.block_edges()), strict=True):
            yield block.rain.dense(*span)

    def summarise(self, maxima_mm: FloatArray, totals_mm: FloatArray) -> SimulationSummary:
        """Summarise the annual maxima, as [year][duration], and the annual totals of all blocks."""
        first, *_, stop = self.block_edges().tolist()
        warnings = [] if self.model.all_rain else [STORMS_ONLY()]
        mean_maxima_mm = maxima_mm.mean(axis=0).tolist()
        return SimulationSummary(stop - first, mean_maxima_mm, float(totals_mm.mean()), warnings)

    def _steps_after(self, years: IntArray) -> IntArray:
        return minutes_since_year_one(12 * years + self.year_start_month - 1) // self.step_minutes

    def _draw(self, first_year: int, years: int, stream: int) -> WetSteps:
        rng = np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=(stream,)))
        step = self.model.native_step_minutes or self.step_minutes
        rain = self.model.simulate(Span(first_year, years, self.year_start_month), step, rng)
        if step == self.step_minutes:
            return rain
        return sum_by_step(rain.index // (self.step_minutes // step), rain.depth_mm)


def _join(pieces: list[WetSteps]) -> WetSteps:
    index = np.concatenate([piece.index for piece in pieces])
    return WetSteps(index, np.concatenate([piece.depth_mm for piece in pieces]))


def _overlay(pieces: list[WetSteps]) -> WetSteps:
    """Join several series of wet steps, and add the depths where they overlap."""
    if len(wet := [piece for piece in pieces if piece.index.size]) == 1:
        return wet[0]
    rain = _join(pieces)
    order = np.argsort(rain.index, kind="stable")
    return sum_by_step(rain.index[order], rain.depth_mm[order])


def _totals_mm(rain: WetSteps, edges: IntArray) -> FloatArray:
    """Return the depth from each edge up to the next. No rain may lie outside the edges."""
    first = np.searchsorted(rain.index, edges)
    is_wet, totals_mm = np.diff(first) > 0, np.zeros(edges.size - 1)
    totals_mm[is_wet] = np.add.reduceat(rain.depth_mm, first[:-1][is_wet])
    return totals_mm


def synthetic_record(model: Model, years: int, step_minutes: int, seed: int) -> Series:
    """Return a simulation in the form of a gauge's record.

    It starts in 2001, because the leap years from 2001 on fall as those from year 1 on do.
    """
    simulation = Simulation(model, years, step_minutes, [step_minutes], seed)
    depth_mm = np.zeros(simulation.block_edges()[-1])
    for block in simulation.run():
        depth_mm[block.rain.index] = block.rain.depth_mm
    return Series(to_minute(datetime(2001, 1, 1)), step_minutes, depth_mm)


def simulated_times(minutes: IntArray) -> list[str]:
    """Write minutes since 1 January of year 1 as ISO 8601 times. Years may have over 4 digits."""
    times = np.datetime64("0001-01-01T00:00") + minutes.astype("m8[m]")
    return list(np.datetime_as_string(times, "s").tolist())
