from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.hydrology.values import DurationMinutes, Month, StepMinutes, Value
from hyeto.resources.common.resource import require_one
from hyeto.resources.common.schemas import (
    EXAMPLE_ID,
    Reference,
    ReturnPeriod,
    Seed,
    Text,
    with_examples,
)

Shape = Literal["pattern_mean", "pattern_ensemble"]


class DesignStormRequest(Value):
    """Spread a table's depth, or a given one, over a duration."""

    model_config = with_examples(
        {"ddf_table_id": EXAMPLE_ID, "duration_minutes": 360, "return_period_years": 100},
        {"model_id": EXAMPLE_ID, "depth_mm": 120, "duration_minutes": 720, "count": 10},
    )

    ddf_table_id: Reference | None = None
    return_period_years: ReturnPeriod | None = None
    depth_mm: Annotated[float, Field(ge=0.001, le=100_000)] | None = None
    duration_minutes: DurationMinutes
    classification_id: Reference | None = None
    """The patterns to use. By default the model's, or else those of the table's gauge."""
    model_id: Reference | None = None
    shape: Shape | None = None
    """By default `pattern_mean`, or `pattern_ensemble` if `count` is over 1."""
    pattern: Text | None = None
    """By default the likeliest for such a storm; an ensemble mixes them by their odds."""
    month: Month | None = None
    """Use the odds of this month's season, not of the whole year."""
    count: Annotated[int, Field(ge=1, le=1000)] | None = None
    """Members of an ensemble; by default 10."""
    step_minutes: StepMinutes | None = None
    seed: Seed = None

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        require_one(self, "return_period_years", "depth_mm")
        if self.return_period_years and not self.ddf_table_id:
            raise ValueError("return_period_years needs a ddf_table_id.")
        if not (self.ddf_table_id or self.classification_id or self.model_id):
            raise ValueError("Give ddf_table_id, classification_id or model_id.")
        if self.classification_id and self.model_id:
            raise ValueError("Give classification_id or model_id, not both.")
        if self.step_minutes and self.duration_minutes % self.step_minutes:
            raise ValueError("duration_minutes must be a whole number of step_minutes.")
        if self.shape == "pattern_mean" and (self.count or 1) > 1:
            raise ValueError("A mean curve is one storm; use pattern_ensemble for more.")
        return self


class DesignStormResult(Value):
    step_minutes: int
    duration_minutes: int
    depth_mm: float
    pattern_probabilities: dict[str, float]
    hyetographs: list[Hyetograph]
