"""The first page, which takes a file and lists the gauges, and a gauge's own."""

from typing import Annotated

from fastapi import Query, Request, Response
from sqlalchemy import func, select

from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.common.schemas import page_of
from hyeto.resources.common.service import WorkQuery, jobs_matching, paged
from hyeto.resources.gauges.service import describe, get_gauge
from hyeto.resources.studies.compute import STUDIES
from hyeto.storage.tables import GaugeRow, JobGaugeRow, JobRow
from hyeto.web.history import history_of
from hyeto.web.pages.listing import Newest, job_page
from hyeto.web.pages.page import page, page_router

router = page_router()


@router.get("/")
def home_page(query: Annotated[Newest, Query()], request: Request, runtime: RuntimeDep) -> Response:
    with runtime.database.read() as session:
        rows = paged(session, select(GaugeRow), query)
        gauges = page_of(rows, query.limit, lambda row: describe(session, row), lambda r: r.id)
        latest = (
            select(JobGaugeRow.gauge_id, func.max(JobRow.id))
            .join(JobRow)
            .where(JobRow.kind == STUDIES.kind, JobRow.status == "succeeded")
            .where(JobGaugeRow.gauge_id.in_(row.id for row in rows))
            .group_by(JobGaugeRow.gauge_id)
        )
        studies = {row[0]: row[1] for row in session.execute(latest)}
    return page(request, "home.html", gauges=gauges, studies=studies)


@router.get("/gauges/{gauge_id}")
def gauge_page(gauge_id: str, request: Request, runtime: RuntimeDep) -> Response:
    with runtime.database.read() as session:
        gauge = describe(session, get_gauge(session, gauge_id))
        work = jobs_matching(WorkQuery(gauge_id=gauge.id), None)
        jobs = job_page(session, work, Newest(limit=10))
    history = gauge.record and history_of(runtime.database, gauge.id, gauge.record.version)
    return page(request, "gauge.html", gauge=gauge, jobs=jobs, history=history)
