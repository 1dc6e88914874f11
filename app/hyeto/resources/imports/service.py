import hashlib
from typing import IO

from sqlalchemy import insert
from sqlalchemy.orm import Session

from hyeto.core.errors import Refusal
from hyeto.resources.common.service import submit
from hyeto.resources.imports.compute import IMPORTS, UPLOAD
from hyeto.resources.imports.schemas import ImportOptions, ImportRequest
from hyeto.storage.tables import BlobRow, JobRow

_PIECE_BYTES = 4 * 2**20


def describe_upload(gauge_id: str, file: IO[bytes], options: ImportOptions) -> ImportRequest:
    file.seek(0)
    digest = hashlib.sha256()
    while piece := file.read(_PIECE_BYTES):
        digest.update(piece)
    if not (size := file.tell()):
        raise Refusal("The file is empty.", "Send it as the body, or as a multipart field.")
    return ImportRequest(
        **dict(options), gauge_id=gauge_id, size_bytes=size, sha256=digest.hexdigest()
    )


def submit_import(session: Session, *, request: ImportRequest, file: IO[bytes]) -> JobRow:
    """The file goes into the database with its job, as the worker may be on another machine."""
    job = submit(session, resource=IMPORTS, request=request)
    file.seek(0)
    for number, piece in enumerate(iter(lambda: file.read(_PIECE_BYTES), b"")):
        session.execute(
            insert(BlobRow).values(job_id=job.id, name=UPLOAD, number=number, data=piece)
        )
    return job
