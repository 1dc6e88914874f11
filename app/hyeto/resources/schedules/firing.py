"""Starting the refits that are due.

A schedule's row is locked, moved on and given its job in one transaction. So it fires once however
many schedulers look, and once for any number of times that were missed.
"""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim
from sqlalchemy import exists, func, or_, select
from sqlalchemy.orm import Session

from hyeto.jobs.lifecycle import OPEN
from hyeto.resources.common.service import submit
from hyeto.resources.schedules.refits import REFITS
from hyeto.resources.schedules.schemas import RefitRequest, Trigger
from hyeto.storage.series_store import find_record
from hyeto.storage.tables import GaugeRow, JobRow, ScheduleRow, ScheduleVersionRow

_MAX_AT_ONCE = 50


def next_time(schedule: ScheduleRow, after: datetime) -> datetime | None:
    if not schedule.cron:
        return None
    times = CronSim(schedule.cron, after.astimezone(ZoneInfo(schedule.time_zone)))
    return next((each.astimezone(UTC) for each in times), None)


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
    request = RefitRequest(
        **schedule.template,
        schedule_id=schedule.id,
        version=schedule.last_version,
        trigger=trigger,
        gauge_id=schedule.gauge_id,
        record_version=record_version,
        adopted_id=adopted_id,
    )
    job = submit(session, resource=REFITS, request=request)
    session.add(ScheduleVersionRow(schedule_id=schedule.id, version=request.version, job_id=job.id))
    return job


def fire_due(session: Session, now: datetime, most_queued: int) -> list[JobRow]:
    """A schedule waits while its last refit is open, and refits take half the queue at most."""
    queued = session.scalars(
        select(func.count()).select_from(JobRow).filter_by(status="queued")
    ).one()
    room = min(max((most_queued + 1) // 2 - queued, 0), _MAX_AT_ONCE)
    new_data = ScheduleRow.on_new_data & (GaugeRow.last_version > ScheduleRow.seen_version)
    busy = exists().where(JobRow.lane == "schedule/" + ScheduleRow.id, JobRow.status.in_(OPEN))
    due = select(ScheduleRow, GaugeRow.last_version).join(GaugeRow)
    due = due.where(~ScheduleRow.paused, or_(ScheduleRow.next_at <= now, new_data), ~busy)
    locked = due.limit(room).with_for_update(of=ScheduleRow, skip_locked=True, key_share=True)
    jobs = []
    for schedule, gauge_version in session.execute(locked).all():
        on_time = schedule.next_at is not None and schedule.next_at <= now
        if on_time:
            schedule.next_at = next_time(schedule, now)
        schedule.seen_version = gauge_version
        record = find_record(session, schedule.gauge_id)
        last = session.scalar(
            select(JobRow)
            .join(ScheduleVersionRow)
            .filter_by(schedule_id=schedule.id, version=schedule.last_version)
        )
        # A refusal would only be repeated; a refit that was cancelled or lost is worth another try.
        retry = last and (last.status == "cancelled" or (last.error or {}).get("status") == 500)
        if record is None or (record.version == schedule.record_version and not retry):
            schedule.last_skipped_at = now
        else:
            jobs.append(refit(session, schedule, record.version, "cron" if on_time else "new_data"))
    return jobs
