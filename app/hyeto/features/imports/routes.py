"""The routes under /v1/gauges/{gauge_id}/imports. An import is found only under its own gauge."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from hyeto.api import job_routes
from hyeto.api.dependencies import IdempotencyDep, RuntimeDep, WaitDep
from hyeto.api.plot_routes import add_plot_route
from hyeto.api.reading import TAGGED
from hyeto.api.uploads import FILES_BODY, accept_upload, received_files
from hyeto.core.errors import NotFound
from hyeto.core.fields import Page
from hyeto.features.gauges import RECORD_PLOTS
from hyeto.features.imports.bundle import as_one_upload
from hyeto.features.imports.job import IMPORTS
from hyeto.features.imports.schemas import MAX_FILES, ImportOptions, ImportRequest, ImportResult
from hyeto.jobs.schemas import Job, JobDetail, ViewQuery
from hyeto.storage.gauges import get_gauge
from hyeto.storage.jobs import StatusQuery

Import = JobDetail[ImportRequest, ImportResult]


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

router = APIRouter()
_plots = APIRouter(dependencies=[Depends(_own_import)])
add_plot_route(_plots, IMPORTS, RECORD_PLOTS)
router.include_router(_plots)


@router.post("", status_code=202, response_model=Import, openapi_extra=FILES_BODY)
async def create_import(
    gauge: GaugeId,
    options: Annotated[ImportOptions, Query()],
    request: Request,
    runtime: RuntimeDep,
    wait: WaitDep,
    once: IdempotencyDep,
) -> Response:
    """Send the file as the raw body or as a multipart field, and the options in the query.

    Several multipart fields, such as a file for each year, are read as one record.
    """
    received = received_files(request, runtime.settings.max_upload_mb, MAX_FILES)
    describe = partial(as_one_upload, gauge, options=options)
    return await accept_upload(runtime, once, wait, IMPORTS, received, describe)


class ImportQuery(ViewQuery, StatusQuery):
    pass


@router.get("", response_model=Page[Import] | Page[Job], responses=TAGGED)
async def list_imports(gauge: GaugeId, query: Annotated[ImportQuery, Query()]) -> Response:
    """List a gauge's imports, a page at a time."""
    return job_routes.list_of(IMPORTS, job_routes.CollectionQuery.based_on(query, gauge_id=gauge))


@router.get("/{id}", response_model=Import, responses=TAGGED)
async def read_import(job_id: ImportId, runtime: RuntimeDep, wait: WaitDep) -> Response:
    """Get an import, which says how its file was read."""
    return await job_routes.answer(runtime, IMPORTS, job_id, wait)


@router.post("/{id}/cancel", response_model=Import)
def cancel_import(job_id: ImportId, runtime: RuntimeDep) -> Response:
    """Stop an import. One that has already ended stays as it is."""
    return job_routes.cancel(runtime, IMPORTS, job_id)


@router.delete("/{id}", status_code=204)
def delete_import(job_id: ImportId, runtime: RuntimeDep) -> None:
    """Delete an import, and the version of the record that it made."""
    job_routes.delete(runtime, IMPORTS, job_id)
