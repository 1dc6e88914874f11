"""Long synthetic series and their annual maxima."""

from hyeto.feature import Feature
from hyeto.features.simulations.blocks import SimulationPlan, rain_between, read_years, simulate
from hyeto.features.simulations.export import SIMULATION_EXPORT
from hyeto.features.simulations.job import SIMULATIONS, kept_plan, simulation_warnings, stored_plan
from hyeto.features.simulations.plots import PLOTS

__all__ = [
    "SIMULATIONS",
    "SimulationPlan",
    "kept_plan",
    "rain_between",
    "read_years",
    "simulate",
    "simulation_warnings",
    "stored_plan",
]

FEATURE = Feature(__name__, SIMULATIONS, PLOTS, products=[SIMULATION_EXPORT])
