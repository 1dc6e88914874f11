"""Adding, finding, listing and deleting jobs. `lifecycle` changes the state of a job."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from sqlalchemy import Select, delete, func, select, update
from sqlalchemy.orm import Session, defer

from hyeto.core.errors import Conflict, NotFound
from hyeto.core.fields import PageQuery, Reference
from hyeto.storage.database import find, paged
from hyeto.storage.lifecycle import family
from hyeto.storage.tables import GaugeRow, JobGaugeRow, JobInputRow, JobRow, Queue, Status

_NAMED_DEPENDANTS = 20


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


def find_job(session: Session, job_id: str) -> JobRow | None:
    return find(session, JobRow, job_id)


def get_job(session: Session, job_id: str, kind: str | None = None, noun: str = "job") -> JobRow:
    job = find_job(session, job_id)
    if job is None or kind not in (None, job.kind):
        raise NotFound(f"There is no {noun} {job_id!r}.", "Check the id.", field="id")
    return job


def job_status(session: Session, job_id: str) -> Status | None:
    return session.scalar(select(JobRow.status).where(JobRow.id == job_id))


def list_jobs(
    session: Session,
    query: JobQuery,
    kind: str | None = None,
    *,
    brief: bool = False,
    with_steps: bool = True,
) -> Sequence[JobRow]:
    """Return one page of jobs, as `paged` does. If `brief`, requests and results are not loaded."""
    wanted = {"kind": kind, "status": query.status}
    rows = select(JobRow).filter_by(**{name: value for name, value in wanted.items() if value})
    if query.gauge_id:
        rows = rows.where(JobRow.id.in_(jobs_of_gauge(query.gauge_id)))
    if not with_steps:
        rows = rows.where(JobRow.parent_id.is_(None))
    if brief:
        rows = rows.options(defer(JobRow.request), defer(JobRow.result))
    return paged(session, rows, query)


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
    latest = select(JobGaugeRow.gauge_id, func.max(JobRow.id)).join(JobRow)
    latest = latest.filter_by(kind=kind, status="succeeded").group_by(JobGaugeRow.gauge_id)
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


def count_queued(session: Session) -> int:
    return session.scalars(select(func.count()).where(JobRow.status == "queued")).one()


def count_by_kind_and_status(session: Session) -> dict[tuple[str, Status], int]:
    counts = select(JobRow.kind, JobRow.status, func.count()).group_by(JobRow.kind, JobRow.status)
    return {(kind, status): count for kind, status, count in session.execute(counts)}


def oldest_queued(session: Session, queue: Queue) -> datetime | None:
    oldest = select(func.min(JobRow.created_at)).filter_by(status="queued", queue=queue)
    return session.scalar(oldest)


def refuse_if_used(session: Session, noun: str, users: Select[str]) -> None:
    """Refuse to delete something if `users` selects the id of any job that was built on it."""
    query = select(JobRow.kind, JobRow.id).where(JobRow.id.in_(users)).order_by(JobRow.id.desc())
    if dependants := session.execute(query.limit(_NAMED_DEPENDANTS + 1)).all():
        names = ", ".join(f"{kind}/{job_id}" for kind, job_id in dependants[:_NAMED_DEPENDANTS])
        more = " and more" if len(dependants) > _NAMED_DEPENDANTS else ""
        raise Conflict(f"These were built on this {noun}: {names}{more}.", "Delete them first.")


def refuse_if_built_on(session: Session, job_id: str, noun: str) -> None:
    refuse_if_used(session, noun, select(JobInputRow.job_id).where(JobInputRow.input_id == job_id))


def delete_job(session: Session, job_id: str) -> None:
    """A job that is still running stops, as its row is gone. Its finished steps stay."""
    steps = family(session, job_id)[1:]
    session.execute(delete(JobRow).where(JobRow.id == job_id))
    for step in steps:
        session.execute(delete(JobRow).where(JobRow.id == step, JobRow.status != "succeeded"))
    session.execute(update(JobRow).where(JobRow.id.in_(steps)).values(parent_id=None))
