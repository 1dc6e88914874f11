"""Uploading a file of patterns, and reading the patterns back."""

import hashlib
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from hyeto.api import job_routes
from hyeto.api.dependencies import IdempotencyDep, RuntimeDep, WaitDep
from hyeto.api.kept import kept_bytes
from hyeto.api.reading import TAGGED
from hyeto.api.uploads import FILE_BODY, received_file
from hyeto.features.pattern_sets.job import PATTERN_READING, PATTERN_SETS, stored_file, submit_file
from hyeto.features.pattern_sets.schemas import (
    PatternFileOptions,
    PatternList,
    PatternQuery,
    PatternSetRequest,
)
from hyeto.formats.pattern_sets.lines import MAX_FILE_MB
from hyeto.storage import Session
from hyeto.storage.sizes import expect

router = APIRouter()


@router.post(
    "/from-file", status_code=202, response_model=PATTERN_SETS.detail_type, openapi_extra=FILE_BODY
)
async def create_pattern_set(
    options: Annotated[PatternFileOptions, Query()],
    request: Request,
    runtime: RuntimeDep,
    wait: WaitDep,
    once: IdempotencyDep,
) -> Response:
    """Send ARR's increments, an ARR Data Hub text file or an Atlas 14 temporal distribution.

    The file is the raw body or a multipart field. If it is not understood, nothing is stored.
    """
    async with received_file(request, min(runtime.settings.max_upload_mb, MAX_FILE_MB)) as upload:
        await upload.seek(0)
        content = await upload.read()
    asked = PatternSetRequest(
        filename=options.filename or upload.filename,
        size_bytes=len(content),
        sha256=hashlib.sha256(content).hexdigest(),
    )
    read = await kept_bytes(runtime, PATTERN_READING, asked.sha256, PatternFileOptions(), content)
    make = partial(submit_file, request=asked, read=read)
    job_id = await run_in_threadpool(job_routes.enqueue, runtime, once, asked, make)
    return await job_routes.answer(runtime, PATTERN_SETS, job_id, wait, 202)


@router.get("/{id}/patterns", response_model=PatternList, responses=TAGGED)
async def list_patterns(id: str, query: Annotated[PatternQuery, Query()]) -> Response:
    """The set's patterns, in the order of its file."""

    def build(session: Session, _: object) -> PatternList:
        expect(session)
        patterns = stored_file(session, id).patterns
        return PatternList(
            items=[p for p in patterns if query.duration_minutes in (None, p.duration_minutes)]
        )

    return job_routes.part_of(PATTERN_SETS, id, build)
