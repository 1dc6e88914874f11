"""A record edit's request and result."""

from typing import Literal, Self

from pydantic import model_validator

from hyeto.core.errors import Refusal
from hyeto.core.fields import EXAMPLE_ID, Reference, Text, with_examples
from hyeto.core.values import LocalTime, Value
from hyeto.features.gauges import Record


class RecordEditRequest(Value):
    """Exclude a period from the latest version of a record, or restore it.

    Excluded steps count as missing. Their depths are kept, and so can be restored.
    """

    model_config = with_examples(
        {
            "gauge_id": EXAMPLE_ID,
            "action": "exclude",
            "start": "1954-06-03T11:00",
            "end": "1954-06-03T12:00",
            "reason": "No neighbour saw this storm.",
        }
    )

    gauge_id: Reference
    """The id of the gauge whose record is edited."""
    action: Literal["exclude", "restore"]
    """Whether to exclude the period, or to restore it."""
    start: LocalTime
    """The start of the period, on the gauge's clock. Every step that it overlaps is included."""
    end: LocalTime
    """The end of the period, on the gauge's clock."""
    reason: Text | None = None
    """Why the period is excluded. It is shown with the record."""

    @model_validator(mode="after")
    def _is_a_period(self) -> Self:
        if self.end <= self.start:
            raise Refusal("The end is not after the start.", "Give a later end.", field="end")
        return self


class RecordEditResult(Value):
    changed_steps: int
    """The number of observed steps that were excluded or restored."""
    changed_mm: float
    """The rain that was excluded or restored."""
    record: Record
    """The version of the record after the edit, or the existing version if nothing changed."""
