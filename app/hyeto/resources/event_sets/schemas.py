from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.events.areal import MIN_GAUGES, ArealRule
from hyeto.hydrology.events.daily_statistics import DailyStatistics
from hyeto.hydrology.events.days import Hour, WetThreshold
from hyeto.hydrology.events.gaps import GapEstimates
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import Criteria
from hyeto.resources.common.schemas import EXAMPLE_ID, Reference, with_examples

EventMethod = Literal["dry_gap", "rain_run", "rain_cluster"]

_DAILY_FIELDS = ["wet_threshold_mm", "day_start_hour", "areal"]


class EventSetRequest(EventRule):
    """Cut the records of one gauge or many into storm events, rain runs or rain clusters."""

    model_config = with_examples(
        {"gauge_ids": [EXAMPLE_ID]},
        {"gauge_ids": [EXAMPLE_ID], "preset": "wu-storm-events"},
        {"gauge_ids": [EXAMPLE_ID], "method": "rain_cluster", "wet_threshold_mm": 1},
    )

    gauge_ids: Annotated[list[Reference], Field(min_length=1, max_length=200)]
    record_versions: list[Annotated[int, Field(ge=1, le=10**9)]] | None = None
    """One for each gauge. By default, the latest."""
    method: EventMethod | None = None
    """By default the one that the other fields belong to; without any, rain_cluster if all the
    records are daily, and otherwise dry_gap."""
    wet_threshold_mm: WetThreshold | None = None
    """For rain runs and clusters: a day with less rain is dry. The default is 0.1."""
    day_start_hour: Hour | None = None
    """For rain runs and clusters: a finer record is summed to days from this hour, by default
    midnight. A daily record keeps its own."""
    areal: ArealRule | None = None
    """For clusters at three gauges or more: also cut the clusters of their basin as a whole."""

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults(cls, given: Any) -> Any:
        """The gap's defaults belong to the dry_gap method alone."""
        if not isinstance(given, dict):
            return given
        gap_fields = [
            name
            for name, field in EventRule.model_fields.items()
            if given.get(name) not in (None, field.default)
        ]
        daily_fields = [name for name in _DAILY_FIELDS if given.get(name) is not None]
        implied = "dry_gap" if gap_fields else "rain_cluster" if daily_fields else None
        method = given.get("method") or implied
        if method == "dry_gap":
            if daily_fields:
                raise ValueError(f"{daily_fields[0]} does not go with the dry_gap method.")
            rule = EventRule(**{k: v for k, v in given.items() if k in EventRule.model_fields})
            given = given | dict(rule)
        elif gap_fields and method in ("rain_run", "rain_cluster"):
            raise ValueError(f"{gap_fields[0]} goes with the dry_gap method, not with {method}.")
        return given | {"method": method}

    @model_validator(mode="after")
    def _check_gauges(self) -> Self:
        if len(set(self.gauge_ids)) < len(self.gauge_ids):
            raise ValueError("gauge_ids names a gauge twice.")
        if self.record_versions is not None and len(self.record_versions) != len(self.gauge_ids):
            raise ValueError("record_versions needs one version for each of gauge_ids.")
        return self

    @model_validator(mode="after")
    def _check_areal(self) -> Self:
        if self.areal is None:
            return self
        if self.method != "rain_cluster" or len(self.gauge_ids) < MIN_GAUGES:
            raise ValueError(
                f"areal needs the rain_cluster method, and {MIN_GAUGES} gauges or more."
            )
        if self.areal.weights is not None and len(self.areal.weights) != len(self.gauge_ids):
            raise ValueError("areal.weights needs one weight for each of gauge_ids.")
        return self


class EventCounts(Value):
    count: int
    incomplete_count: int
    """Events that touch missing data. Fits do not use their sizes or shapes."""
    observed_years: float
    events_per_year: float


class GaugeEvents(EventCounts):
    gauge_id: str
    record_version: int
    step_minutes: int
    """Of the series that was cut: a day, for rain runs and clusters."""
    criteria: Criteria | None = None
    """Of the dry_gap method, as applied to this gauge."""
    gap_estimates: GapEstimates | None = None
    daily: DailyStatistics | None = None
    """The tables and laws of rain runs or clusters."""


class ArealEvents(EventCounts):
    median_correlation: float | None
    """Across the gauges, between wet days that follow each other."""
    undefined_correlations: int
    """Pairs of wet days that were left to the trough rule."""
    daily: DailyStatistics
    """Of the areal mean."""


class EventSetResult(Value):
    count: int
    incomplete_count: int
    gauges: list[GaugeEvents]
    areal: ArealEvents | None = None


class Spell(Value):
    start: LocalTime
    duration_minutes: int


class Event(Spell):
    number: int
    gauge_id: str
    depth_mm: float
    peak_mm_per_hour: float
    inter_event_minutes: int | None
    """Until the gauge's next event; null if data is missing in between."""
    touches_missing: bool
    centre_of_gravity: LocalTime | None
    """Of a rain run or cluster. A day's rain lies at its middle."""
    interval_minutes: int | None
    """From this centre of gravity to the next; null if data is missing in between."""
    daily_depths_mm: list[float] | None
    """Of a rain run or cluster."""


class DryRun(Spell):
    """Dry days between two wet ones, with none missing."""

    gauge_id: str
    after_event: int
    """The number of the event that it follows."""


class ArealEvent(Spell):
    number: int
    depth_mm: float
    """The areal mean."""
    gauge_depths_mm: list[float | None]
    """In the order of gauge_ids; null where the gauge missed a day."""
    touches_missing: bool
    centre_of_gravity: LocalTime
