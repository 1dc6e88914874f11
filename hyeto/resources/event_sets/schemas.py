from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hyeto.hydrology.events.gaps import GapEstimates
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import Criteria
from hyeto.hydrology.values import Value
from hyeto.resources.common.schemas import EXAMPLE_ID, Reference, with_examples


class EventSetRequest(EventRule):
    """Cut the records of one gauge or many into storm events."""

    model_config = with_examples(
        {"gauge_ids": [EXAMPLE_ID]}, {"gauge_ids": [EXAMPLE_ID], "preset": "wu-storm-events"}
    )

    gauge_ids: Annotated[list[Reference], Field(min_length=1, max_length=200)]
    record_versions: list[Annotated[int, Field(ge=1, le=10**9)]] | None = None
    """One for each gauge. By default, the latest."""
    method: Literal["dry_gap"] = "dry_gap"

    @model_validator(mode="after")
    def _check_gauges(self) -> Self:
        if len(set(self.gauge_ids)) < len(self.gauge_ids):
            raise ValueError("gauge_ids names a gauge twice.")
        if self.record_versions is not None and len(self.record_versions) != len(self.gauge_ids):
            raise ValueError("record_versions needs one version for each of gauge_ids.")
        return self


class GaugeEvents(Value):
    gauge_id: str
    record_version: int
    step_minutes: int
    criteria: Criteria
    """As applied to this gauge."""
    gap_estimates: GapEstimates
    count: int
    incomplete_count: int
    """Events that touch missing data. Fits do not use their sizes or shapes."""
    observed_years: float
    events_per_year: float


class EventSetResult(Value):
    count: int
    incomplete_count: int
    gauges: list[GaugeEvents]


class Event(Value):
    number: int
    gauge_id: str
    start: datetime
    duration_minutes: int
    depth_mm: float
    peak_mm_per_hour: float
    inter_event_minutes: int | None
    """Until the gauge's next event; null if data is missing in between."""
    touches_missing: bool
