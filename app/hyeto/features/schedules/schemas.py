"""Schedules, as the API takes and gives them."""

from datetime import UTC, datetime
from typing import Annotated, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, ConfigDict, model_validator

from hyeto.core.fields import EXAMPLE_ID, Reference, Text, Version, with_examples
from hyeto.core.values import Value, require_one
from hyeto.features.refits import RefitTemplate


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
    """A name for the schedule."""
    cron: Annotated[Text, AfterValidator(_check_cron)] | None = None
    """A cron expression: minute, hour, day, month and weekday. A refit is skipped if the record has
    not changed."""
    time_zone: Annotated[Text, AfterValidator(_check_zone)] = "UTC"
    """The time zone of the cron expression."""
    on_new_data: bool = False
    """Refit whenever the gauge's record has a new version."""
    paused: bool = False
    """If true, the schedule starts no refit by itself."""
    keep_versions: Version | None = None
    """Keep only so many of the newest versions, and the latest that succeeded. The others are
    deleted with their results, except results that other work was built on. By default all stay."""


class NewSchedule(Timing):
    """Repeat a model's fit or a study, with the same options and seed. It becomes version 1."""

    model_config = with_examples(
        {"model_id": EXAMPLE_ID, "cron": "0 3 1 * *"}, {"study_id": EXAMPLE_ID, "on_new_data": True}
    )

    model_id: Reference | None = None
    """The id of the fitted model to repeat."""
    study_id: Reference | None = None
    """The id of the study to repeat."""

    @model_validator(mode="after")
    def _check_fields(self) -> Self:
        require_one(self, "model_id", "study_id")
        if not (self.cron or self.on_new_data):
            raise ValueError("Give cron, or set on_new_data.")
        return self


class ScheduleChange(Timing):
    """A change to a schedule. Only the fields that are sent are changed."""

    model_config = with_examples({"paused": True})


class Schedule(Timing):
    model_config = ConfigDict(from_attributes=True)

    id: str
    """Its id."""
    gauge_id: str
    """The id of the gauge."""
    template: RefitTemplate
    """The request that each refit repeats on the latest record."""
    next_at: datetime | None
    """When the cron expression next matches, in UTC. It is null without one."""
    last_version: int
    """The number of the latest refit, whether it succeeded or not."""
    record_version: int
    """The version of the record that the last refit used."""
    last_skipped_at: datetime | None
    """When a refit was last skipped because there was no new data."""
    created_at: datetime
    """When it was created, in UTC."""
