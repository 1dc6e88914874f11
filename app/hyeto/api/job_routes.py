"""The routes that every computed resource has: submit, read, wait, list, cancel and delete."""

import asyncio
import time
from collections.abc import Callable
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import BaseModel

from hyeto.api.dependencies import Idempotency, IdempotencyDep, RuntimeDep, SiteDep, WaitDep
from hyeto.api.documents import Draft
from hyeto.api.reading import TAGGED, Reading, glance_at
from hyeto.core.fields import Page, Reference, page_of
from hyeto.jobs.deletion import remove
from hyeto.jobs.resource import AnyResource, FinishedJob, Resource
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.schemas import Job, ResolvedT, ResultT, ViewQuery
from hyeto.jobs.submission import require_room, submit
from hyeto.storage import Session, jobs, lifecycle
from hyeto.storage.tables import JobRow
from hyeto.web.site import Site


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
        runtime.dispatcher.wake(submitted[-1].queue)
    return job_id


async def wait_for(runtime: Runtime, job_id: str, kind: str | None, seconds: float) -> None:
    """Wait until a job ends. No thread or connection is held between the looks at its row."""
    stamp, started = jobs.job_stamp(job_id, kind), time.monotonic()
    while (waited := time.monotonic() - started) < seconds:
        seen = await glance_at(runtime.database, stamp)
        if not any(status in lifecycle.OPEN for _, status, _ in seen):
            return
        await asyncio.sleep(min(0.005 + waited / 100, 0.25, seconds - waited))


def _find(session: Session, resource: AnyResource, job_id: str) -> JobRow:
    return jobs.get_shown_job(session, job_id, resource.kind, resource.noun)


def _detail(resource: AnyResource, job_id: str, status: int = 200) -> Reading:
    def build(session: Session) -> Draft:
        job = _find(session, resource, job_id)
        return Draft.of(resource.detail_type.model_validate(job), Location=resource.location(job))

    return Reading(build, jobs.job_stamp(job_id, resource.kind), status)


async def answer(
    runtime: Runtime, resource: AnyResource, job_id: str, wait: float, status: int = 200
) -> Response:
    """Answer with a job when it has ended, or when the caller's wait is over."""
    await wait_for(runtime, job_id, resource.kind, wait)
    return _detail(resource, job_id, status)


def part_of(
    resource: Resource[Any, ResolvedT, ResultT],
    job_id: str,
    build: Callable[[Session, FinishedJob[ResolvedT, ResultT]], BaseModel | Draft],
) -> Reading:
    """Answer with something that follows from one finished job and the request's URL alone."""

    def from_job(session: Session) -> BaseModel | Draft:
        job = _find(session, resource, job_id)
        return build(session, resource.finished(session, job.id))

    return Reading(from_job, jobs.job_stamp(job_id, resource.kind))


class CollectionQuery(ViewQuery, jobs.JobQuery):
    pass


def _page(query: jobs.JobQuery, kind: str | None, item: type[Job]) -> Reading:
    def build(session: Session) -> Page[Job]:
        rows = jobs.list_jobs(session, query, kind, brief=item is Job)
        return page_of(rows, query.limit, item.model_validate)

    return Reading(build, jobs.list_stamp(query, kind))


def list_of(resource: AnyResource, query: CollectionQuery) -> Response:
    return _page(query, resource.kind, Job if query.view == "summary" else resource.detail_type)


def cancel(runtime: Runtime, resource: AnyResource, job_id: str) -> Response:
    with runtime.database.free() as session:
        jobs.require_shown(session, job_id, resource.kind, resource.noun)
        lifecycle.stop(session, job_id)
    return _detail(resource, job_id)


def delete(runtime: Runtime, resource: AnyResource, job_id: str) -> None:
    with runtime.database.free() as session:
        remove(session, resource=resource, job=_find(session, resource, job_id))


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
        request: Request,
    ) -> Response:
        # The request keeps its parsed JSON, which may take ten times the size of the body.
        (await request.json()).clear()
        make = partial(submit, resource=resource, request=body)
        job_id = await run_in_threadpool(enqueue, runtime, once, body, make)
        return await answer(runtime, resource, job_id, wait, 202)

    if posted:
        create.__doc__ = resource.request_type.__doc__
        router.post("", **described("create", resource), status_code=202, response_model=detail)(
            create
        )

    pages: Any = Page[detail] | Page[Job]

    @router.get("", **described("list", resource), response_model=pages, responses=TAGGED)
    async def list_all(query: Annotated[CollectionQuery, Query()]) -> Response:
        """List the jobs of this kind, a page at a time."""
        return list_of(resource, query)

    @router.get("/{id}", **described("read", resource), response_model=detail, responses=TAGGED)
    async def read_one(id: str, runtime: RuntimeDep, wait: WaitDep) -> Response:
        """Get the job with its request, and with its result once it has succeeded."""
        return await answer(runtime, resource, id, wait)

    @router.post("/{id}/cancel", **described("cancel", resource), response_model=detail)
    def cancel_one(id: str, runtime: RuntimeDep) -> Response:
        """Work that has already ended stays as it is."""
        return cancel(runtime, resource, id)

    @router.delete("/{id}", **described("delete", resource), status_code=204)
    def delete_one(id: str, runtime: RuntimeDep) -> None:
        """Delete the job and its result, unless other work was built on it."""
        delete(runtime, resource, id)


any_kind = APIRouter(prefix="/jobs", tags=["jobs"])


class AnyKindQuery(jobs.JobQuery):
    kind: Reference | None = None
    view: Literal["summary"] = "summary"
    """Jobs of every kind are always listed without their requests and results."""


@any_kind.get("", response_model=Page[Job], responses=TAGGED)
async def list_jobs(query: Annotated[AnyKindQuery, Query()]) -> Response:
    """List jobs of every kind, without their requests and results."""
    return _page(query, query.kind, Job)


def _summary(site: Site, job_id: str) -> Reading:
    def build(session: Session) -> Draft:
        job = jobs.get_shown_job(session, job_id)
        return Draft.of(Job.model_validate(job), Location=site.resources[job.kind].location(job))

    return Reading(build, jobs.job_stamp(job_id))


@any_kind.get("/{id}", response_model=Job, responses=TAGGED)
async def read_job(id: str, runtime: RuntimeDep, site: SiteDep, wait: WaitDep) -> Response:
    """The Location header leads to its request and result."""
    await wait_for(runtime, id, None, wait)
    return _summary(site, id)


@any_kind.post("/{id}/cancel", response_model=Job)
def cancel_job(id: str, runtime: RuntimeDep, site: SiteDep) -> Response:
    """Stop a job of any kind. Work that has already ended stays as it is."""
    with runtime.database.free() as session:
        jobs.require_shown(session, id)
        lifecycle.stop(session, id)
    return _summary(site, id)


@any_kind.delete("/{id}", status_code=204)
def delete_job(id: str, runtime: RuntimeDep, site: SiteDep) -> None:
    """Delete a job of any kind, unless other work was built on it."""
    with runtime.database.free() as session:
        job = jobs.get_shown_job(session, id)
        remove(session, resource=site.resources[job.kind], job=job)
