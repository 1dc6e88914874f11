"""A simulation's request and result."""

from typing import Annotated

from pydantic import Field

from hyeto.core.fields import EXAMPLE_ID, Durations, Reference, Seed, with_examples
from hyeto.core.values import MAX_SIMULATED_YEARS, Month, StepMinutes, Value


class SimulationRequest(Value):
    """Simulate years of rain. The numbers depend on the seed, and not on the workers."""

    model_config = with_examples({"model_id": EXAMPLE_ID, "years": 1000, "seed": 1})

    model_id: Reference
    years: Annotated[int, Field(ge=1, le=MAX_SIMULATED_YEARS)]
    step_minutes: StepMinutes | None = None
    """The step of the simulated series. The default is the model's step."""
    durations_minutes: Durations | None = None
    """The durations of the annual maxima."""
    keep_series: bool | None = None
    """Whether to store the series. By default, a series of up to 1,000 years is stored."""
    year_start_month: Month = 1
    seed: Seed = None


class ResolvedSimulationRequest(SimulationRequest):
    step_minutes: int
    durations_minutes: list[int]
    keep_series: bool
    seed: int


class SimulationResult(Value):
    years: int
    step_minutes: int
    steps: int
    durations_minutes: list[int]
    mean_annual_maximum_mm: list[float]
    mean_annual_total_mm: float


class SimulatedMaxima(Value):
    durations_minutes: list[int]
    depth_mm: list[list[float]]
    """The annual maxima as [year][duration], without the fixed-interval correction."""
