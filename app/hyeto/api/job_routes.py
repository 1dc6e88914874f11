"""The routes that every computed resource has: submit, read, wait, list, cancel and delete."""

import asyncio
import time
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from hyeto.api.dependencies import Idempotency, IdempotencyDep, RuntimeDep, SiteDep, WaitDep
from hyeto.core.fields import Page, Reference, page_of
from hyeto.jobs.deletion import remove
from hyeto.jobs.resource import AnyResource
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.schemas import Job
from hyeto.jobs.submission import require_room, submit
from hyeto.storage import Session, jobs, lifecycle
from hyeto.storage.tables import JobRow


def json_response(document: BaseModel, status: int = 200, **headers: str) -> Response:
    """Have pydantic write the answer, as FastAPI would validate a large result a second time."""
    return Response(document.model_dump_json(), status, headers, "application/json")


def enqueue(
    runtime: Runtime, once: Idempotency, request: BaseModel, make: Callable[[Session], JobRow]
) -> str:
    """Commit the job that `make` submits, tell the workers, and return its id."""
    submitted: list[JobRow] = []

    def create(session: Session) -> str:
        require_room(session, runtime.settings.max_queued_jobs)
        submitted.append(make(session))
        return submitted[-1].id

    job_id = once.create(runtime.database, request, create)
    if submitted and submitted[-1].id == job_id:
        runtime.dispatcher.run(job_id, submitted[-1].queue)
    return job_id


async def wait_for(runtime: Runtime, job_id: str, seconds: float) -> None:
    """Wait until a job ends. No thread or connection is held between the looks at its row."""

    def is_open() -> bool:
        with runtime.database.read() as session:
            return jobs.job_status(session, job_id) in lifecycle.OPEN

    started = time.monotonic()
    while (waited := time.monotonic() - started) < seconds and await run_in_threadpool(is_open):
        await asyncio.sleep(min(0.005 + waited / 100, 0.25, seconds - waited))


async def answer(
    runtime: Runtime, resource: AnyResource, job_id: str, wait: float, status: int = 200
) -> Response:
    """Answer with a job when it has ended, or when the caller's wait is over."""

    def look(final: bool) -> Response | None:
        with runtime.database.read() as session:
            job = resource.row(session, job_id)
            if job.status in lifecycle.OPEN and not final:
                return None
            detail = resource.detail_type.model_validate(job)
            return json_response(detail, status, Location=resource.location(job))

    while not (response := await run_in_threadpool(look, not wait)):
        await wait_for(runtime, job_id, wait)
        wait = 0
    return response


def list_of(runtime: Runtime, resource: AnyResource, query: jobs.JobQuery) -> Response:
    with runtime.database.read() as session:
        rows = jobs.list_jobs(session, query, resource.kind)
        return json_response(page_of(rows, query.limit, resource.detail_type.model_validate))


def cancel(runtime: Runtime, resource: AnyResource, job_id: str) -> Response:
    with runtime.database.free() as session:
        lifecycle.stop(session, resource.row(session, job_id).id)
        return json_response(resource.detail(session, job_id))


def delete(runtime: Runtime, resource: AnyResource, job_id: str) -> None:
    with runtime.database.free() as session:
        remove(session, resource=resource, job=resource.row(session, job_id))


def described(verb: str, resource: AnyResource) -> dict[str, Any]:
    """The operation id and summary of one of a resource's routes."""
    name = f"{verb}_{resource.kind.replace('-', '_')}"
    return {"name": name, "summary": f"{verb.title()} {resource.noun}"}


def add_job_routes(router: APIRouter, resource: AnyResource, *, posted: bool) -> None:
    detail: Any = resource.detail_type

    async def create(
        body: resource.request_type,  # type: ignore[name-defined]
        runtime: RuntimeDep,
        wait: WaitDep,
        once: IdempotencyDep,
    ) -> Response:
        make = partial(submit, resource=resource, request=body)
        job_id = await run_in_threadpool(enqueue, runtime, once, body, make)
        return await answer(runtime, resource, job_id, wait, 202)

    if posted:
        create.__doc__ = resource.request_type.__doc__
        router.post("", **described("create", resource), status_code=202, response_model=detail)(
            create
        )

    @router.get("", **described("list", resource), response_model=Page[detail])
    def list_all(query: Annotated[jobs.JobQuery, Query()], runtime: RuntimeDep) -> Response:
        return list_of(runtime, resource, query)

    @router.get("/{id}", **described("read", resource), response_model=detail)
    async def read_one(id: str, runtime: RuntimeDep, wait: WaitDep) -> Response:
        return await answer(runtime, resource, id, wait)

    @router.post("/{id}/cancel", **described("cancel", resource), response_model=detail)
    def cancel_one(id: str, runtime: RuntimeDep) -> Response:
        """Work that has already ended stays as it is."""
        return cancel(runtime, resource, id)

    @router.delete("/{id}", **described("delete", resource), status_code=204)
    def delete_one(id: str, runtime: RuntimeDep) -> None:
        delete(runtime, resource, id)


any_kind = APIRouter(prefix="/jobs", tags=["jobs"])


class AnyKindQuery(jobs.JobQuery):
    kind: Reference | None = None


@any_kind.get("")
def list_jobs(query: Annotated[AnyKindQuery, Query()], runtime: RuntimeDep) -> Page[Job]:
    with runtime.database.read() as session:
        rows = jobs.list_jobs(session, query, query.kind, brief=True)
        return page_of(rows, query.limit, Job.model_validate)


@any_kind.get("/{id}", response_model=Job)
async def read_job(id: str, runtime: RuntimeDep, site: SiteDep, wait: WaitDep) -> Response:
    """The Location header leads to its request and result."""

    def look() -> Response:
        with runtime.database.read() as session:
            job = jobs.get_job(session, id)
            location = site.resources[job.kind].location(job)
            return json_response(Job.model_validate(job), Location=location)

    if wait:
        await run_in_threadpool(look)
        await wait_for(runtime, id, wait)
    return await run_in_threadpool(look)


@any_kind.post("/{id}/cancel")
def cancel_job(id: str, runtime: RuntimeDep) -> Job:
    with runtime.database.free() as session:
        lifecycle.stop(session, jobs.get_job(session, id).id)
        return Job.model_validate(jobs.get_job(session, id))


@any_kind.delete("/{id}", status_code=204)
def delete_job(id: str, runtime: RuntimeDep, site: SiteDep) -> None:
    with runtime.database.free() as session:
        job = jobs.get_job(session, id)
        remove(session, resource=site.resources[job.kind], job=job)
