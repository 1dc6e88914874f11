"""Changes of a job's row. The row is the truth, and only the current claim may write to it."""

import secrets
from datetime import timedelta

from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.orm import Session, aliased

from hyeto.core.errors import Problem
from hyeto.storage.clock import DatabaseNow, database_time
from hyeto.storage.database import changed_rows
from hyeto.storage.tables import BlobRow, JobRow, PartRow

OPEN = ("queued", "running")
SCRATCH = "scratch/"
"""A blob whose name has this prefix is deleted when its job ends."""


class Abandoned(Exception):
    """The job was cancelled, deleted or given to another worker."""


def first_in_lane() -> ColumnElement[bool]:
    ahead = aliased(JobRow)
    # This is written so that only the lane's index can serve it. Without fresh statistics, Postgres
    # would otherwise go through all the open jobs again for each job.
    is_ahead = ahead.lane == JobRow.lane, ahead.finished_at.is_(None), ahead.id + "" < JobRow.id
    return select(func.count()).select_from(ahead).where(*is_ahead).scalar_subquery() == 0


def claim(session: Session, job_id: str, worker: str) -> str | None:
    """Take a queued job. Of all who try at once, one gets a token."""
    token = f"{worker}/{secrets.token_hex(8)}"
    taken = changed_rows(
        session,
        update(JobRow)
        .where(JobRow.id == job_id, JobRow.status == "queued", first_in_lane())
        .values(
            status="running",
            claim=token,
            attempts=JobRow.attempts + 1,
            started_at=DatabaseNow(),
            heartbeat_at=DatabaseNow(),
        ),
    )
    return token if taken else None


def next_in_lane(session: Session, lane: str) -> JobRow | None:
    queued = select(JobRow).filter_by(lane=lane, status="queued")
    return session.scalar(queued.order_by(JobRow.id).limit(1))


def touch(session: Session, job_id: str, token: str, **values: object) -> None:
    """Show that the work goes on. On Postgres this also locks the row until the commit."""
    held = JobRow.id == job_id, JobRow.claim == token, JobRow.status == "running"
    if not changed_rows(
        session, update(JobRow).where(*held).values(heartbeat_at=DatabaseNow(), **values)
    ):
        raise Abandoned


def succeed(session: Session, job_id: str, token: str, **outcome: object) -> None:
    """End a job, store the columns of its outcome, and drop its working data."""
    ended = {"status": "succeeded", "progress": 1, "stage": None, "finished_at": DatabaseNow()}
    touch(session, job_id, token, **ended, **outcome)
    session.execute(delete(PartRow).where(PartRow.job_id == job_id))
    session.execute(
        delete(BlobRow).where(BlobRow.job_id == job_id, BlobRow.name.startswith(SCRATCH))
    )


def family(session: Session, job_id: str) -> list[str]:
    """Return the ids of a job and of its steps, at every depth."""
    job_ids, generation = [job_id], [job_id]
    while generation := list(
        session.scalars(select(JobRow.id).where(JobRow.parent_id.in_(generation)))
    ):
        job_ids += generation
    return job_ids


def stop(session: Session, job_id: str, error: Problem | None = None) -> None:
    """End an open job and its open steps: as failed if there is an error, or else cancelled."""
    # Each job is locked before its steps, so that it cannot begin another step meanwhile.
    which = JobRow.id == job_id
    while True:
        ids = session.scalars(
            update(JobRow)
            .where(which, JobRow.status.in_(OPEN))
            .values(
                status="failed" if error else "cancelled",
                error=error.model_dump() if error else None,
                finished_at=DatabaseNow(),
            )
            .returning(JobRow.id)
        ).all()
        session.execute(delete(PartRow).where(PartRow.job_id.in_(ids)))
        session.execute(delete(BlobRow).where(BlobRow.job_id.in_(ids)))
        if not ids:
            break
        which = JobRow.parent_id.in_(ids)
    session.expire_all()


def silent_for(session: Session, seconds: float) -> ColumnElement[bool]:
    return JobRow.heartbeat_at < database_time(session) - timedelta(seconds=seconds)


def claimed_with(token: str) -> ColumnElement[bool]:
    return JobRow.claim == token


def held_by(worker: str) -> ColumnElement[bool]:
    return JobRow.claim.startswith(f"{worker}/", autoescape=True)


def recover(session: Session, lost: ColumnElement[bool], max_attempts: int | None) -> list[str]:
    """Queue the lost jobs again, or fail those that have had their attempts.

    With no `max_attempts` the worker was stopped on purpose, and its attempt is not counted.
    """
    query = select(JobRow.id, JobRow.attempts).where(
        lost, JobRow.status == "running", JobRow.parent_id.is_(None)
    )
    jobs = session.execute(query.with_for_update(skip_locked=True, key_share=True)).all()
    for job_id, attempts in jobs:
        if max_attempts is not None and attempts >= max_attempts:
            cause = f"The worker was lost on each of {attempts} attempts."
            remedy = "See whether it ran out of memory, and send the request again."
            stop(session, job_id, Problem.saying(500, cause, remedy))
            continue
        session.execute(
            update(JobRow)
            .where(JobRow.id.in_(family(session, job_id)), JobRow.status == "running")
            .values(
                status="queued", claim=None, attempts=JobRow.attempts - int(max_attempts is None)
            )
        )
    return [job_id for job_id, _ in jobs]
