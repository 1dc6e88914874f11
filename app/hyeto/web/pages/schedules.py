from typing import Annotated

from fastapi import Query, Request, Response
from sqlalchemy import select

from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.common.schemas import page_of
from hyeto.resources.common.service import paged
from hyeto.resources.schedules.refits import REFITS, versions_of
from hyeto.resources.schedules.schemas import Schedule
from hyeto.resources.schedules.service import get_schedule
from hyeto.storage.tables import ScheduleRow, ScheduleVersionRow
from hyeto.web.pages.listing import Newest, gauge_names
from hyeto.web.pages.page import page, page_router

_SHOWN_VERSIONS = 100

router = page_router()


@router.get("/schedules")
def schedules_page(
    query: Annotated[Newest, Query()], request: Request, runtime: RuntimeDep
) -> Response:
    with runtime.database.read() as session:
        rows = paged(session, select(ScheduleRow), query)
        schedules = page_of(rows, query.limit, Schedule.model_validate, lambda row: row.id)
        names = gauge_names(session, (each.gauge_id for each in rows))
    return page(request, "schedules.html", schedules=schedules, names=names)


@router.get("/schedules/{id}")
def schedule_page(id: str, request: Request, runtime: RuntimeDep) -> Response:
    with runtime.database.read() as session:
        schedule = Schedule.model_validate(get_schedule(session, id))
        names = gauge_names(session, [schedule.gauge_id])
        latest = versions_of(id).order_by(ScheduleVersionRow.version.desc()).limit(_SHOWN_VERSIONS)
        refits = [REFITS.work_type.model_validate(job) for job in session.scalars(latest)]
    return page(request, "schedule.html", schedule=schedule, names=names, refits=refits)
