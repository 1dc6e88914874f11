"""A simulation's annual maxima and series."""

from itertools import chain
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Query, Request, Response

from hyeto.api.dependencies import RuntimeDep
from hyeto.api.documents import Draft, in_batches
from hyeto.api.downloads import DOWNLOAD, series_response
from hyeto.api.job_routes import part_of
from hyeto.api.reading import TAGGED
from hyeto.core.fields import SeriesPage, SeriesQuery
from hyeto.features.simulations.blocks import MAXIMA, rain_between
from hyeto.features.simulations.export import SIMULATION_EXPORT
from hyeto.features.simulations.job import SIMULATIONS, kept_plan
from hyeto.features.simulations.schemas import SimulatedMaxima, SimulationResult
from hyeto.hydrology.generators.simulation import simulated_times
from hyeto.jobs.exports import SeriesExportQuery
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Session
from hyeto.storage.blobs import read_blobs, unpack
from hyeto.storage.sizes import expect

router = APIRouter()


@router.get("/{id}/annual-maxima", response_model=SimulatedMaxima, responses=TAGGED)
async def read_simulated_maxima(id: str) -> Response:
    """Every year, in one answer."""

    def build(session: Session, simulation: FinishedJob[Any, SimulationResult]) -> Draft:
        durations = simulation.result.durations_minutes
        expect(session, 20 * simulation.result.years * len(durations))
        blocks = (unpack(blob)[0] for blob in read_blobs(session, id, MAXIMA))
        maxima = SimulatedMaxima(durations_minutes=durations, depth_mm=[])
        return Draft.with_list(maxima, "depth_mm", chain.from_iterable(map(in_batches, blocks)))

    return part_of(SIMULATIONS, id, build)


@router.get("/{id}/series", response_model=SeriesPage, responses=TAGGED)
async def read_simulated_series(
    id: str, query: Annotated[SeriesQuery, Query()], runtime: RuntimeDep
) -> Response:
    """Read the simulated series. Simulated time begins in year 1 of the Gregorian calendar."""

    def build(session: Session, _: object) -> Draft:
        simulation = (plan := kept_plan(session, id)).simulation
        expect(session)  # Even a short page needs a whole block of years.
        origin, end = simulation.block_edges()[[0, -1]].tolist()
        first = min(origin + query.cursor, end)
        stop = min(first + query.limit, end)
        depth_mm = np.zeros(stop - first)
        for rain in rain_between(runtime.database, id, plan, first, stop):
            depth_mm[rain.index - first] = rain.depth_mm
        page = SeriesPage(
            start=simulated_times(np.array([first * simulation.step_minutes]))[0],
            step_minutes=simulation.step_minutes,
            depth_mm=[],
            next=str(stop - origin) if stop < end else None,
        )
        return Draft.with_list(page, "depth_mm", in_batches(depth_mm))

    return part_of(SIMULATIONS, id, build)


@router.get("/{id}/export", **DOWNLOAD)
async def export_simulation(
    id: str, query: Annotated[SeriesExportQuery, Query()], request: Request
) -> Response:
    """DSS has no year 1, so there the simulation's year 1 is 2001."""
    return await series_response(request, SIMULATION_EXPORT, id, query)
