"""A simulation's blocks as the parts of a job, and reading back what they stored."""

from collections.abc import Iterator

import numpy as np
from pydantic import field_validator

from hyeto.core.values import Value
from hyeto.features.models import of_kind
from hyeto.hydrology.arrays import FloatArray, ceil_div
from hyeto.hydrology.generators.registry import AnyModel, Kind
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import WetSteps
from hyeto.jobs.parts import Task, spread
from hyeto.jobs.run import Run
from hyeto.storage import Database, Session
from hyeto.storage.blobs import pack, read_blob, read_blobs, unpack
from hyeto.storage.parts import Blobs

MAXIMA = "maxima"
"""The blob that holds the annual maxima and totals of some blocks, numbered as the first."""
SERIES = "series"
"""The blob that holds a block's wet steps: the differences of their numbers, and their depths."""

_BLOCKS_PER_PART = 4


class SimulationPlan(Value):
    kind: Kind
    parameters: AnyModel
    years: int
    step_minutes: int
    durations_minutes: list[int]
    seed: int
    year_start_month: int
    keep_series: bool = False
    maxima_name: str = MAXIMA

    _typed = field_validator("parameters", mode="before")(of_kind)

    @property
    def simulation(self) -> Simulation:
        return Simulation(
            self.parameters,
            self.years,
            self.step_minutes,
            self.durations_minutes,
            self.seed,
            self.year_start_month,
        )


def _simulate_part(_: Database, plan: SimulationPlan, part: int) -> Blobs:
    simulation, blobs, years = plan.simulation, {}, []
    numbers = range(simulation.blocks)[part * _BLOCKS_PER_PART :][:_BLOCKS_PER_PART]
    for number in numbers:
        block = simulation.block(number)
        years.append((block.annual_maxima_mm, block.annual_totals_mm))
        if plan.keep_series:
            blobs[SERIES, number] = pack(np.diff(block.rain.index, prepend=0), block.rain.depth_mm)
        del block  # Its memory serves the next block.
    blobs[plan.maxima_name, numbers[0]] = pack(*map(np.concatenate, zip(*years, strict=True)))
    return blobs


SIMULATE = Task("simulate", SimulationPlan, _simulate_part)


def simulate(run: Run, plan: SimulationPlan) -> tuple[FloatArray, FloatArray]:
    """Annual maxima and totals, computed by as many workers as are free."""
    spread(run, SIMULATE, plan, ceil_div(plan.simulation.blocks, _BLOCKS_PER_PART), "Simulating")
    with run.database.read() as session:
        return read_years(session, run.job_id, plan.maxima_name)


def read_years(session: Session, job_id: str, name: str = MAXIMA) -> tuple[FloatArray, FloatArray]:
    maxima, totals = zip(*map(unpack, read_blobs(session, job_id, name)), strict=True)
    return np.concatenate(maxima), np.concatenate(totals)


def rain_between(
    database: Database, job_id: str, plan: SimulationPlan, first: int, stop: int
) -> Iterator[WetSteps]:
    """The rain from one step up to another, a block at a time.

    If the series was not kept, it is drawn again from the seed.
    """
    simulation = plan.simulation
    edges = simulation.block_edges()
    for number in np.flatnonzero((edges[:-1] < stop) & (edges[1:] > first)).tolist():
        if plan.keep_series:
            with database.read() as session:
                rises, depth_mm = unpack(read_blob(session, job_id, SERIES, number))
            yield WetSteps(np.cumsum(rises), depth_mm).between(first, stop)
        else:
            yield simulation.block(number).rain.between(first, stop)
