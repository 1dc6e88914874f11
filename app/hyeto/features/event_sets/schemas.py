"""An event set's request and result, and its events."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hyeto.core.fields import EXAMPLE_ID, KeepFlagged, Reference, Version, with_examples
from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.events.areal import MIN_GAUGES, ArealEvents, ArealRule
from hyeto.hydrology.events.days import Hour, WetThreshold
from hyeto.hydrology.events.event_set import DAILY_METHODS, EventDescription, EventMethod
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.quality.findings import Finding

_DAILY_FIELDS = ["wet_threshold_mm", "day_start_hour", "areal"]


class EventSetRequest(EventRule):
    """Cut the records of one gauge or many into storm events, rain runs or rain clusters."""

    model_config = with_examples(
        {"gauge_ids": [EXAMPLE_ID]},
        {"gauge_ids": [EXAMPLE_ID], "preset": "wu-storm-events"},
        {"gauge_ids": [EXAMPLE_ID], "method": "rain_cluster", "wet_threshold_mm": 1},
    )

    gauge_ids: Annotated[list[Reference], Field(min_length=1, max_length=200)]
    """The ids of the gauges whose records are cut."""
    record_versions: Annotated[list[Version], Field(max_length=200)] | None = None
    """The record version of each gauge. The default is the latest."""
    method: EventMethod | None = None
    """The method that separates events. The default is the method that the other given fields
    belong to. Without such fields, it is rain_cluster if all records are daily, and otherwise
    dry_gap."""
    wet_threshold_mm: WetThreshold | None = None
    """A day with less rain than this is dry in rain runs and clusters. The default is 0.1."""
    day_start_hour: Hour | None = None
    """The hour at which a day starts when a finer record is summed to days for rain runs and
    clusters. The default is midnight. A daily record keeps its own hour."""
    areal: ArealRule | None = None
    """Also find the clusters of the basin as a whole. This needs clusters at three gauges or
    more."""
    keep_flagged: KeepFlagged = None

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
        elif gap_fields and method in DAILY_METHODS:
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


class ResolvedEventSetRequest(EventSetRequest):
    method: EventMethod
    record_versions: list[int]


class GaugeEvents(EventDescription):
    """How the events of one gauge were cut, and their statistics."""

    gauge_id: str
    """The id of the gauge."""
    record_version: int
    """The version of the gauge's record."""
    left_out: list[Finding] = Field(default_factory=list)
    """The flagged periods that were treated as missing. Of over 500, those with the most rain."""


class EventSetResult(Value):
    count: int
    """The number of events at all the gauges together."""
    incomplete_count: int
    """The number of events that touch missing data."""
    gauges: list[GaugeEvents]
    """The criteria and statistics of each gauge."""
    areal: ArealEvents | None = None
    """The clusters of the basin as a whole, if they were asked for."""


class Spell(Value):
    start: LocalTime
    """When it began, on the gauge's clock."""
    duration_minutes: int
    """How long it lasted."""


class Event(Spell):
    number: int
    """The event's number in its set, counted from 0."""
    gauge_id: str
    """The id of the gauge."""
    depth_mm: float
    """The event's total depth."""
    peak_mm_per_hour: float
    """The largest mean intensity over the peak window of the set's criteria."""
    inter_event_minutes: int | None
    """The time until the gauge's next event. It is null if data is missing in between."""
    touches_missing: bool
    """True if missing data lies in or beside the event, so that it may be incomplete."""
    centre_of_gravity: LocalTime | None
    """The centre of gravity in time of a rain run or cluster. A day's rain counts at its middle."""
    interval_minutes: int | None
    """The time from this centre of gravity to the next. It is null if data is missing in
    between."""
    daily_depths_mm: list[float] | None
    """The depth on each day of a rain run or cluster."""


class DryRun(Spell):
    """Dry days between two wet ones, with none missing."""

    gauge_id: str
    """The id of the gauge."""
    after_event: int
    """The number of the event that this dry run follows."""


class ArealEvent(Spell):
    number: int
    """The event's number among those of the basin."""
    depth_mm: float
    """The mean depth over the basin."""
    gauge_depths_mm: list[float | None]
    """The depth at each gauge, in the order of gauge_ids. It is null if the gauge missed a day."""
    touches_missing: bool
    """True if missing data lies in or beside the event, so that it may be incomplete."""
    centre_of_gravity: LocalTime
    """The centre of gravity in time of the event's rain."""
