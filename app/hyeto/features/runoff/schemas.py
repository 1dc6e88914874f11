"""A runoff request, as it is sent and as it is resolved."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from hyeto.core.fields import (
    EXAMPLE_ID,
    KeepFlagged,
    RecordVersion,
    Reference,
    ReturnPeriods,
    Seed,
    with_examples,
)
from hyeto.core.values import LocalTime, Month, Value, require_one
from hyeto.hydrology.frequency.distributions import Distribution
from hyeto.hydrology.frequency.inputs import ObservedShare
from hyeto.hydrology.runoff.catchment import Catchment

_OF_SERIES = ("return_periods_years", "distribution", "confidence", "route_all_rain")
_OF_RECORDS = ("record_version", "year_start_month", "min_observed_share")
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
    """Route design storms, a simulation or a record through a catchment by the kinematic wave."""

    model_config = with_examples(
        {"design_storm_id": EXAMPLE_ID, "catchment": _EXAMPLE},
        {"simulation_id": EXAMPLE_ID, "catchment": _EXAMPLE, "return_periods_years": [10, 100]},
        {"gauge_id": EXAMPLE_ID, "catchment": _EXAMPLE},
    )

    catchment: Catchment
    """The planes and channels on which the rain falls."""
    design_storm_id: Reference | None = None
    """Route the storms of this design storm job."""
    design_storm_ids: References | None = None
    """Route the storms of several design storm jobs."""
    use_storm_losses: bool | None = None
    """Use the losses that come with the design storms, as from an ARR Data Hub file, in place of
    the catchment's `loss`. A plane's own loss stays. The default is true if the storms bring losses
    and the catchment gives no `loss`."""
    simulation_id: Reference | None = None
    """Route this simulation's rain."""
    gauge_id: Reference | None = None
    """Route this gauge's record."""
    record_version: RecordVersion = None
    year_start_month: Month | None = None
    """The month in which a record's years start. The default is 1, and 10 gives water years."""
    min_observed_share: ObservedShare | None = None
    """A year of a record gives a peak if at least this share of it is observed. The default is
    0.9."""
    cells_per_element: Annotated[int, Field(ge=16, le=1000)] | None = None
    """The largest number of cells in any element. The default is 32 for a simulation or a record,
    and up to 320 for design storms, or up to 80 if they come from a pattern set."""
    return_periods_years: ReturnPeriods | None = None
    """The return periods of the flood-frequency curve, as 1/AEP. The default is the usual periods
    up to 100 years. For a simulation, or with `empirical`, they stop at the number of years."""
    distribution: Distribution | None = None
    """The distribution of the annual peaks. The default is `empirical` for a simulation, and `gev`
    for a record."""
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
        require_one(self, "design_storm_id", "design_storm_ids", "simulation_id", "gauge_id")
        for name in _OF_SERIES:
            if self.storm_ids and getattr(self, name) is not None:
                raise ValueError(f"{name} goes with simulation_id or gauge_id.")
        for name in (*_OF_RECORDS, "keep_flagged"):
            if not self.gauge_id and getattr(self, name):
                raise ValueError(f"{name} goes with gauge_id.")
        if self.use_storm_losses and not self.storm_ids:
            raise ValueError("use_storm_losses goes with design_storm_id or design_storm_ids.")
        return self


class StormRunoffRequest(RunoffRequest):
    simulation_id: None = None
    gauge_id: None = None
    cells_per_element: int


class SimulatedRunoffRequest(RunoffRequest):
    simulation_id: str
    cells_per_element: int
    return_periods_years: list[float]
    distribution: Distribution
    confidence: float


class RecordRunoffRequest(RunoffRequest):
    """With `empirical`, the default return periods are filled in once the years are counted."""

    gauge_id: str
    record_version: int
    year_start_month: int
    min_observed_share: float
    cells_per_element: int
    distribution: Distribution
    confidence: float


ResolvedRunoffRequest = StormRunoffRequest | SimulatedRunoffRequest | RecordRunoffRequest


class AnnualPeaks(Value):
    peak_m3_per_s: list[float]
    """The highest flow in each simulated year, or in each year of a record that counts."""
    years: list[int] | None = None
    """The year of each peak of a record. It is null for a simulation."""
    peak_times: list[LocalTime | None] | None = None
    """The time of each peak of a record. An entry is null if its year had no flow."""
