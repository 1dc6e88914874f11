"""The first page, which takes a file and lists the gauges, and each gauge's own page."""

from typing import Annotated

from fastapi import Query, Request, Response

from hyeto.api.dependencies import RuntimeDep, SiteDep
from hyeto.api.pages import NewestFirst, NewestJobs, job_page, page, page_router
from hyeto.features.gauges.service import describe_gauge, history_of, page_of_gauges
from hyeto.storage.gauges import GaugeQuery, get_gauge
from hyeto.storage.jobs import latest_by_gauge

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
def gauge_page(gauge_id: str, request: Request, runtime: RuntimeDep, site: SiteDep) -> Response:
    with runtime.database.read() as session:
        gauge = describe_gauge(session, get_gauge(session, gauge_id))
        jobs = job_page(session, NewestJobs(gauge_id=gauge.id, limit=10))
    record = gauge.record
    history = record and history_of(runtime.database, site.resources, gauge.id, record.version)
    return page(request, "gauges/page.html", gauge=gauge, jobs=jobs, history=history)
