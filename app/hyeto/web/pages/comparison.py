"""A study's table beside those of other methods, and a test of them all."""

from fastapi import Request, Response
from sqlalchemy import Select, select

from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.common.schemas import Work
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.ddf_tables.schemas import DdfRequest, DdfResult
from hyeto.resources.gauges.service import describe, get_gauge
from hyeto.resources.studies.compute import STUDIES
from hyeto.resources.studies.schemas import StudyRequest
from hyeto.resources.validations.compute import VALIDATIONS
from hyeto.storage.tables import JobGaugeRow, JobRow
from hyeto.web.pages.page import page, page_router

_SHARED = {
    "gauge_id",
    "record_version",
    "durations_minutes",
    "return_periods_years",
    "fixed_interval_correction",
    "year_start_month",
}
"""Tables can be compared cell by cell if their requests agree on these."""
_LOOKED_AT = 50

router = page_router()


@router.get("/studies/{id}/comparison")
def comparison_page(id: str, request: Request, runtime: RuntimeDep) -> Response:
    with runtime.database.read() as session:
        study = STUDIES.finished(session, id)
        gauge = describe(session, get_gauge(session, study.request.gauge_id))
        own = DDF_TABLES.work(session, study.result.ddf_table_id)
        jobs = session.scalars(_on_record(study.request, DDF_TABLES.kind).limit(_LOOKED_AT))
        others = _rivals(own, [DDF_TABLES.work_type.model_validate(job) for job in jobs])
        tested = session.scalar(_on_record(study.request, VALIDATIONS.kind).limit(1))
        validation = tested and VALIDATIONS.work_type.model_validate(tested)
    return page(
        request,
        "comparison.html",
        study=study,
        gauge=gauge,
        own=own,
        others=others,
        shared=own.request.model_dump(include=_SHARED | {"seed"}),
        validation=validation,
    )


def _on_record(study: StudyRequest, kind: str) -> Select[JobRow]:
    """Newest first."""
    return (
        select(JobRow)
        .where(JobRow.kind == kind, JobRow.status != "cancelled")
        .join(JobGaugeRow)
        .filter_by(gauge_id=study.gauge_id, record_version=study.record_version)
        .order_by(JobRow.id.desc())
    )


def _rivals(
    own: Work[DdfRequest, DdfResult], tables: list[Work[DdfRequest, DdfResult]]
) -> dict[str, Work[DdfRequest, DdfResult]]:
    """The newest comparable table of each other method."""
    wanted = own.request.model_dump(include=_SHARED)
    return {
        method: table
        for table in reversed(tables)
        if (method := table.request.method)
        and method != own.request.method
        and table.request.model_dump(include=_SHARED) == wanted
    }
