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
    """The request for a model, if that is what is repeated."""
    study: StudyRequest | None = None
    """The request for a study, if that is what is repeated."""


class RefitRequest(RefitTemplate):
    schedule_id: str
    """The id of the schedule."""
    version: int
    """The refit's number within its schedule, counted from 1."""
    trigger: Trigger
    """What started the refit."""
    gauge_id: str
    """The id of the gauge."""
    record_version: int
    """The version of the gauge's record."""
    adopted_id: str | None = None
    """The model or study that the schedule was made from, which counts as version 1."""


class RefitResult(Value):
    version: int
    """The refit's number within its schedule, counted from 1."""
    model_id: str
    """The id of the model."""
    study_id: str | None
    """The id of the study, if the schedule repeats one."""
    ddf_table_id: str
    """The study's table, or one simulated from the model with the same seed each time."""
    compared_with: int | None = None
    """The last good version before this one."""
    parameter_changes: list[ParameterChange] = Field(default_factory=list)
    """The parameters that differ from those of the version `compared_with`."""
    depth_change_percent: list[list[float]] | None = None
    """The change of each depth of the table, as [duration][period]."""
    largest_depth_change_percent: float | None = None
    """The change that is furthest from zero, with its sign."""
