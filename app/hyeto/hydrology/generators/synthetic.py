"""A model's simulation in the form of a gauge's record."""

from datetime import datetime

import numpy as np

from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import Series, to_minute


def synthetic_record(model: Model, years: int, step_minutes: int, seed: int) -> Series:
    """Dated from 2001, which begins a 400-year cycle of the calendar as year 1 does."""
    simulation = Simulation(model, years, step_minutes, [step_minutes], seed)
    depth_mm = np.zeros(simulation.year_edges(1, years)[-1])
    for number in range(simulation.blocks):
        rain = simulation.block(number).rain
        depth_mm[rain.index] = rain.depth_mm
    return Series(to_minute(datetime(2001, 1, 1)), step_minutes, depth_mm)
