from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from hyeto.core.values import Value, require_one
from hyeto.hydrology.frequency.classical import Distribution
from hyeto.hydrology.runoff.balance import MassBalance
from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.ensemble import CriticalDuration, Flood, PeakSpread
from hyeto.hydrology.runoff.flood_frequency import FloodFrequency
from hyeto.resources.common.schemas import EXAMPLE_ID, Reference, ReturnPeriods, Seed, with_examples

_OF_SIMULATIONS = ("return_periods_years", "distribution", "confidence", "route_all_rain")
_EXAMPLE = {
    "planes": [
        {
            "name": "hillside",
            "drains_to": "creek",
            "length_m": 300,
            "width_m": 2000,
            "slope_m_per_m": 0.05,
            "manning_n": 0.2,
        }
    ],
    "channels": [
        {
            "name": "creek",
            "length_m": 2000,
            "slope_m_per_m": 0.01,
            "manning_n": 0.035,
            "bottom_width_m": 2,
            "side_slope_m_per_m": 1.5,
        }
    ],
    "loss": {"initial_mm": 15, "continuing_mm_per_hour": 2.5},
}


def _once_each(ids: list[str]) -> list[str]:
    return list(dict.fromkeys(ids))


References = Annotated[
    list[Reference], Field(min_length=1, max_length=100), AfterValidator(_once_each)
]


class RunoffRequest(Value):
    """Route design storms, or a simulation, through a catchment by the kinematic wave."""

    model_config = with_examples(
        {"design_storm_id": EXAMPLE_ID, "catchment": _EXAMPLE},
        {"simulation_id": EXAMPLE_ID, "catchment": _EXAMPLE, "return_periods_years": [10, 100]},
    )

    catchment: Catchment
    design_storm_id: Reference | None = None
    design_storm_ids: References | None = None
    simulation_id: Reference | None = None
    cells_per_element: Annotated[int, Field(ge=16, le=1000)] | None = None
    """The most that any has. By default 32 for a simulation, and up to 320 for design storms."""
    return_periods_years: ReturnPeriods | None = None
    """For a simulation. By default the usual ones, up to its length."""
    distribution: Distribution | None = None
    """Of a simulation's annual peaks; by default `empirical`."""
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] | None = None
    """Of the flood-frequency curve's interval; by default 0.9."""
    route_all_rain: bool | None = None
    """By default only the floods that may be their year's highest are routed in full."""
    seed: Seed = None

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        require_one(self, "design_storm_id", "design_storm_ids", "simulation_id")
        for name in _OF_SIMULATIONS:
            if not self.simulation_id and getattr(self, name) is not None:
                raise ValueError(f"{name} goes with simulation_id.")
        return self


class RunoffResult(Value):
    area_km2: float
    response_minutes: float | None
    """The time to equilibrium at the highest peak in the result; null if nothing flows."""
    mass_balance: MassBalance
    floods: list[Flood] = Field(default_factory=list)
    """One for each design hyetograph, in their order."""
    peak_spreads: list[PeakSpread] = Field(default_factory=list)
    peak_spread_covers: str | None = None
    """Which uncertainty is inside the spreads, and which is not."""
    critical_durations: list[CriticalDuration] = Field(default_factory=list)
    """One for each return period that has any flow."""
    flood_frequency: FloodFrequency | None = None
    """From a simulation."""


class AnnualPeaks(Value):
    peak_m3_per_s: list[float]
    """The highest flow in each simulated year, in their order."""
