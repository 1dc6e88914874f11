from typing import Self

from pydantic import model_validator

from hyeto.core.values import require_one
from hyeto.hydrology.disaggregation.fragments import FragmentOptions, FragmentReport
from hyeto.hydrology.events.days import Hour
from hyeto.resources.common.schemas import (
    EXAMPLE_ID,
    RecordVersion,
    Reference,
    Seed,
    Text,
    with_examples,
)
from hyeto.resources.gauges.schemas import Record


class DisaggregationRequest(FragmentOptions):
    """Spread daily totals over hours, as a donor's rain fell on like days. It makes a new gauge."""

    model_config = with_examples(
        {"gauge_id": EXAMPLE_ID, "donor_gauge_id": EXAMPLE_ID},
        {"simulation_id": EXAMPLE_ID, "donor_gauge_id": EXAMPLE_ID, "step_minutes": 15},
    )

    gauge_id: Reference | None = None
    """A finer record is first summed to days."""
    record_version: RecordVersion = None
    simulation_id: Reference | None = None
    """One that kept its series. Its year 1 becomes 2001."""
    day_start_hour: Hour | None = None
    """Of the days that a finer record or simulation is summed to. By default, midnight."""
    donor_gauge_id: Reference
    """A recording gauge in a like climate."""
    donor_record_version: RecordVersion = None
    name: Text | None = None
    """Of the new gauge."""
    seed: Seed = None

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        require_one(self, "gauge_id", "simulation_id")
        if self.record_version and not self.gauge_id:
            raise ValueError("record_version goes with gauge_id.")
        return self


class DisaggregationResult(FragmentReport):
    gauge_id: str
    """The new gauge. It is deleted with this disaggregation."""
    record: Record
