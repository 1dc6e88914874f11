"""A simulation's series as a file."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise

import numpy as np

from hyeto.core.values import MAX_SIMULATED_YEARS
from hyeto.features.simulations.blocks import rain_between
from hyeto.features.simulations.job import SIMULATIONS, kept_plan
from hyeto.formats.writers.rain import Rain, safe_name
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import to_minute
from hyeto.jobs.exports import SeriesExportQuery, rain_file
from hyeto.jobs.keeping import LONG_STEPS, File, Product, Source, result_source
from hyeto.storage import Database, Session


def _span(simulation: Simulation, query: SeriesExportQuery) -> tuple[int, int]:
    """The first step of the years that are asked for, and the step after their last."""
    first_year, last_year = (
        query.first_year or 1,
        min(query.last_year or MAX_SIMULATED_YEARS, simulation.years),
    )
    first, stop = (int(simulation.year_edges(year, 0)[0]) for year in (first_year, last_year + 1))
    return first, stop


def _make(database: Database, job_id: str, query: SeriesExportQuery) -> File:
    with database.read() as session:
        simulation = (plan := kept_plan(session, job_id)).simulation
    first, stop = _span(simulation, query)

    def pieces() -> Iterator[FloatArray]:
        edges = np.unique(simulation.block_edges().clip(first, stop)).tolist()
        blocks = rain_between(database, job_id, plan, first, stop)
        for (low, high), rain in zip(pairwise(edges), blocks, strict=True):
            for start in range(low, high, query.piece_steps):
                yield rain.dense(start, min(start + query.piece_steps, high))

    step = simulation.step_minutes
    start = to_minute(datetime(2001 if query.format == "dss" else 1, 1, 1)) + first * step
    name = safe_name(query.name or "simulation")
    return rain_file(Rain(name, start, step, stop - first, pieces()), query)


def _source(session: Session, job_id: str, _: SeriesExportQuery) -> Source:
    return result_source(session, SIMULATIONS, job_id)


def _is_large(session: Session, job_id: str, query: SeriesExportQuery) -> bool:
    first, stop = _span(kept_plan(session, job_id).simulation, query)
    return stop - first > LONG_STEPS


SIMULATION_EXPORT = Product("simulation export", SeriesExportQuery, _source, _make, _is_large)
