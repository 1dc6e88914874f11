"""A simulation's request and result."""

from typing import Annotated

from pydantic import Field

from hyeto.core.fields import EXAMPLE_ID, Durations, Reference, Seed, with_examples
from hyeto.core.values import MAX_SIMULATED_YEARS, Month, StepMinutes, Value


class SimulationRequest(Value):
    """Simulate years of rain. The numbers depend on the seed, and not on the workers."""

    model_config = with_examples({"model_id": EXAMPLE_ID, "years": 1000, "seed": 1})

    model_id: Reference
    """The id of the model to simulate."""
    years: Annotated[int, Field(ge=1, le=MAX_SIMULATED_YEARS)]
    """The number of years to simulate."""
    step_minutes: StepMinutes | None = None
    """The step of the simulated series. The default is the model's step."""
    durations_minutes: Durations | None = None
    """The durations of the annual maxima."""
    keep_series: bool | None = None
    """Whether to store the series. By default, a series of up to 1,000 years is stored."""
    year_start_month: Month = 1
    """The month in which a year starts. 10 gives water years from October."""
    seed: Seed = None


class ResolvedSimulationRequest(SimulationRequest):
    step_minutes: int
    durations_minutes: list[int]
    keep_series: bool
    seed: int


class SimulationResult(Value):
    years: int
    """The number of simulated years."""
    step_minutes: int
    """The length of each step."""
    steps: int
    """The number of steps in all the years."""
    durations_minutes: list[int]
    """The durations of the annual maxima."""
    mean_annual_maximum_mm: list[float]
    """The mean of the annual maxima, for each duration."""
    mean_annual_total_mm: float
    """The mean rain of a year."""


class SimulatedMaxima(Value):
    durations_minutes: list[int]
    """The durations of the maxima."""
    depth_mm: list[list[float]]
    """The annual maxima as [year][duration], without the fixed-interval correction."""
