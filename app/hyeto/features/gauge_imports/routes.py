"""The route that takes a file of many stations."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Annotated

from fastapi import APIRouter, Query, Request, Response
from starlette.datastructures import UploadFile

from hyeto.api.dependencies import IdempotencyDep, RuntimeDep, WaitDep
from hyeto.api.uploads import FILE_BODY, accept_upload, received_file
from hyeto.features.gauge_imports.job import GAUGE_IMPORTS
from hyeto.features.gauge_imports.schemas import GaugeImportOptions, GaugeImportRequest
from hyeto.features.imports import size_and_digest

router = APIRouter()


@router.post(
    "/from-file", status_code=202, response_model=GAUGE_IMPORTS.detail_type, openapi_extra=FILE_BODY
)
async def create_gauges_from_file(
    options: Annotated[GaugeImportOptions, Query()],
    request: Request,
    runtime: RuntimeDep,
    wait: WaitDep,
    once: IdempotencyDep,
) -> Response:
    """Make a gauge of each station in a file, with the name and position that the file gives.

    Send the file as the raw body or as a multipart field, and the options in the query.
    """

    @contextmanager
    def describe(upload: UploadFile) -> Iterator[tuple[GaugeImportRequest, IO[bytes]]]:
        size, digest = size_and_digest(upload.file)
        name = options.filename or upload.filename
        asked = GaugeImportRequest.based_on(options, filename=name, size_bytes=size, sha256=digest)
        yield asked, upload.file

    received = received_file(request, runtime.settings.max_upload_mb)
    return await accept_upload(runtime, once, wait, GAUGE_IMPORTS, received, describe)
