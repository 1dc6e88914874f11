"""Schedules, and the jobs that are their versions."""

from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import Select, exists, or_, select
from sqlalchemy.orm import Session

from hyeto.core.errors import NotFound
from hyeto.core.fields import NumberedQuery, PageQuery, Reference, Rows
from hyeto.storage.database import find, paged
from hyeto.storage.jobs import delete_job, jobs_that_fit
from hyeto.storage.lifecycle import OPEN, family
from hyeto.storage.locks import lock_row
from hyeto.storage.tables import GaugeRow, JobInputRow, JobRow, ScheduleRow, ScheduleVersionRow

LANE_PREFIX = "schedule/"


class ScheduleQuery(PageQuery):
    gauge_id: Reference | None = None


def get_schedule(session: Session, schedule_id: str, *, lock: bool = False) -> ScheduleRow:
    if (schedule := find(session, ScheduleRow, schedule_id, lock=lock)) is None:
        raise NotFound(f"There is no schedule {schedule_id!r}.", "Check the id.", field="id")
    return schedule


def delete_schedule(session: Session, schedule_id: str) -> None:
    session.delete(get_schedule(session, schedule_id))


def list_schedules(session: Session, query: ScheduleQuery) -> Sequence[ScheduleRow]:
    wanted = query.model_dump(include={"gauge_id"}, exclude_none=True)
    return paged(session, select(ScheduleRow).filter_by(**wanted), query)


def lock_due(session: Session, now: datetime, limit: int) -> Sequence[tuple[ScheduleRow, int]]:
    """Lock the schedules that are due and have no open refit. Each has its gauge's last version."""
    new_data = ScheduleRow.on_new_data & (GaugeRow.last_version > ScheduleRow.seen_version)
    busy = exists().where(JobRow.lane == LANE_PREFIX + ScheduleRow.id, JobRow.status.in_(OPEN))
    due = select(ScheduleRow, GaugeRow.last_version).join(GaugeRow)
    due = due.where(~ScheduleRow.paused, or_(ScheduleRow.next_at <= now, new_data), ~busy)
    locked = due.limit(limit).with_for_update(of=ScheduleRow, skip_locked=True, key_share=True)
    return session.execute(locked).all()


def versions_from(session: Session, schedule_id: str, first: int, limit: int) -> Sequence[JobRow]:
    rows = _versions(schedule_id).where(ScheduleVersionRow.version >= first)
    return session.scalars(rows.order_by(ScheduleVersionRow.version).limit(limit)).all()


def list_versions(
    session: Session, schedule_id: str, query: NumberedQuery, *, brief: bool
) -> Rows[JobRow]:
    version = ScheduleVersionRow.version
    rows = _versions(schedule_id).where(version >= query.cursor).order_by(version)
    return jobs_that_fit(session, rows, version, query.limit, brief=brief)


def version_numbers(session: Session, job_ids: list[str]) -> dict[str, int]:
    numbers = select(ScheduleVersionRow).where(ScheduleVersionRow.job_id.in_(job_ids))
    return {row.job_id: row.version for row in session.scalars(numbers)}


def newest_versions(
    session: Session, schedule_id: str, limit: int, *, succeeded: bool = False
) -> Sequence[JobRow]:
    rows = _versions(schedule_id).order_by(ScheduleVersionRow.version.desc()).limit(limit)
    return session.scalars(rows.where(JobRow.status == "succeeded") if succeeded else rows).all()


def drop_old_versions(session: Session, schedule_id: str, succeeding: str | None = None) -> None:
    """Delete the versions beyond `keep_versions`, but none that is open, nor the last good one.

    `succeeding` is the id of a refit that succeeds in this transaction.
    """
    # Deleting the schedule would take the rows of its versions in another order.
    schedule = lock_row(session, ScheduleRow, schedule_id, "refer")
    if schedule is None or schedule.keep_versions is None:
        return
    rows = _versions(schedule_id).with_only_columns(JobRow.id, JobRow.status)
    versions = session.execute(rows.order_by(ScheduleVersionRow.version.desc())).all()
    good = succeeding or next((job.id for job in versions if job.status == "succeeded"), None)
    for job in versions[schedule.keep_versions :]:
        if job.id != good and job.status not in OPEN:
            # A request may lock several steps in any order, so waiting for it could deadlock.
            # The version then stays until the next refit.
            job_ids = family(session, job.id)
            free = select(JobRow.id).where(JobRow.id.in_(job_ids)).with_for_update(skip_locked=True)
            if len(session.scalars(free).all()) == len(job_ids):
                _delete_unused(session, job_ids)


def _delete_unused(session: Session, job_ids: list[str]) -> None:
    """Delete those of the jobs on which no job that stays was built."""
    used = exists().where(JobInputRow.input_id == JobRow.id)
    while unused := session.scalars(select(JobRow.id).where(JobRow.id.in_(job_ids), ~used)).all():
        for job_id in unused:
            delete_job(session, job_id)


def _versions(schedule_id: str) -> Select[JobRow]:
    return select(JobRow).join(ScheduleVersionRow).filter_by(schedule_id=schedule_id)
