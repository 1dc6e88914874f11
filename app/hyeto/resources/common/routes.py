"""The routes that every computed resource has: submit, read, wait, list, cancel and delete."""

import asyncio
import re
import time
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel
from sqlalchemy import select
from sqlalchemy.orm import Session

from hyeto.jobs import lifecycle
from hyeto.jobs.runtime import Runtime
from hyeto.resources.common import service
from hyeto.resources.common.idempotency import Idempotency, Once
from hyeto.resources.common.resource import AnyResource
from hyeto.resources.common.schemas import Page, page_of
from hyeto.storage.tables import JobRow

LONGEST_WAIT_SECONDS = 300


async def _runtime(request: Request) -> Runtime:
    runtime: Runtime = request.app.state.runtime
    return runtime


async def _wait_seconds(
    prefer: Annotated[
        str, Header(description="`wait=SECONDS` holds the answer until the work ends.")
    ] = "",
) -> float:
    found = re.search(r"\bwait\s*=\s*\"?(\d+(?:\.\d+)?)", prefer, re.IGNORECASE)
    return min(float(found[1]), LONGEST_WAIT_SECONDS) if found else 0


RuntimeDep = Annotated[Runtime, Depends(_runtime)]
Wait = Annotated[float, Depends(_wait_seconds)]


def json_response(document: BaseModel, status: int = 200, **headers: str) -> Response:
    """Written by pydantic at once: FastAPI would validate a large result a second time."""
    return Response(document.model_dump_json(), status, headers, "application/json")


def location_of(job: JobRow) -> str:
    owner = f"gauges/{job.request['gauge_id']}/" if job.kind == "imports" else ""
    return f"/v1/{owner}{job.kind}/{job.id}"


def enqueue(
    runtime: Runtime, once: Idempotency, request: BaseModel, make: Callable[[Session], JobRow]
) -> str:
    """Commit the job, and then tell the workers."""
    made: list[JobRow] = []

    def create(session: Session) -> str:
        service.require_room(session, runtime.settings.max_queued_jobs)
        made.append(make(session))
        return made[-1].id

    job_id = once.create(runtime.database, request, create)
    if made and made[-1].id == job_id:
        runtime.dispatcher.run(job_id, made[-1].queue)
    return job_id


async def wait_for(runtime: Runtime, job_id: str, seconds: float) -> None:
    """Holds no thread and no connection between its looks at the row."""

    def is_open() -> bool:
        with runtime.database.read() as session:
            return (
                session.scalar(select(JobRow.status).where(JobRow.id == job_id)) in lifecycle.OPEN
            )

    started = time.monotonic()
    while (waited := time.monotonic() - started) < seconds and await run_in_threadpool(is_open):
        await asyncio.sleep(min(0.005 + waited / 100, 0.25, seconds - waited))


async def answer(
    runtime: Runtime, resource: AnyResource, job_id: str, wait: float, status: int = 200
) -> Response:
    def look(final: bool) -> Response | None:
        with runtime.database.read() as session:
            job = resource.row(session, job_id)
            if job.status in lifecycle.OPEN and not final:
                return None
            work = resource.work_type.model_validate(job)
            return json_response(work, status, Location=location_of(job))

    while not (response := await run_in_threadpool(look, not wait)):
        await wait_for(runtime, job_id, wait)
        wait = 0
    return response


def list_work(runtime: Runtime, resource: AnyResource, query: service.WorkQuery) -> Response:
    with runtime.database.read() as session:
        rows = service.paged(session, service.jobs_matching(query, resource.kind), query)
        page = page_of(rows, query.limit, resource.work_type.model_validate, lambda job: job.id)
    return json_response(page)


def cancel_work(runtime: Runtime, resource: AnyResource, job_id: str) -> Response:
    with runtime.database.write() as session:
        lifecycle.stop(session, resource.row(session, job_id).id)
        session.expire_all()
        return json_response(resource.work(session, job_id))


def delete_work(runtime: Runtime, resource: AnyResource, job_id: str) -> None:
    with runtime.database.write() as session:
        service.remove(session, resource=resource, job=resource.row(session, job_id))


def work_router(resource: AnyResource, *, posted: bool = True) -> APIRouter:
    """Work that is not `posted` is made by the service itself."""
    router = APIRouter(prefix=f"/{resource.kind}", tags=[resource.kind])
    work: Any = resource.work_type
    name = resource.kind.replace("-", "_")

    def described(verb: str, **more: Any) -> dict[str, Any]:
        return {
            "name": f"{verb}_{name}",
            "summary": f"{verb.title()} {resource.noun}",
        } | more

    async def create(
        body: resource.request_type,  # type: ignore[name-defined]
        runtime: RuntimeDep,
        wait: Wait,
        once: Once,
    ) -> Response:
        make = partial(service.submit, resource=resource, request=body)
        job_id = await run_in_threadpool(enqueue, runtime, once, body, make)
        return await answer(runtime, resource, job_id, wait, 202)

    if posted:
        about = described("create", description=resource.request_type.__doc__)
        router.post("", **about, status_code=202, response_model=work)(create)

    @router.get("", **described("list"), response_model=Page[work])
    def list_all(query: Annotated[service.WorkQuery, Query()], runtime: RuntimeDep) -> Response:
        return list_work(runtime, resource, query)

    @router.get("/{id}", **described("read"), response_model=work)
    async def read(id: str, runtime: RuntimeDep, wait: Wait) -> Response:
        return await answer(runtime, resource, id, wait)

    @router.post("/{id}/cancel", **described("cancel"), response_model=work)
    def cancel(id: str, runtime: RuntimeDep) -> Response:
        """Work that has already ended stays as it is."""
        return cancel_work(runtime, resource, id)

    @router.delete("/{id}", **described("delete"), status_code=204)
    def remove(id: str, runtime: RuntimeDep) -> None:
        delete_work(runtime, resource, id)

    return router
