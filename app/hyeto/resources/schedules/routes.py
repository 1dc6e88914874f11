from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select
from sqlalchemy.orm import Session

from hyeto.core.errors import NotFound
from hyeto.core.values import Value
from hyeto.resources.common import routes
from hyeto.resources.common.idempotency import Once
from hyeto.resources.common.routes import RuntimeDep, Wait
from hyeto.resources.common.schemas import NumberedQuery, Page, Work, page_of
from hyeto.resources.common.service import paged, require_room
from hyeto.resources.schedules import service
from hyeto.resources.schedules.refits import REFITS, latest_good, versions_of
from hyeto.resources.schedules.schemas import (
    NewSchedule,
    RefitRequest,
    RefitResult,
    Schedule,
    ScheduleChange,
    ScheduleQuery,
)
from hyeto.storage.tables import ScheduleRow, ScheduleVersionRow

Refit = Work[RefitRequest, RefitResult]

router = APIRouter(prefix="/schedules", tags=["schedules"])
refits_router = routes.work_router(REFITS, posted=False)


@router.post("", status_code=201)
def create_schedule(
    body: NewSchedule, response: Response, runtime: RuntimeDep, once: Once
) -> Schedule:
    def make(session: Session) -> str:
        require_room(session, runtime.settings.max_queued_jobs)
        return service.create_schedule(session, new=body).id

    schedule = read_schedule(once.create(runtime.database, body, make), runtime)
    response.headers["Location"] = f"/v1/schedules/{schedule.id}"
    return schedule


@router.get("")
def list_schedules(query: Annotated[ScheduleQuery, Query()], runtime: RuntimeDep) -> Page[Schedule]:
    wanted = query.model_dump(include={"gauge_id"}, exclude_none=True)
    with runtime.database.read() as session:
        rows = paged(session, select(ScheduleRow).filter_by(**wanted), query)
        return page_of(rows, query.limit, Schedule.model_validate, lambda row: row.id)


@router.get("/{id}")
def read_schedule(id: str, runtime: RuntimeDep) -> Schedule:
    with runtime.database.read() as session:
        return Schedule.model_validate(service.get_schedule(session, id))


@router.patch("/{id}")
def change_schedule(id: str, body: ScheduleChange, runtime: RuntimeDep) -> Schedule:
    with runtime.database.write() as session:
        schedule = service.get_schedule(session, id, lock=True)
        service.change_schedule(schedule=schedule, change=body)
        return Schedule.model_validate(schedule)


@router.delete("/{id}", status_code=204)
def delete_schedule(id: str, runtime: RuntimeDep) -> None:
    """Its refits stay, under /v1/refits."""
    with runtime.database.write() as session:
        session.delete(service.get_schedule(session, id))


@router.post("/{id}/versions", status_code=202, response_model=Refit)
async def refit_now(id: str, runtime: RuntimeDep, wait: Wait, once: Once) -> Response:
    """Refit now, even if the record has not changed."""
    make = partial(service.refit_now, schedule_id=id)
    job_id = await run_in_threadpool(routes.enqueue, runtime, once, Value(), make)
    return await routes.answer(runtime, REFITS, job_id, wait, 202)


@router.get("/{id}/versions")
def list_versions(
    id: str, query: Annotated[NumberedQuery, Query()], runtime: RuntimeDep
) -> Page[Refit]:
    version = ScheduleVersionRow.version
    with runtime.database.read() as session:
        rows = versions_of(service.get_schedule(session, id).id).where(version >= query.cursor)
        jobs = session.scalars(rows.order_by(version).limit(query.limit + 1)).all()
        return page_of(jobs, query.limit, Refit.model_validate, lambda job: job.request["version"])


@router.get("/{id}/versions/latest")
def read_latest_version(id: str, runtime: RuntimeDep) -> Refit:
    """The latest that succeeded."""
    with runtime.database.read() as session:
        job = session.scalar(latest_good(service.get_schedule(session, id).id))
        if job is None:
            raise NotFound("No version has succeeded yet.", "See the schedule's versions.")
        return Refit.model_validate(job)
