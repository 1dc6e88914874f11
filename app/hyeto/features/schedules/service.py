"""Creating and changing schedules, and starting the refits that are due.

A schedule's row is locked, moved on and given its job in one transaction. So it fires once however
many schedulers look, and once for any number of times that were missed.
"""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim

from hyeto.core.errors import Refusal
from hyeto.core.logs import KEY_ID
from hyeto.features.models import MODELS
from hyeto.features.refits import REFITS, RefitRequest, RefitTemplate, Trigger
from hyeto.features.schedules.schemas import NewSchedule, ScheduleChange, Timing
from hyeto.features.studies import STUDIES
from hyeto.jobs.resource import Inputs
from hyeto.jobs.submission import submit
from hyeto.storage import Session
from hyeto.storage.clock import database_time
from hyeto.storage.database import add
from hyeto.storage.gauges import get_record
from hyeto.storage.queues import count_queued_by
from hyeto.storage.schedules import drop_old_versions, get_schedule, lock_due, versions_from
from hyeto.storage.series_store import find_record
from hyeto.storage.tables import JobRow, ScheduleRow, ScheduleVersionRow

_MAX_QUEUED = 100
_CALLER = "schedules"
"""In place of an API key, so that all refits together take their turn as one caller."""


def create_schedule(session: Session, *, new: NewSchedule) -> ScheduleRow:
    inputs = Inputs(session)
    if new.study_id:
        template = RefitTemplate(study=inputs.result(STUDIES, new.study_id, "study_id").request)
    else:
        template = RefitTemplate(model=inputs.result(MODELS, str(new.model_id), "model_id").request)
    if not inputs.records:
        cause = "This model was not fitted to a gauge, so there is nothing to refit."
        raise Refusal(cause, "Use a fitted model.", field="model_id")
    record = inputs.records[0]
    schedule = ScheduleRow(
        **new.model_dump(include=set(Timing.model_fields)),
        gauge_id=record.gauge_id,
        template=template.model_dump(mode="json"),
        last_version=0,
        record_version=record.version,
        seen_version=record.version,
    )
    schedule.next_at = next_time(schedule, database_time(session))
    refit(session, add(session, schedule), record.version, "created", new.study_id or new.model_id)
    return schedule


def change_schedule(session: Session, *, schedule: ScheduleRow, change: ScheduleChange) -> None:
    for name, value in change.model_dump(exclude_unset=True).items():
        setattr(schedule, name, value)
    if change.model_fields_set & {"cron", "time_zone"}:
        schedule.next_at = next_time(schedule, database_time(session))
    drop_old_versions(session, schedule.id)


def refit_now(session: Session, *, schedule_id: str) -> JobRow:
    schedule = get_schedule(session, schedule_id, lock=True)
    return refit(session, schedule, get_record(session, schedule.gauge_id, None).version, "request")


def next_time(schedule: ScheduleRow, after: datetime) -> datetime | None:
    if not schedule.cron:
        return None
    times = CronSim(schedule.cron, after.astimezone(ZoneInfo(schedule.time_zone)))
    return next((time.astimezone(UTC) for time in times), None)


def refit(
    session: Session,
    schedule: ScheduleRow,
    record_version: int,
    trigger: Trigger,
    adopted_id: str | None = None,
) -> JobRow:
    """The caller holds the schedule's lock."""
    schedule.last_version += 1
    schedule.record_version = record_version
    request = RefitRequest.based_on(
        RefitTemplate.model_validate(schedule.template),
        schedule_id=schedule.id,
        version=schedule.last_version,
        trigger=trigger,
        gauge_id=schedule.gauge_id,
        record_version=record_version,
        adopted_id=adopted_id,
    )
    job = submit(session, resource=REFITS, request=request)
    add(
        session, ScheduleVersionRow(schedule_id=schedule.id, version=request.version, job_id=job.id)
    )
    return job


def fire_due(session: Session, time: datetime, max_queued: int) -> list[JobRow]:
    """A schedule waits while its last refit is open. Refits are queued a few at a time, so that
    each uses the record as it is shortly before it runs.
    """
    room = min(max_queued, _MAX_QUEUED) - count_queued_by(session, _CALLER)
    jobs, caller = [], KEY_ID.set(_CALLER)
    try:
        for schedule, gauge_version in lock_due(session, time, max(room, 0)):
            jobs += _fire(session, schedule, gauge_version, time)
    finally:
        KEY_ID.reset(caller)
    return jobs


def _fire(
    session: Session, schedule: ScheduleRow, gauge_version: int, time: datetime
) -> list[JobRow]:
    on_time = schedule.next_at is not None and schedule.next_at <= time
    if on_time:
        schedule.next_at = next_time(schedule, time)
    schedule.seen_version = gauge_version
    record = find_record(session, schedule.gauge_id)
    last = next(iter(versions_from(session, schedule.id, schedule.last_version, 1)), None)
    # A refusal would only be repeated; a refit that was cancelled or lost is worth another try.
    retry = last and (last.status == "cancelled" or (last.error or {}).get("status", 0) >= 500)
    if record is None or (record.version == schedule.record_version and not retry):
        schedule.last_skipped_at = time
        return []
    return [refit(session, schedule, record.version, "cron" if on_time else "new_data")]
