"""A refit's request and result."""

from typing import Literal

from pydantic import Field

from hyeto.core.values import Value
from hyeto.features.models import ModelRequest
from hyeto.features.studies import StudyRequest
from hyeto.hydrology.generators.changes import ParameterChange

Trigger = Literal["created", "cron", "new_data", "request"]


class RefitTemplate(Value):
    model: ModelRequest | None = None
    study: StudyRequest | None = None


class RefitRequest(RefitTemplate):
    schedule_id: str
    version: int
    trigger: Trigger
    gauge_id: str
    record_version: int
    adopted_id: str | None = None
    """The model or study that the schedule was made from, which counts as version 1."""


class RefitResult(Value):
    version: int
    model_id: str
    study_id: str | None
    ddf_table_id: str
    """The study's table, or one simulated from the model with the same seed each time."""
    compared_with: int | None = None
    """The last good version before this one."""
    parameter_changes: list[ParameterChange] = Field(default_factory=list)
    depth_change_percent: list[list[float]] | None = None
    """The change of each depth of the table, as [duration][period]."""
    largest_depth_change_percent: float | None = None
