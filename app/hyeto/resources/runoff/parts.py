"""A simulation's years as the parts of a runoff job, and reading back what they stored."""

import numpy as np
from sqlalchemy.orm import Session

from hyeto.core.values import Value
from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.continuous import RoutedYears, route_years
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.series import WetSteps
from hyeto.jobs.parts import Blobs, Task
from hyeto.resources.simulations.blocks import SimulationPlan, read_rain
from hyeto.storage.arrays import pack, read_blobs, unpack
from hyeto.storage.database import Database

_PEAKS = "peaks"
_YEARS_AT_ONCE = 25
"""This bounds the memory."""


class RoutingPlan(Value):
    simulation_id: str
    rain: SimulationPlan
    catchment: Catchment
    cells_per_element: int
    screen: bool
    part_years: int
    """A divisor of the simulation's block."""

    @property
    def parts(self) -> int:
        return -(-self.rain.years // self.part_years)


def _rain(database: Database, plan: RoutingPlan, first: int, stop: int) -> WetSteps:
    """From one step up to another: as it was stored, or else drawn again from the seed."""
    simulation, pieces = plan.rain.simulation, []
    edges = simulation.block_edges()
    for number in np.flatnonzero((edges[:-1] < stop) & (edges[1:] > first)).tolist():
        if plan.rain.keep_series:
            block = read_rain(database, plan.simulation_id, number)
        else:
            block = simulation.block(number).rain
        pieces.append(block.between(first, stop))
    return WetSteps(
        np.concatenate([each.index for each in pieces]),
        np.concatenate([each.depth_mm for each in pieces]),
    )


def _route_part(database: Database, plan: RoutingPlan, part: int) -> Blobs:
    """Each run of years is led in by the year before it, so none starts on a dry catchment."""
    simulation, network = plan.rain.simulation, Network(plan.catchment)
    step, cells = simulation.step_minutes, plan.cells_per_element
    before = part * plan.part_years
    years = min(plan.part_years, simulation.years - before)
    edges = simulation.year_edges(before, years + 1)
    rain = _rain(database, plan, edges[0], edges[-1])
    blobs = {}
    for first in range(0, years, _YEARS_AT_ONCE):
        own = edges[first + 1 :][: _YEARS_AT_ONCE + 1]
        led_in = rain.between(edges[first], own[-1])
        done = route_years(network, led_in, own, step, cells=cells, screen=plan.screen)
        blobs[_PEAKS, before + first] = pack(done.peak_m3_per_s, done.totals_mm, done.volumes_m3)
    return blobs


ROUTE = Task("route", RoutingPlan, _route_part)


def read_routed(session: Session, job_id: str) -> RoutedYears:
    peaks, totals, volumes = zip(*map(unpack, read_blobs(session, job_id, _PEAKS)), strict=True)
    return RoutedYears(np.concatenate(peaks), np.sum(totals, axis=0), np.sum(volumes, axis=0))
