"""The first page, which takes a file and lists the gauges, and each gauge's own page."""

from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from hyeto.api.dependencies import RuntimeDep
from hyeto.api.kept import kept_file
from hyeto.api.pages import NewestFirst, NewestJobs, job_page, page, page_router
from hyeto.core.errors import ServiceRefusal
from hyeto.core.fields import Page
from hyeto.features.gauges.schemas import Gauge
from hyeto.features.gauges.service import describe_gauge, page_of_gauges
from hyeto.jobs.checks import FINDINGS, Flags, Version
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.schemas import Job
from hyeto.storage.gauges import GaugeQuery, get_gauge
from hyeto.storage.jobs import latest_by_gauge

FLAGS_PATIENCE_SECONDS = 20

router = page_router()


@router.get("/")
def home_page(
    query: Annotated[NewestFirst, Query()], request: Request, runtime: RuntimeDep
) -> Response:
    with runtime.database.read() as session:
        gauges = page_of_gauges(session, GaugeQuery.based_on(query))
        studies = latest_by_gauge(session, "studies", [gauge.id for gauge in gauges.items])
    return page(request, "gauges/home.html", gauges=gauges, studies=studies)


@router.get("/gauges/{gauge_id}")
async def gauge_page(gauge_id: str, request: Request, runtime: RuntimeDep) -> Response:
    def look() -> tuple[Gauge, Page[Job]]:
        with runtime.database.read() as session:
            gauge = describe_gauge(session, get_gauge(session, gauge_id))
            return gauge, job_page(session, NewestJobs(gauge_id=gauge.id, limit=10))

    gauge, jobs = await run_in_threadpool(look)
    flags = await _flags(runtime, gauge.id, gauge.record.version) if gauge.record else None
    return await run_in_threadpool(
        page, request, "gauges/page.html", gauge=gauge, jobs=jobs, flags=flags
    )


async def _flags(runtime: Runtime, gauge_id: str, version: int) -> Flags | None:
    """Return None if no worker checks the record soon, as the rest of the page is still of use."""
    query = Version(record_version=version)
    try:
        file = await kept_file(runtime, FINDINGS, gauge_id, query, FLAGS_PATIENCE_SECONDS)
    except ServiceRefusal:
        return None
    return await run_in_threadpool(Flags.read, file.pieces(runtime.database))
