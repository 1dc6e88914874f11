"""A simulation's annual maxima and series."""

from collections.abc import Iterator
from datetime import datetime
from itertools import chain, pairwise
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Query, Response

from hyeto.api.dependencies import RuntimeDep
from hyeto.api.documents import Draft, in_batches
from hyeto.api.downloads import DOWNLOAD, SeriesExportQuery, rain_download
from hyeto.api.job_routes import part_of
from hyeto.api.reading import TAGGED
from hyeto.core.fields import SeriesPage, SeriesQuery
from hyeto.core.values import MAX_SIMULATED_YEARS
from hyeto.features.simulations.blocks import MAXIMA, rain_between
from hyeto.features.simulations.job import SIMULATIONS, kept_plan
from hyeto.features.simulations.schemas import SimulatedMaxima, SimulationResult
from hyeto.formats.writers.rain import PIECE_STEPS, Rain, safe_name
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.simulation import simulated_times
from hyeto.hydrology.series import to_minute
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
def export_simulation(
    id: str, query: Annotated[SeriesExportQuery, Query()], runtime: RuntimeDep
) -> Response:
    """DSS has no year 1, so there the simulation's year 1 is 2001."""
    with runtime.database.read() as session:
        simulation = (plan := kept_plan(session, id)).simulation
    first_year, last_year = (
        query.first_year or 1,
        min(query.last_year or MAX_SIMULATED_YEARS, simulation.years),
    )
    first, stop = (int(simulation.year_edges(year, 0)[0]) for year in (first_year, last_year + 1))

    def pieces() -> Iterator[FloatArray]:
        edges = np.unique(simulation.block_edges().clip(first, stop)).tolist()
        blocks = rain_between(runtime.database, id, plan, first, stop)
        for (low, high), rain in zip(pairwise(edges), blocks, strict=True):
            for start in range(low, high, PIECE_STEPS):
                yield rain.dense(start, min(start + PIECE_STEPS, high))

    step = simulation.step_minutes
    start = to_minute(datetime(2001 if query.format == "dss" else 1, 1, 1)) + first * step
    name = safe_name(query.name or "simulation")
    return rain_download(Rain(name, start, step, stop - first, pieces()), query)
