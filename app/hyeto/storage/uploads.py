"""Uploaded files, which wait in the database for their jobs, as a worker may be on another machine.

A file may be stored in its job's own transaction, as blobs. That would hold SQLite's one write lock
for too long if the file is large. So a large file is staged first, with a transaction for each
piece, and then attached to its job. Pieces that no open job needs are swept away.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from typing import IO

from sqlalchemy import delete, exists, insert, select, tuple_, update
from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from hyeto.core.errors import Unavailable
from hyeto.storage.blobs import read_blobs, write_blob
from hyeto.storage.clock import DatabaseNow, database_time
from hyeto.storage.database import Database, changed_rows
from hyeto.storage.lifecycle import OPEN, SCRATCH
from hyeto.storage.tables import JobRow, UploadPieceRow, UploadRow, new_id

PIECE_BYTES = 4 * 2**20

_BLOB_NAME = SCRATCH + "upload"
_ABANDONED_AFTER = timedelta(minutes=5)
_SWEPT_PIECES = 16


def pieces_of(file: IO[bytes]) -> Iterator[bytes]:
    file.seek(0)
    return iter(lambda: file.read(PIECE_BYTES), b"")


def store_upload(session: Session, job_id: str, file: IO[bytes]) -> None:
    for number, piece in enumerate(pieces_of(file)):
        write_blob(session, job_id, _BLOB_NAME, piece, number)


@contextmanager
def staged(database: Database, file: IO[bytes]) -> Iterator[str]:
    """Store a file and yield its id. It is dropped afterwards, unless the block attaches it."""
    upload_id = new_id()
    try:
        with database.write() as session:
            session.execute(insert(UploadRow).values(id=upload_id, touched_at=DatabaseNow()))
        for number, piece in enumerate(pieces_of(file)):
            with database.write() as session:
                _touch(session, upload_id)
                row = {"upload_id": upload_id, "number": number, "data": piece}
                session.execute(insert(UploadPieceRow).values(row))
        yield upload_id
    finally:
        with suppress(OperationalError):  # The sweep finds what is left.
            with database.free() as session:
                unused = delete(UploadRow).filter_by(id=upload_id, job_id=None)
                is_dropped = changed_rows(session, unused)
            while is_dropped and _drop_loose_pieces(database):
                pass


def attach(session: Session, upload_id: str, job_id: str) -> None:
    _touch(session, upload_id, job_id=job_id)


def read_upload(session: Session, job_id: str) -> Iterator[bytes]:
    """Yield a job's file in pieces, in whichever way it was stored."""
    yield from read_blobs(session, job_id, _BLOB_NAME)
    query = select(UploadPieceRow.data).join(UploadRow, UploadRow.id == UploadPieceRow.upload_id)
    query = query.where(UploadRow.job_id == job_id).order_by(UploadPieceRow.number)
    yield from session.scalars(query.execution_options(yield_per=8))


def sweep_uploads(database: Database, until: float) -> None:
    """Drop the files of ended jobs and of dead requests, up to a time of the monotonic clock."""
    with database.read() as session:
        long_ago = database_time(session) - _ABANDONED_AFTER
        is_needed = exists().where(JobRow.id == UploadRow.job_id, JobRow.status.in_(OPEN))
        unneeded = ~is_needed, UploadRow.job_id.is_not(None) | (UploadRow.touched_at < long_ago)
        upload_ids = session.scalars(select(UploadRow.id).where(*unneeded)).all()
    if upload_ids:
        with database.free() as session:
            changed_rows(session, delete(UploadRow).where(UploadRow.id.in_(upload_ids), *unneeded))
    while _drop_loose_pieces(database) and time.monotonic() < until:
        pass


def _touch(session: Session, upload_id: str, **values: str) -> None:
    row = update(UploadRow).filter_by(id=upload_id)
    if not changed_rows(session, row.values(touched_at=DatabaseNow(), **values)):
        raise Unavailable("Storing the file stalled for too long.", "Send it again.")


def _drop_loose_pieces(database: Database) -> bool:
    """Delete a few pieces whose upload is gone, and say whether there were any."""
    key = UploadPieceRow.upload_id, UploadPieceRow.number
    loose = select(*key).where(~exists().where(UploadRow.id == UploadPieceRow.upload_id))
    with database.read() as session:
        keys = session.execute(loose.limit(_SWEPT_PIECES)).all()
    if keys:
        with database.free() as session:
            changed_rows(session, delete(UploadPieceRow).where(tuple_(*key).in_(keys)))
    return bool(keys)
