"""A simulation's annual maxima and series."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from typing import Annotated

import numpy as np
from fastapi import APIRouter, Query, Response

from hyeto.api.dependencies import RuntimeDep
from hyeto.api.downloads import DOWNLOAD, SeriesExportQuery, rain_download
from hyeto.api.job_routes import json_response
from hyeto.core.fields import SeriesPage, SeriesQuery
from hyeto.core.values import MAX_SIMULATED_YEARS
from hyeto.features.simulations.blocks import rain_between, read_years
from hyeto.features.simulations.job import SIMULATIONS, kept_plan
from hyeto.features.simulations.schemas import SimulatedMaxima
from hyeto.formats.writers.rain import PIECE_STEPS, Rain, safe_name
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.simulation import simulated_times
from hyeto.hydrology.series import to_minute

router = APIRouter()


@router.get("/{id}/annual-maxima", response_model=SimulatedMaxima)
def read_simulated_maxima(id: str, runtime: RuntimeDep) -> Response:
    """Every year, in one answer."""
    with runtime.database.read() as session:
        durations = SIMULATIONS.finished(session, id).result.durations_minutes
        maxima, _ = read_years(session, id)
    return json_response(SimulatedMaxima(durations_minutes=durations, depth_mm=maxima.tolist()))


@router.get("/{id}/series", response_model=SeriesPage)
def read_simulated_series(
    id: str, query: Annotated[SeriesQuery, Query()], runtime: RuntimeDep
) -> Response:
    """Read the simulated series. Simulated time begins in year 1 of the Gregorian calendar."""
    with runtime.database.read() as session:
        simulation = (plan := kept_plan(session, id)).simulation
    origin, end = simulation.block_edges()[[0, -1]].tolist()
    first = min(origin + query.cursor, end)
    stop = min(first + query.limit, end)
    depth_mm = np.zeros(stop - first)
    for rain in rain_between(runtime.database, id, plan, first, stop):
        depth_mm[rain.index - first] = rain.depth_mm
    page = SeriesPage(
        start=simulated_times(np.array([first * simulation.step_minutes]))[0],
        step_minutes=simulation.step_minutes,
        depth_mm=depth_mm.tolist(),
        next=str(stop - origin) if stop < end else None,
    )
    return json_response(page)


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
