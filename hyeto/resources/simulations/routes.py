from typing import Annotated

import numpy as np
from fastapi import Query, Response

from hyeto.hydrology.generators.simulation import simulated_times
from hyeto.resources.common.routes import Service, json_response, work_router
from hyeto.resources.common.schemas import SeriesPage, SeriesQuery
from hyeto.resources.simulations.blocks import rain_between, read_years
from hyeto.resources.simulations.compute import SIMULATIONS, kept_simulation
from hyeto.resources.simulations.schemas import SimulatedMaxima

router = work_router(SIMULATIONS)


@router.get("/{id}/annual-maxima", response_model=SimulatedMaxima)
def read_simulated_maxima(id: str, runtime: Service) -> Response:
    """Every year, in one answer."""
    with runtime.database.read() as session:
        durations = SIMULATIONS.finished(session, id).result.durations_minutes
        maxima, _ = read_years(session, id)
    return json_response(SimulatedMaxima(durations_minutes=durations, depth_mm=maxima.tolist()))


@router.get("/{id}/series", response_model=SeriesPage)
def read_simulated_series(
    id: str, query: Annotated[SeriesQuery, Query()], runtime: Service
) -> Response:
    """Simulated time begins in year 1 of the Gregorian calendar."""
    with runtime.database.read() as session:
        simulation = kept_simulation(session, id)
    origin, end = simulation.block_edges()[[0, -1]].tolist()
    first = min(origin + query.cursor, end)
    stop = min(first + query.limit, end)
    depth_mm = np.zeros(stop - first)
    for rain in rain_between(runtime.database, id, simulation, first, stop):
        depth_mm[rain.index - first] = rain.depth_mm
    page = SeriesPage(
        start=simulated_times(np.array([first * simulation.step_minutes]))[0],
        step_minutes=simulation.step_minutes,
        depth_mm=depth_mm.tolist(),
        next=str(stop - origin) if stop < end else None,
    )
    return json_response(page)
