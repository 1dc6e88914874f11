"""A disaggregation's request and result."""

from typing import Literal, Self

from pydantic import Field, model_validator

from hyeto.core.fields import (
    EXAMPLE_ID,
    KeepFlagged,
    RecordVersion,
    Reference,
    Seed,
    Text,
    with_examples,
)
from hyeto.core.values import require_one
from hyeto.features.gauges import Record
from hyeto.hydrology.disaggregation.fragments import FragmentOptions, FragmentReport
from hyeto.hydrology.events.days import Hour
from hyeto.hydrology.quality.findings import Finding


class DisaggregationRequest(FragmentOptions):
    """Spread days over hours, or hours over minutes, as a donor's rain fell, in a new gauge."""

    model_config = with_examples(
        {"gauge_id": EXAMPLE_ID, "donor_gauge_id": EXAMPLE_ID},
        {"simulation_id": EXAMPLE_ID, "donor_gauge_id": EXAMPLE_ID, "step_minutes": 15},
    )

    gauge_id: Reference | None = None
    """The gauge whose totals are disaggregated."""
    record_version: RecordVersion = None
    simulation_id: Reference | None = None
    """The simulation to disaggregate. It must have kept its series. Its year 1 becomes 2001."""
    keep_totals: Literal["days", "steps"] | None = None
    """`steps` splits each step of the source, such as an hour, and keeps its total. `days` first
    sums the source to days. The default is `steps` if `step_minutes` splits a source's step of an
    hour or less, and `day_start_hour` is not given. Null in a stored request means `days`."""
    day_start_hour: Hour | None = None
    """The hour at which a day starts when a finer record or simulation is summed to days. The
    default is midnight."""
    donor_gauge_id: Reference
    """The recording gauge that supplies the rain patterns within a day or a step. Choose a
    similar climate."""
    donor_record_version: RecordVersion = None
    name: Text | None = None
    """The name of the new gauge."""
    keep_flagged: KeepFlagged = None
    seed: Seed = None

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        require_one(self, "gauge_id", "simulation_id")
        if self.record_version and not self.gauge_id:
            raise ValueError("record_version goes with gauge_id.")
        if self.keep_totals == "steps" and self.day_start_hour is not None:
            raise ValueError("day_start_hour goes with keep_totals of days.")
        return self


class ResolvedDisaggregationRequest(DisaggregationRequest):
    donor_record_version: int
    name: str


class DisaggregationResult(FragmentReport):
    gauge_id: str
    """The new gauge. It is deleted with this disaggregation."""
    record: Record
    """The new gauge's record."""
    left_out: list[Finding] = Field(default_factory=list)
    """The source gauge's flagged periods that were treated as missing."""
    donor_left_out: list[Finding] = Field(default_factory=list)
    """The donor's flagged periods that were treated as missing."""
