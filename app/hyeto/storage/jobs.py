"""Adding, finding, listing and deleting jobs. `lifecycle` changes the state of a job."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache, lru_cache
from typing import Any

from sqlalchemy import Executable, Select, delete, func, select, update
from sqlalchemy.orm import Session, defer

from hyeto.core.errors import Conflict, NotFound
from hyeto.core.fields import PageQuery, Reference, Rows
from hyeto.storage.database import find, in_page_order, valid_id
from hyeto.storage.glances import ROW_IDS, Glance
from hyeto.storage.sizes import JOB_SUMMARY_SIZE, SIZES, expect, has_allowance, rows_that_fit
from hyeto.storage.tables import GaugeRow, JobGaugeRow, JobInputRow, JobRow, Queue, Status

_NAMED_DEPENDANTS = 20
_STAMP = JobRow.id, JobRow.status, JobRow.revision
_SEEN = JobRow.source_id.is_(None)
"""Leaves out the jobs that make kept files."""


class StatusQuery(PageQuery):
    status: Status | None = None


class JobQuery(StatusQuery):
    gauge_id: Reference | None = None


def add_job(
    session: Session, job: JobRow, versions: Iterable[tuple[str, int]], built_on: Iterable[str]
) -> None:
    """Store a job, with the gauges and results that cannot be deleted while it exists."""
    session.add(job)
    session.flush()
    for gauge_id, version in versions:
        link_gauge(session, job.id, gauge_id, version)
    session.add_all(JobInputRow(job_id=job.id, input_id=input_id) for input_id in built_on)
    if job.parent_id:
        session.add(JobInputRow(job_id=job.parent_id, input_id=job.id))
    session.flush()


def link_gauge(session: Session, job_id: str, gauge_id: str, record_version: int = 0) -> None:
    session.add(JobGaugeRow(job_id=job_id, gauge_id=gauge_id, record_version=record_version))


def _shown(rows: Select[JobRow]) -> Select[JobRow]:
    """Keep the jobs that callers may see. Every stamp, list and `get_shown_job` passes here."""
    return rows.where(_SEEN)


def find_job(session: Session, job_id: str) -> JobRow | None:
    if has_allowance(session):
        size = select(SIZES[JobRow]).where(JobRow.id == valid_id(job_id))
        expect(session, session.scalar(size) or 0)
    return find(session, JobRow, job_id)


def get_job(session: Session, job_id: str, kind: str | None = None, noun: str = "job") -> JobRow:
    job = find_job(session, job_id)
    if job is None or job.source_id or kind not in (None, job.kind):
        raise _unknown(job_id, noun)
    return job


def require_shown(
    session: Session, job_id: str, kind: str | None = None, noun: str = "job"
) -> None:
    if not job_stamp(job_id, kind).within(session):
        raise _unknown(job_id, noun)


def get_shown_job(
    session: Session, job_id: str, kind: str | None = None, noun: str = "job"
) -> JobRow:
    """Get a job for a caller."""
    require_shown(session, job_id, kind, noun)
    return get_job(session, job_id, kind, noun)


def _unknown(job_id: str, noun: str) -> NotFound:
    return NotFound(f"There is no {noun} {job_id!r}.", "Check the id.", field="id")


def job_stamp(job_id: str, kind: str | None = None) -> Glance:
    """What changes whenever a job does. It is empty if callers see no such job."""
    return Glance(_stamp_query(kind), valid_id(job_id) or "")


@cache
def _stamp_query(kind: str | None) -> Executable:
    rows = _shown(select(JobRow).where(JobRow.id.in_(ROW_IDS)))
    return (rows.filter_by(kind=kind) if kind else rows).with_only_columns(*_STAMP)


def job_status(session: Session, job_id: str) -> Status | None:
    return session.scalar(select(JobRow.status).where(JobRow.id == job_id))


def list_jobs(
    session: Session,
    query: JobQuery,
    kind: str | None = None,
    *,
    brief: bool = False,
    with_steps: bool = True,
) -> Rows[JobRow]:
    """Load one page of jobs. If `brief`, their requests and results are left out."""
    rows = _listed(query, kind)
    if not with_steps:
        rows = rows.where(JobRow.parent_id.is_(None))
    return jobs_that_fit(session, rows, JobRow.id, query.limit, brief=brief)


@lru_cache(maxsize=256)
def list_stamp(query: JobQuery, kind: str | None) -> Glance:
    """What changes whenever a page of `list_jobs` does."""
    return Glance(_listed(query, kind).with_only_columns(*_STAMP).limit(query.limit + 1))


def _listed(query: JobQuery, kind: str | None) -> Select[JobRow]:
    wanted = {"kind": kind, "status": query.status}
    rows = select(JobRow).filter_by(**{name: value for name, value in wanted.items() if value})
    if query.gauge_id:
        rows = rows.where(JobRow.id.in_(jobs_of_gauge(query.gauge_id)))
    return in_page_order(_shown(rows), query)


def jobs_that_fit(
    session: Session, rows: Select[JobRow], key: Any, limit: int, *, brief: bool
) -> Rows[JobRow]:
    if not brief:
        return rows_that_fit(session, rows, key, limit)
    bulk = defer(JobRow.request), defer(JobRow.result)
    return rows_that_fit(session, rows, key, limit, *bulk, size=JOB_SUMMARY_SIZE)


def jobs_of_gauge(gauge_id: str) -> Select[str]:
    return select(JobGaugeRow.job_id).where(JobGaugeRow.gauge_id == gauge_id)


def newest_on_record(
    session: Session, kind: str, gauge_id: str, version: int, limit: int
) -> Sequence[JobRow]:
    """The jobs of one kind that rest on a version of a record, and were not cancelled."""
    ids = jobs_of_gauge(gauge_id).where(JobGaugeRow.record_version == version)
    rows = select(JobRow).where(
        JobRow.kind == kind, JobRow.status != "cancelled", JobRow.id.in_(ids)
    )
    return session.scalars(rows.order_by(JobRow.id.desc()).limit(limit)).all()


def latest_by_gauge(session: Session, kind: str, gauge_ids: Iterable[str]) -> dict[str, str]:
    """Return the id of each gauge's latest successful job of one kind."""
    # With a join, SQLite would go through every job of the kind for each gauge.
    wanted = select(JobRow.id).filter_by(id=JobGaugeRow.job_id, kind=kind, status="succeeded")
    latest = select(JobGaugeRow.gauge_id, func.max(JobGaugeRow.job_id)).where(wanted.exists())
    latest = latest.group_by(JobGaugeRow.gauge_id)
    return {
        row[0]: row[1] for row in session.execute(latest.where(JobGaugeRow.gauge_id.in_(gauge_ids)))
    }


def gauges_of_jobs(session: Session, job_ids: Iterable[str]) -> dict[str, dict[str, str]]:
    """Return the names of each job's gauges, keyed by job id and then by gauge id."""
    gauge_names: dict[str, dict[str, str]] = {job_id: {} for job_id in job_ids}
    named = select(JobGaugeRow.job_id, GaugeRow.id, GaugeRow.name).join(GaugeRow)
    for job_id, gauge_id, name in session.execute(
        named.where(JobGaugeRow.job_id.in_(gauge_names)).order_by(GaugeRow.id)
    ):
        gauge_names[job_id][gauge_id] = name
    return gauge_names


def count_by_kind_and_status(session: Session) -> dict[tuple[str, Status], int]:
    counts = select(JobRow.kind, JobRow.status, func.count()).group_by(JobRow.kind, JobRow.status)
    return {(kind, status): count for kind, status, count in session.execute(counts.where(_SEEN))}


def oldest_queued(session: Session, queue: Queue) -> datetime | None:
    oldest = select(func.min(JobRow.created_at)).filter_by(status="queued", queue=queue)
    return session.scalar(oldest.where(_SEEN))


def refuse_if_used(session: Session, noun: str, users: Select[str]) -> None:
    """Refuse to delete something if `users` selects the id of any job that was built on it."""
    query = select(JobRow.kind, JobRow.id).where(JobRow.id.in_(users)).order_by(JobRow.id.desc())
    if dependants := session.execute(query.limit(_NAMED_DEPENDANTS + 1)).all():
        cause = f"These were built on this {noun}: {spell_jobs(dependants)}."
        raise Conflict(cause, "Delete them first.")


def spell_jobs(jobs: Sequence[tuple[str, str]]) -> str:
    """Name jobs, each given as its kind and id, for a refusal."""
    names = ", ".join(f"{kind}/{job_id}" for kind, job_id in jobs[:_NAMED_DEPENDANTS])
    return f"{names} and more" if len(jobs) > _NAMED_DEPENDANTS else names


def refuse_if_built_on(session: Session, job_id: str, noun: str) -> None:
    refuse_if_used(session, noun, select(JobInputRow.job_id).where(JobInputRow.input_id == job_id))


def delete_job(session: Session, job_id: str) -> None:
    """A job that is still running stops, as its row is gone. Its finished steps stay."""
    session.execute(delete(JobRow).where((JobRow.id == job_id) | (JobRow.source_id == job_id)))
    # The update waits for a step that is being stored, and so gives the status that it ends with.
    steps = update(JobRow).filter_by(parent_id=job_id).values(parent_id=None)
    for step_id, status in session.execute(steps.returning(JobRow.id, JobRow.status)).all():
        if status != "succeeded":
            delete_job(session, step_id)
