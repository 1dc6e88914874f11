"""The routes under /v1/schedules."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool

from hyeto.api.dependencies import IdempotencyDep, RuntimeDep, WaitDep
from hyeto.api.job_routes import answer, enqueue
from hyeto.api.reading import TAGGED, Reading
from hyeto.core.errors import NotFound
from hyeto.core.fields import NumberedQuery, Page, page_of
from hyeto.core.values import Value
from hyeto.features.refits import REFITS, RefitRequest, RefitResult
from hyeto.features.schedules import service
from hyeto.features.schedules.schemas import NewSchedule, Schedule, ScheduleChange
from hyeto.jobs.schemas import Job, JobDetail, ViewQuery
from hyeto.jobs.submission import require_room
from hyeto.storage import Session, schedules

Refit = JobDetail[RefitRequest, RefitResult]

router = APIRouter()


@router.post("", status_code=201)
def create_schedule(
    body: NewSchedule, response: Response, runtime: RuntimeDep, once: IdempotencyDep
) -> Schedule:
    """Repeat a model's fit or a study on a timetable, or whenever its gauge has new data."""

    def make(session: Session) -> str:
        require_room(session, runtime.settings.max_queued_jobs)
        return service.create_schedule(session, new=body).id

    schedule = read_schedule(once.create(runtime.database, body, make), runtime)
    response.headers["Location"] = f"/v1/schedules/{schedule.id}"
    return schedule


@router.get("", response_model=Page[Schedule], responses=TAGGED)
async def list_schedules(query: Annotated[schedules.ScheduleQuery, Query()]) -> Response:
    """List the schedules, a page at a time."""

    def build(session: Session) -> Page[Schedule]:
        rows = schedules.list_schedules(session, query)
        return page_of(rows, query.limit, Schedule.model_validate)

    return Reading(build)


@router.get("/{id}")
def read_schedule(id: str, runtime: RuntimeDep) -> Schedule:
    """Get a schedule, with the time of its next refit."""
    with runtime.database.read() as session:
        return Schedule.model_validate(schedules.get_schedule(session, id))


@router.patch("/{id}")
def change_schedule(id: str, body: ScheduleChange, runtime: RuntimeDep) -> Schedule:
    """Change the fields that are sent, for example to pause the schedule."""
    with runtime.database.write() as session:
        schedule = schedules.get_schedule(session, id, lock=True)
        service.change_schedule(session, schedule=schedule, change=body)
        return Schedule.model_validate(schedule)


@router.delete("/{id}", status_code=204)
def delete_schedule(id: str, runtime: RuntimeDep) -> None:
    """Delete a schedule. Its refits stay, under /v1/refits."""
    with runtime.database.free() as session:
        schedules.delete_schedule(session, id)


@router.post("/{id}/versions", status_code=202, response_model=Refit)
async def refit_now(id: str, runtime: RuntimeDep, wait: WaitDep, once: IdempotencyDep) -> Response:
    """Refit now, even if the record has not changed."""
    make = partial(service.refit_now, schedule_id=id)
    job_id = await run_in_threadpool(enqueue, runtime, once, Value(), make)
    return await answer(runtime, REFITS, job_id, wait, 202)


class VersionQuery(ViewQuery, NumberedQuery):
    pass


class RefitSummary(Job):
    version: int
    """The refit's number within its schedule, counted from 1."""


@router.get("/{id}/versions", response_model=Page[Refit] | Page[RefitSummary], responses=TAGGED)
async def list_versions(id: str, query: Annotated[VersionQuery, Query()]) -> Response:
    """List a schedule's refits, oldest first."""

    def build(session: Session) -> Page[Job]:
        schedule, brief = schedules.get_schedule(session, id), query.view == "summary"
        rows = schedules.list_versions(session, schedule.id, query, brief=brief)
        if not brief:
            return page_of(rows, query.limit, Refit.model_validate)
        numbers = schedules.version_numbers(session, [row.id for row in rows])
        return page_of(
            rows,
            query.limit,
            lambda row: RefitSummary(**dict(Job.model_validate(row)), version=numbers[row.id]),
        )

    return Reading(build)


@router.get("/{id}/versions/latest")
def read_latest_version(id: str, runtime: RuntimeDep) -> Refit:
    """The latest that succeeded."""
    with runtime.database.read() as session:
        schedule = schedules.get_schedule(session, id)
        if not (latest := schedules.newest_versions(session, schedule.id, 1, succeeded=True)):
            raise NotFound("No version has succeeded yet.", "See the schedule's versions.")
        return Refit.model_validate(latest[0])
