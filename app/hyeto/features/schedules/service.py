"""Creating and changing schedules, and starting the refits that are due.

A schedule's row is locked, moved on and given its job in one transaction. So it fires once however
many schedulers look, and once for any number of times that were missed.
"""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim

from hyeto.core.errors import Refusal
from hyeto.features.models import MODELS
from hyeto.features.refits import REFITS, RefitRequest, RefitTemplate, Trigger
from hyeto.features.schedules.schemas import NewSchedule, ScheduleChange, Timing
from hyeto.features.studies import STUDIES
from hyeto.jobs.resource import Inputs
from hyeto.jobs.submission import submit
from hyeto.storage import Session
from hyeto.storage.database import add
from hyeto.storage.gauges import get_record
from hyeto.storage.jobs import count_queued
from hyeto.storage.schedules import get_schedule, lock_due, versions_from
from hyeto.storage.series_store import find_record
from hyeto.storage.tables import JobRow, ScheduleRow, ScheduleVersionRow, now

_MAX_AT_ONCE = 50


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
    schedule.next_at = next_time(schedule, now())
    refit(session, add(session, schedule), record.version, "created", new.study_id or new.model_id)
    return schedule


def change_schedule(*, schedule: ScheduleRow, change: ScheduleChange) -> None:
    for name, value in change.model_dump(exclude_unset=True).items():
        setattr(schedule, name, value)
    if change.model_fields_set & {"cron", "time_zone"}:
        schedule.next_at = next_time(schedule, now())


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
    """A schedule waits while its last refit is open, and refits take half the queue at most."""
    room = min(max((max_queued + 1) // 2 - count_queued(session), 0), _MAX_AT_ONCE)
    jobs = []
    for schedule, gauge_version in lock_due(session, time, room):
        on_time = schedule.next_at is not None and schedule.next_at <= time
        if on_time:
            schedule.next_at = next_time(schedule, time)
        schedule.seen_version = gauge_version
        record = find_record(session, schedule.gauge_id)
        last = next(iter(versions_from(session, schedule.id, schedule.last_version, 1)), None)
        # A refusal would only be repeated; a refit that was cancelled or lost is worth another try.
        retry = last and (last.status == "cancelled" or (last.error or {}).get("status") == 500)
        if record is None or (record.version == schedule.record_version and not retry):
            schedule.last_skipped_at = time
        else:
            jobs.append(refit(session, schedule, record.version, "cron" if on_time else "new_data"))
    return jobs
