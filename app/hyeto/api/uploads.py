"""Receiving a file as the raw body, or files as multipart fields, and queueing its job."""

import os
import re
from collections.abc import AsyncGenerator, AsyncIterator, Callable
from contextlib import (
    AbstractAsyncContextManager,
    AbstractContextManager,
    asynccontextmanager,
    suppress,
)
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO, TypeVar

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from hyeto.api import job_routes
from hyeto.api.dependencies import Idempotency
from hyeto.core.errors import DiskFull, Refusal, TooLarge
from hyeto.core.values import Value
from hyeto.jobs.resource import AnyResource
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.submission import submit
from hyeto.storage import Session
from hyeto.storage.faults import is_disk_full
from hyeto.storage.tables import JobRow
from hyeto.storage.uploads import PIECE_BYTES, attach, staged, store_upload

Received = TypeVar("Received")

_BINARY = {"type": "string", "format": "binary"}
_FORM_MEMORY_BYTES = 2**25
_IF_TOO_LARGE = "Compress it, or send it in parts."


def _body(file: object) -> dict[str, object]:
    form = {"type": "object", "properties": {"file": file}, "required": ["file"]}
    content = {
        "application/octet-stream": {"schema": _BINARY},
        "multipart/form-data": {"schema": form},
    }
    return {"requestBody": {"required": True, "content": content}}


FILE_BODY = _body(_BINARY)
FILES_BODY = _body({"anyOf": [_BINARY, {"type": "array", "items": _BINARY}]})


@asynccontextmanager
async def received_file(
    request: Request, max_mb: int, if_too_large: str = _IF_TOO_LARGE
) -> AsyncIterator[UploadFile]:
    async with received_files(request, max_mb, 1, if_too_large) as (file,):
        yield file


@asynccontextmanager
async def received_files(
    request: Request, max_mb: int, max_files: int, if_too_large: str = _IF_TOO_LARGE
) -> AsyncIterator[list[UploadFile]]:
    """The files are spooled to disk, so their size does not weigh on the service's memory.

    `max_mb` is the limit for all of them together.
    """
    try:
        async with _spooled(request, max_mb, max_files, if_too_large) as files:
            yield files
    except OSError as error:
        if not is_disk_full(error):
            raise
        raise DiskFull(
            "The disk that holds the service's temporary files is full.",
            "Make room on it, or set TMPDIR to a larger one. Then send the file again.",
        ) from error


@asynccontextmanager
async def _spooled(
    request: Request, max_mb: int, max_files: int, if_too_large: str
) -> AsyncIterator[list[UploadFile]]:
    subject = "The file" if max_files == 1 else "The upload"
    too_large = TooLarge(f"{subject} is over {max_mb:,} MB.", if_too_large)
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > max_mb * 2**20:
        raise too_large

    async def body() -> AsyncGenerator[bytes]:
        size = 0
        async for piece in request.stream():
            if (size := size + len(piece)) > max_mb * 2**20:
                raise too_large
            yield piece

    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        with SpooledTemporaryFile(2**22) as spool:
            upload = UploadFile(spool)  # type: ignore[arg-type]
            async for piece in body():
                await upload.write(piece)
            yield [upload]
        return
    fields = "one file field" if max_files == 1 else f"1 to {max_files:,} file fields, or a zip"
    remedy = f"Send {fields}, and put the options in the query."
    parser = MultiPartParser(request.headers, body(), max_files=max_files, max_fields=0)
    parser.spool_max_size = _FORM_MEMORY_BYTES // max(max_files, 32)
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise Refusal(f"The multipart body cannot be used ({error}).", remedy) from None
    try:
        files = [file for _, file in form.multi_items() if isinstance(file, UploadFile)]
        if not files:
            raise Refusal("The multipart body has no file.", remedy)
        for file in files:
            file.filename = re.sub(r"[\x00-\x1f]", "", file.filename or "")[-200:] or None
        yield files
    finally:
        await form.close()


Described = AbstractContextManager[tuple[Value, IO[bytes]]]
"""Gives a job's request, and the one file that the job will read."""


async def accept_upload(
    runtime: Runtime,
    once: Idempotency,
    wait: float,
    resource: AnyResource,
    received: AbstractAsyncContextManager[Received],
    describe: Callable[[Received], Described],
) -> Response:
    """Receive an upload, store it, queue the job that reads it, and answer with that job."""

    def enqueue(files: Received) -> str:
        with describe(files) as (request, file):
            return _enqueue(runtime, once, resource, request, file)

    async with received as files:
        job_id = await run_in_threadpool(enqueue, files)
    return await job_routes.answer(runtime, resource, job_id, wait, 202)


class _NotStaged(Exception):
    """The job would be accepted, but its file is too large to store in the same transaction."""


def _enqueue(
    runtime: Runtime, once: Idempotency, resource: AnyResource, request: Value, file: IO[bytes]
) -> str:
    """A large file is staged only after a first try has shown that the job is new and allowed."""

    def make(session: Session, upload_id: str | None = None) -> JobRow:
        job = submit(session, resource=resource, request=request)
        if upload_id:
            attach(session, upload_id, job.id)
        elif file.seek(0, os.SEEK_END) <= PIECE_BYTES:
            store_upload(session, job.id, file)
        else:
            raise _NotStaged
        return job

    with suppress(_NotStaged):
        return job_routes.enqueue(runtime, once, request, make)
    with staged(runtime.database, file) as upload_id:
        return job_routes.enqueue(runtime, once, request, partial(make, upload_id=upload_id))
