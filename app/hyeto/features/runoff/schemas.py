"""A runoff request, as it is sent and as it is resolved."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from hyeto.core.fields import EXAMPLE_ID, KeepFlagged, Reference, ReturnPeriods, Seed, with_examples
from hyeto.core.values import Value, require_one
from hyeto.hydrology.frequency.distributions import Distribution
from hyeto.hydrology.runoff.catchment import Catchment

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
    """The largest number of cells in any element. The default is 32 for a simulation, and up to 320
    for design storms."""
    return_periods_years: ReturnPeriods | None = None
    """The return periods of a simulation's floods. The default is the usual periods, up to the
    length of the simulation."""
    distribution: Distribution | None = None
    """The distribution of a simulation's annual peaks. The default is `empirical`."""
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] | None = None
    """The confidence level of the flood-frequency curve's interval. The default is 0.9."""
    route_all_rain: bool | None = None
    """Route all the rain in full. By default, only floods that may be the highest of their year are
    routed in full."""
    keep_flagged: KeepFlagged = None
    seed: Seed = None

    @property
    def storm_ids(self) -> list[str]:
        return [self.design_storm_id] if self.design_storm_id else self.design_storm_ids or []

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        require_one(self, "design_storm_id", "design_storm_ids", "simulation_id")
        for name in _OF_SIMULATIONS:
            if not self.simulation_id and getattr(self, name) is not None:
                raise ValueError(f"{name} goes with simulation_id.")
        return self


class StormRunoffRequest(RunoffRequest):
    simulation_id: None = None
    cells_per_element: int


class SimulatedRunoffRequest(RunoffRequest):
    simulation_id: str
    cells_per_element: int
    return_periods_years: list[float]
    distribution: Distribution
    confidence: float


class AnnualPeaks(Value):
    peak_m3_per_s: list[float]
    """The highest flow in each simulated year, in their order."""
