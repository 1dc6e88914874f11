"""Kept files. Each is a hidden job, whose blobs are its bytes.

Once such a job has ended, its `heartbeat_at` is the time at which the file was last used.
"""

from datetime import datetime

from sqlalchemy import (
    ColumnElement,
    TableClause,
    Text,
    cast,
    delete,
    exists,
    func,
    select,
    true,
    update,
)
from sqlalchemy.orm import Session, aliased

from hyeto.storage.clock import DatabaseNow
from hyeto.storage.database import valid_id
from hyeto.storage.lifecycle import OPEN, SCRATCH
from hyeto.storage.tables import BlobRow, EventRow, JobGaugeRow, JobRow, Json, RecordRow

_HIDDEN = JobRow.source_id.is_not(None)
_ROW_BYTES = 4096
"""What a file is charged for its rows, so that small files cannot pile up without end."""
_EVENT_BYTES = 100


def find_file(session: Session, file_id: str) -> JobRow | None:
    return session.get(JobRow, file_id)


def count_waiting(session: Session, key_id: str | None) -> int:
    waiting = _HIDDEN, JobRow.status == "queued", JobRow.key_id == key_id
    return session.scalars(select(func.count()).where(*waiting)).one()


def read_piece(session: Session, file_id: str, name: str, number: int) -> bytes | None:
    """Return a piece of a file, or None if the file has gone."""
    return session.scalar(select(BlobRow.data).filter_by(job_id=file_id, name=name, number=number))


def drop_pieces(session: Session, file_id: str) -> None:
    session.execute(
        delete(BlobRow).filter_by(job_id=file_id).where(~BlobRow.name.startswith(SCRATCH))
    )


def mark_used(session: Session, file_id: str) -> None:
    used = update(JobRow).filter_by(id=file_id, status="succeeded")
    session.execute(used.values(heartbeat_at=DatabaseNow()))


def forget(session: Session, file_id: str, *, status: str) -> None:
    """Delete a file, unless another process has changed its status meanwhile."""
    session.execute(delete(JobRow).filter_by(id=file_id, status=status))


def surplus(session: Session, max_bytes: int, unused_since: datetime) -> list[tuple[str, str]]:
    """Return the id and status of each file that should go.

    These are the files whose source has gone, the failures, the readings of uploads (each is its
    own source), and the least recently used beyond `max_bytes`. A file that was used lately may be
    on its way to a caller, so it is spared.
    """
    size = func.coalesce(JobRow.result["size"].as_float(), 0) + _ROW_BYTES
    total = func.sum(size).over(order_by=(JobRow.heartbeat_at.desc(), JobRow.id)).label("total")
    columns = JobRow.id, JobRow.source_id, JobRow.status, JobRow.heartbeat_at, total
    ended = select(*columns).where(_HIDDEN, JobRow.status.not_in(OPEN)).subquery()
    unwanted = select(ended.c.id, ended.c.status).where(
        ended.c.heartbeat_at < unused_since,
        (ended.c.total > float(max_bytes))
        | (ended.c.status != "succeeded")
        | (ended.c.source_id == ended.c.id),
    )
    source = aliased(JobRow)
    # An earlier release could delete a job and leave the version of the record that it made.
    has_record = exists().where(RecordRow.job_id == JobRow.source_id)
    orphaned = _HIDDEN, ~exists().where(source.id == JobRow.source_id), ~has_record
    rows = session.execute(unwanted.union(select(JobRow.id, JobRow.status).where(*orphaned)))
    return [(row[0], row[1]) for row in rows]


def not_kept(table: TableClause) -> ColumnElement[bool]:
    """Selects the rows of a table that are no part of a kept file."""
    if table.name == BlobRow.__tablename__:
        return ~exists().where(_HIDDEN, JobRow.id == table.c.job_id)
    return table.c.source_id.is_(None) if table.name == JobRow.__tablename__ else true()


def result_revision(session: Session, kind: str, job_id: str) -> int | None:
    """The revision of a job of this kind that has succeeded, or None. Its result is not read."""
    found = select(JobRow.revision).filter_by(id=valid_id(job_id), kind=kind, status="succeeded")
    return session.scalar(found)


def stored_request(session: Session, job_id: str) -> Json | None:
    """A job's request. Its result is not read."""
    return session.scalar(select(JobRow.request).where(JobRow.id == job_id))


def result_bytes(session: Session, job_id: str) -> int:
    """The rough size of a job's result and events, written as text."""
    result = select(func.length(cast(JobRow.result, Text))).where(JobRow.id == job_id)
    events = session.scalars(select(func.count()).where(EventRow.job_id == job_id)).one()
    return (session.scalar(result) or 0) + _EVENT_BYTES * events


def longest_record_steps(session: Session, job_id: str) -> int:
    """The steps in the longest version of any record of a job's gauges."""
    gauge_ids = select(JobGaugeRow.gauge_id).where(JobGaugeRow.job_id == job_id)
    longest = select(func.max(RecordRow.steps)).where(RecordRow.gauge_id.in_(gauge_ids))
    return session.scalar(longest) or 0


def makers_of_versions(session: Session, gauge_id: str, last_version: int) -> list[str]:
    """The id of the job that made each version of a record, up to `last_version`."""
    rows = select(RecordRow.job_id).filter_by(gauge_id=gauge_id).order_by(RecordRow.version)
    return list(session.scalars(rows.where(RecordRow.version <= last_version)))
