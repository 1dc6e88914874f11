"""The list of schedules, and each schedule's page."""

from typing import Annotated

from fastapi import Query, Request, Response

from hyeto.api.dependencies import RuntimeDep
from hyeto.api.pages import NewestFirst, page, page_router
from hyeto.core.fields import page_of
from hyeto.features.refits import REFITS
from hyeto.features.schedules.schemas import Schedule
from hyeto.storage.gauges import gauge_names
from hyeto.storage.schedules import ScheduleQuery, get_schedule, list_schedules, newest_versions

_SHOWN_VERSIONS = 100

router = page_router()


@router.get("/schedules")
def schedules_page(
    query: Annotated[NewestFirst, Query()], request: Request, runtime: RuntimeDep
) -> Response:
    with runtime.database.read() as session:
        rows = list_schedules(session, ScheduleQuery.based_on(query))
        schedules = page_of(rows, query.limit, Schedule.model_validate)
        names = gauge_names(session, (row.gauge_id for row in rows))
    return page(request, "schedules/list.html", schedules=schedules, names=names)


@router.get("/schedules/{id}")
def schedule_page(id: str, request: Request, runtime: RuntimeDep) -> Response:
    with runtime.database.read() as session:
        schedule = Schedule.model_validate(get_schedule(session, id))
        names = gauge_names(session, [schedule.gauge_id])
        jobs = newest_versions(session, id, _SHOWN_VERSIONS)
        refits = [REFITS.detail_type.model_validate(job) for job in jobs]
    return page(request, "schedules/page.html", schedule=schedule, names=names, refits=refits)
