from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hyeto.core.values import DurationMinutes, Month, StepMinutes, Value, require_one
from hyeto.hydrology.design_storms.depth_curve import Uplift
from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.resources.common.schemas import (
    EXAMPLE_ID,
    Durations,
    Reference,
    ReturnPeriod,
    ReturnPeriods,
    Seed,
    Text,
    with_examples,
)

Shape = Literal[
    "pattern_mean", "pattern_ensemble", "observed", "huff", "alternating_block", "chicago"
]

NESTED = ("alternating_block", "chicago")
OPTIONS: dict[Shape, dict[str, object]] = {
    "pattern_mean": {"pattern": None, "month": None},
    "pattern_ensemble": {"pattern": None, "month": None, "count": 10},
    "observed": {"count": 10},
    "huff": {"quartile": None, "huff_percent": 50.0},
    "alternating_block": {"peak_position": 0.5},
    "chicago": {"peak_position": 0.375},
}
"""The fields that each shape takes, with their defaults."""


class DesignStormRequest(Value):
    """Spread a table's depths, or a given one, over time."""

    model_config = with_examples(
        {"ddf_table_id": EXAMPLE_ID, "duration_minutes": 360, "return_period_years": 100},
        {"model_id": EXAMPLE_ID, "depth_mm": 120, "duration_minutes": 720, "count": 10},
        {
            "ddf_table_id": EXAMPLE_ID,
            "durations_minutes": [360, 1440],
            "return_periods_years": [10, 100],
            "shape": "chicago",
            "uplift": [{"duration_minutes": 60, "percent": 30}],
        },
    )

    ddf_table_id: Reference | None = None
    duration_minutes: DurationMinutes | None = None
    durations_minutes: Durations | None = None
    """For a grid: storms are made for each duration, at each return period."""
    return_period_years: ReturnPeriod | None = None
    return_periods_years: ReturnPeriods | None = None
    depth_mm: Annotated[float, Field(ge=0.001, le=100_000)] | None = None
    classification_id: Reference | None = None
    """Whose storms give the shape. By default the table's model or gauge."""
    model_id: Reference | None = None
    gauge_id: Reference | None = None
    shape: Shape | None = None
    """By default `pattern_mean`; `pattern_ensemble` if `count` is over 1; and
    `alternating_block` for a posted table without a gauge."""
    pattern: Text | None = None
    """By default the likeliest for such a storm; an ensemble mixes them by their odds."""
    month: Month | None = None
    """Use the odds of this month's season, not of the whole year."""
    count: Annotated[int, Field(ge=1, le=1000)] | None = None
    """Storms for each duration and period, of `pattern_ensemble` or `observed`; by default 10."""
    quartile: Annotated[int, Field(ge=1, le=4)] | None = None
    """Of `huff`; by default the commonest."""
    huff_percent: Annotated[float, Field(ge=5, le=95)] | None = None
    """The share of storms that are ahead of the curve; by default 50."""
    peak_position: Annotated[float, Field(ge=0, le=1)] | None = None
    """As a share of the duration; by default 0.5 for blocks and 0.375 for Chicago."""
    uplift: Annotated[list[Uplift], Field(max_length=50)] = Field(default_factory=list)
    """For climate change. It is interpolated between durations; one entry holds for all."""
    step_minutes: StepMinutes | None = None
    seed: Seed = None

    @property
    def durations(self) -> list[int]:
        return self.durations_minutes or [self.duration_minutes or 0]

    @property
    def periods(self) -> list[float]:
        single = [self.return_period_years] if self.return_period_years else []
        return self.return_periods_years or single

    @model_validator(mode="after")
    def _check_fields(self) -> Self:
        require_one(self, "duration_minutes", "durations_minutes")
        require_one(self, "return_period_years", "return_periods_years", "depth_mm")
        sources = sum(map(bool, (self.classification_id, self.model_id, self.gauge_id)))
        if self.periods and not self.ddf_table_id:
            raise ValueError("A return period needs a ddf_table_id.")
        if self.shape in NESTED and not self.periods:
            raise ValueError(f"The {self.shape} shape needs a table and a return period.")
        if sources > 1 or not (sources or self.ddf_table_id):
            raise ValueError(
                "Give ddf_table_id, or one of classification_id, model_id and gauge_id."
            )
        if self.step_minutes and any(each % self.step_minutes for each in self.durations):
            raise ValueError("Each duration must be a whole number of step_minutes.")
        if len({each.duration_minutes for each in self.uplift}) < len(self.uplift):
            raise ValueError("uplift names a duration twice.")
        return self


class DesignStormResult(Value):
    step_minutes: int
    hyetographs: list[Hyetograph]
    """By duration, then by return period, then by member."""
