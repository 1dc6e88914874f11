"""Submitting, listing and deleting work of any kind. The caller owns the transaction."""

import secrets
from collections.abc import Sequence
from typing import TypeVar

from sqlalchemy import Select, delete, func, select, update
from sqlalchemy.orm import Session

from hyeto.core.errors import Busy, Conflict
from hyeto.core.logs import REQUEST_ID
from hyeto.jobs.lifecycle import Status, family
from hyeto.resources.common.resource import AnyResource, Inputs, Resource
from hyeto.resources.common.schemas import PageQuery, Reference, RequestT, ResultT
from hyeto.storage.tables import JobGaugeRow, JobInputRow, JobRow, new_id

Row = TypeVar("Row")

_NAMED_DEPENDANTS = 20


class StatusQuery(PageQuery):
    status: Status | None = None


class WorkQuery(StatusQuery):
    gauge_id: Reference | None = None


def submit(
    session: Session,
    *,
    resource: Resource[RequestT, ResultT],
    request: RequestT,
    job_id: str | None = None,
    parent_id: str | None = None,
) -> JobRow:
    if getattr(request, "seed", 0) is None:
        request = request.model_copy(update={"seed": secrets.randbelow(2**31)})
    inputs = Inputs(session)
    request = resource.prepare(inputs, request)
    job = JobRow(
        id=job_id or new_id(),
        kind=resource.kind,
        parent_id=parent_id,
        queue=inputs.queue,
        lane=inputs.lane,
        request_id=REQUEST_ID.get(),
        request=request.model_dump(mode="json"),
        provenance=inputs.provenance().model_dump(),
    )
    session.add(job)
    session.flush()
    used = {(each.gauge_id, each.version) for each in inputs.records}
    used |= {(each, 0) for each in inputs.gauge_ids - {gauge for gauge, _ in used}}
    session.add_all(JobGaugeRow(job_id=job.id, gauge_id=g, record_version=v) for g, v in used)
    session.add_all(JobInputRow(job_id=job.id, input_id=each) for each in inputs.built_on)
    session.flush()
    return job


def require_room(session: Session, most_queued: int) -> None:
    queued = select(func.count()).select_from(JobRow).where(JobRow.status == "queued")
    if session.scalars(queued).one() >= most_queued:
        raise Busy(f"{most_queued:,} jobs are already waiting.", "Send the request again later.")


def paged(session: Session, rows: Select[Row], query: PageQuery) -> Sequence[Row]:
    """Rows of a table with an `id`, and one more if another page follows."""
    row_id = rows.selected_columns.id
    newest = query.order == "newest"
    if query.cursor:
        rows = rows.where(row_id <= query.cursor if newest else row_id >= query.cursor)
    return session.scalars(
        rows.order_by(row_id.desc() if newest else row_id).limit(query.limit + 1)
    ).all()


def jobs_matching(query: WorkQuery, kind: str | None) -> Select[JobRow]:
    rows = select(JobRow)
    if kind:
        rows = rows.where(JobRow.kind == kind)
    if query.status:
        rows = rows.where(JobRow.status == query.status)
    if query.gauge_id:
        of_gauge = select(JobGaugeRow.job_id).where(JobGaugeRow.gauge_id == query.gauge_id)
        rows = rows.where(JobRow.id.in_(of_gauge))
    return rows


def refuse_if_used(session: Session, what: str, users: Select[str]) -> None:
    """`users` selects the ids of the jobs that rest on it."""
    query = select(JobRow.kind, JobRow.id).where(JobRow.id.in_(users)).order_by(JobRow.id.desc())
    found = session.execute(query.limit(_NAMED_DEPENDANTS + 1)).all()
    if found:
        names = ", ".join(f"{kind}/{job_id}" for kind, job_id in found[:_NAMED_DEPENDANTS])
        more = " and more" if len(found) > _NAMED_DEPENDANTS else ""
        raise Conflict(f"These were built on this {what}: {names}{more}.", "Delete them first.")


def remove(session: Session, *, resource: AnyResource, job: JobRow) -> None:
    """Work that is still running stops, as its row is gone. Its finished steps stay."""
    users = select(JobInputRow.job_id).where(JobInputRow.input_id == job.id)
    refuse_if_used(session, resource.noun, users)
    if resource.before_delete:
        resource.before_delete(session, job)
    steps = family(session, job.id)[1:]
    session.execute(delete(JobRow).where(JobRow.id == job.id))
    for step in steps:
        session.execute(delete(JobRow).where(JobRow.id == step, JobRow.status != "succeeded"))
    session.execute(update(JobRow).where(JobRow.id.in_(steps)).values(parent_id=None))
