"""Posting a table as a file, reading between its cells, and comparing it."""

import hashlib
from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from hyeto.api import job_routes
from hyeto.api.dependencies import IdempotencyDep, RuntimeDep, WaitDep
from hyeto.api.downloads import DOWNLOAD
from hyeto.api.kept import kept_bytes, kept_response
from hyeto.api.uploads import FILE_BODY, received_file
from hyeto.core.periods import asked_frequency
from hyeto.features.ddf_tables.compared import (
    COMPARISON_EXPORT,
    ComparisonExportQuery,
    ComparisonQuery,
    compared,
)
from hyeto.features.ddf_tables.from_file import TABLE_READING
from hyeto.features.ddf_tables.job import DDF_TABLES
from hyeto.features.ddf_tables.posted_fields import TableFileQuery
from hyeto.features.ddf_tables.schemas import DdfRequest, DepthQuery, DesignDepth
from hyeto.formats.depth_tables.cells import MAX_FILE_MB, ONLY_THE_TABLE
from hyeto.hydrology.frequency.comparison import TableComparison
from hyeto.jobs.submission import submit

router = APIRouter()


@router.post(
    "/from-file", status_code=202, response_model=DDF_TABLES.detail_type, openapi_extra=FILE_BODY
)
async def create_ddf_table_from_file(
    query: Annotated[TableFileQuery, Query()],
    request: Request,
    runtime: RuntimeDep,
    wait: WaitDep,
    once: IdempotencyDep,
) -> Response:
    """Post a table of NOAA Atlas 14, BoM or ECCC, or a grid of durations by return periods.

    Send the file as the raw body or as a multipart field, and the options in the query.
    """
    async with received_file(request, MAX_FILE_MB, ONLY_THE_TABLE) as upload:
        named = query.replace(filename=query.filename or upload.filename)
        await upload.seek(0)
        content = await upload.read()
    digest = hashlib.sha256(content).hexdigest()
    read = await kept_bytes(runtime, TABLE_READING, digest, named, content)
    asked = DdfRequest.model_validate_json(read)
    make = partial(submit, resource=DDF_TABLES, request=asked)
    job_id = await run_in_threadpool(job_routes.enqueue, runtime, once, asked, make)
    return await job_routes.answer(runtime, DDF_TABLES, job_id, wait, 202)


@router.get("/{id}/comparison")
def compare_ddf_table(
    id: str, query: Annotated[ComparisonQuery, Query()], runtime: RuntimeDep
) -> TableComparison:
    """The table beside its gauge's own or another table, cell by cell."""
    return compared(runtime.database, id, query)


@router.get("/{id}/comparison/export", **DOWNLOAD)
async def export_ddf_table_comparison(
    id: str, query: Annotated[ComparisonExportQuery, Query()], request: Request
) -> Response:
    """The comparison, with a row for each cell."""
    return await kept_response(request, COMPARISON_EXPORT, id, query)


@router.get("/{id}/depth")
def read_depth(id: str, query: Annotated[DepthQuery, Query()], runtime: RuntimeDep) -> DesignDepth:
    """The depth at any duration and return period within the table."""
    stored = DDF_TABLES.load(runtime.database, id).result
    frequency = asked_frequency([query.return_period_years], query.frequency, stored.frequency)
    table = stored.in_frequency(frequency)
    cell = query.duration_minutes, query.return_period_years
    depth_mm = table.depth_at(*cell)
    return DesignDepth(
        **dict(query) | {"frequency": frequency},
        depth_mm=depth_mm,
        intensity_mm_per_hour=depth_mm * 60 / query.duration_minutes,
        lower_mm=table.read(table.lower_mm, *cell) if table.lower_mm else None,
        upper_mm=table.read(table.upper_mm, *cell) if table.upper_mm else None,
        interval=table.interval,
    )
