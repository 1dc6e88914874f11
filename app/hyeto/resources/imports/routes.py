from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from hyeto.core.errors import NotFound
from hyeto.resources.common import routes
from hyeto.resources.common.idempotency import Once
from hyeto.resources.common.routes import RuntimeDep, Wait
from hyeto.resources.common.schemas import Page, Work
from hyeto.resources.common.service import StatusQuery, WorkQuery
from hyeto.resources.common.uploads import FILE_BODY, received_file
from hyeto.resources.gauges.service import get_gauge
from hyeto.resources.imports.compute import IMPORTS
from hyeto.resources.imports.schemas import ImportOptions, ImportRequest, ImportResult
from hyeto.resources.imports.service import describe_upload, submit_import

Import = Work[ImportRequest, ImportResult]


def _known_gauge(gauge_id: str, runtime: RuntimeDep) -> str:
    with runtime.database.read() as session:
        return get_gauge(session, gauge_id).id


def _own_import(gauge_id: str, id: str, runtime: RuntimeDep) -> str:
    with runtime.database.read() as session:
        if IMPORTS.row(session, id).request["gauge_id"] != gauge_id:
            raise NotFound("That import belongs to another gauge.", "Check both ids.", field="id")
    return id


GaugeId = Annotated[str, Depends(_known_gauge)]
ImportId = Annotated[str, Depends(_own_import)]

router = APIRouter(prefix="/gauges/{gauge_id}/imports", tags=["imports"])


@router.post("", status_code=202, response_model=Import, openapi_extra=FILE_BODY)
async def create_import(
    gauge: GaugeId,
    options: Annotated[ImportOptions, Query()],
    request: Request,
    runtime: RuntimeDep,
    wait: Wait,
    once: Once,
) -> Response:
    """Send the file as the raw body or as a multipart field, and the options in the query."""
    async with received_file(request, runtime.settings.max_upload_mb) as upload:
        named = options.model_copy(update={"filename": options.filename or upload.filename})

        asked = await run_in_threadpool(describe_upload, gauge, upload.file, named)
        make = partial(submit_import, request=asked, file=upload.file)
        job_id = await run_in_threadpool(routes.enqueue, runtime, once, asked, make)
    return await routes.answer(runtime, IMPORTS, job_id, wait, 202)


@router.get("", response_model=Page[Import])
def list_imports(
    gauge: GaugeId, query: Annotated[StatusQuery, Query()], runtime: RuntimeDep
) -> Response:
    return routes.list_work(runtime, IMPORTS, WorkQuery(**dict(query), gauge_id=gauge))


@router.get("/{id}", response_model=Import)
async def read_import(job_id: ImportId, runtime: RuntimeDep, wait: Wait) -> Response:
    return await routes.answer(runtime, IMPORTS, job_id, wait)


@router.post("/{id}/cancel", response_model=Import)
def cancel_import(job_id: ImportId, runtime: RuntimeDep) -> Response:
    return routes.cancel_work(runtime, IMPORTS, job_id)


@router.delete("/{id}", status_code=204)
def delete_import(job_id: ImportId, runtime: RuntimeDep) -> None:
    """This takes back the version of the record that the import made."""
    routes.delete_work(runtime, IMPORTS, job_id)
