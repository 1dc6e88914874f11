from datetime import UTC, datetime
from typing import Annotated, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, ConfigDict, Field, model_validator

from hyeto.core.values import Value, require_one
from hyeto.hydrology.generators.changes import ParameterChange
from hyeto.resources.common.schemas import EXAMPLE_ID, PageQuery, Reference, Text, with_examples
from hyeto.resources.models.schemas import ModelRequest
from hyeto.resources.studies.schemas import StudyRequest

Trigger = Literal["created", "cron", "new_data", "request"]


def _check_cron(expression: str) -> str:
    try:
        if len(expression.split()) == 5 and next(CronSim(expression, datetime.now(UTC)), None):
            return expression
    except (CronSimError, ValueError):
        pass
    raise ValueError(
        f"{expression!r} is not five cron fields that ever match, such as '0 3 1 * *'."
    )


def _check_zone(name: str) -> str:
    try:
        return ZoneInfo(name).key
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone such as Europe/London.") from None


class Timing(Value):
    name: Text | None = None
    cron: Annotated[Text, AfterValidator(_check_cron)] | None = None
    """Minute, hour, day, month and weekday. A refit is skipped if the record has not changed."""
    time_zone: Annotated[Text, AfterValidator(_check_zone)] = "UTC"
    """Of the cron expression."""
    on_new_data: bool = False
    """Refit whenever the gauge's record has a new version."""
    paused: bool = False


class NewSchedule(Timing):
    """Repeat a model's fit or a study, with the same options and seed. It becomes version 1."""

    model_config = with_examples(
        {"model_id": EXAMPLE_ID, "cron": "0 3 1 * *"}, {"study_id": EXAMPLE_ID, "on_new_data": True}
    )

    model_id: Reference | None = None
    study_id: Reference | None = None

    @model_validator(mode="after")
    def _check_fields(self) -> Self:
        require_one(self, "model_id", "study_id")
        if not (self.cron or self.on_new_data):
            raise ValueError("Give cron, or set on_new_data.")
        return self


class ScheduleChange(Timing):
    """Only the fields that are sent are changed."""

    model_config = with_examples({"paused": True})


class Template(Value):
    model: ModelRequest | None = None
    study: StudyRequest | None = None


class Schedule(Timing):
    model_config = ConfigDict(from_attributes=True)

    id: str
    gauge_id: str
    template: Template
    """The request that each refit repeats on the latest record."""
    next_at: datetime | None
    last_version: int
    record_version: int
    """That of the last refit."""
    last_skipped_at: datetime | None
    created_at: datetime


class ScheduleQuery(PageQuery):
    gauge_id: Reference | None = None


class RefitRequest(Template):
    schedule_id: str
    version: int
    trigger: Trigger
    gauge_id: str
    record_version: int
    adopted_id: str | None = None
    """Version 1 is the model or study that the schedule was made from."""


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
    """As the table's [duration][period]."""
    largest_depth_change_percent: float | None = None
