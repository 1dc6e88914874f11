"""The days that a disaggregation starts from."""

from datetime import datetime

import numpy as np

from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.events.days import sum_to_days
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, to_minute
from hyeto.resources.common.resource import load_record
from hyeto.resources.disaggregations.schemas import DisaggregationRequest
from hyeto.resources.simulations.blocks import rain_between
from hyeto.resources.simulations.compute import SIMULATIONS, kept_simulation
from hyeto.storage.database import Database

_YEAR_ONE = to_minute(datetime(2001, 1, 1))
"""It begins a 400-year cycle of the calendar, as the simulated year 1 does."""


def source_days(
    database: Database, request: DisaggregationRequest
) -> tuple[Series, list[ResultWarning]]:
    """With the doubts about a simulation, which hold for what is made of it."""
    if request.gauge_id:
        series = load_record(database, request.gauge_id, request.record_version)
        return sum_to_days(series, request.day_start_hour), []
    assert request.simulation_id
    with database.read() as session:
        simulation = kept_simulation(session, request.simulation_id)
        warnings = SIMULATIONS.finished(session, request.simulation_id).warnings
    first, stop = simulation.block_edges()[[0, -1]].tolist()
    per_day = MINUTES_PER_DAY // simulation.step_minutes
    origin = first + 60 * (request.day_start_hour or 0) // simulation.step_minutes
    depth_mm = np.zeros((stop - origin) // per_day)
    end = origin + depth_mm.size * per_day
    # A block at a time: a long simulation at a fine step would not fit in memory whole.
    for rain in rain_between(database, request.simulation_id, simulation, origin, end):
        np.add.at(depth_mm, (rain.index - origin) // per_day, rain.depth_mm)
    return Series(_YEAR_ONE + origin * simulation.step_minutes, MINUTES_PER_DAY, depth_mm), warnings
