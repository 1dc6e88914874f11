from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.concurrency import run_in_threadpool
from sqlalchemy.orm import Session, defer

from hyeto.core.errors import NotFound
from hyeto.jobs import lifecycle
from hyeto.resources.catalogue import RESOURCES
from hyeto.resources.common import service
from hyeto.resources.common.routes import RuntimeDep, Wait, json_response, location_of, wait_for
from hyeto.resources.common.schemas import Job, Page, Reference, page_of
from hyeto.storage.database import find
from hyeto.storage.tables import JobRow

router = APIRouter(prefix="/jobs", tags=["jobs"])


class JobQuery(service.WorkQuery):
    kind: Reference | None = None


def _job(session: Session, job_id: str) -> JobRow:
    job = find(session, JobRow, job_id)
    if job is None:
        raise NotFound(f"There is no job {job_id!r}.", "Check the id.", field="id")
    return job


@router.get("")
def list_jobs(query: Annotated[JobQuery, Query()], runtime: RuntimeDep) -> Page[Job]:
    rows = service.jobs_matching(query, query.kind).options(
        defer(JobRow.request), defer(JobRow.result)
    )
    with runtime.database.read() as session:
        jobs = service.paged(session, rows, query)
        return page_of(jobs, query.limit, Job.model_validate, lambda job: job.id)


@router.get("/{id}", response_model=Job)
async def read_job(id: str, runtime: RuntimeDep, wait: Wait) -> Response:
    """The Location header leads to its request and result."""

    def look() -> Response:
        with runtime.database.read() as session:
            job = _job(session, id)
            return json_response(Job.model_validate(job), Location=location_of(job))

    if wait:
        await run_in_threadpool(look)
        await wait_for(runtime, id, wait)
    return await run_in_threadpool(look)


@router.post("/{id}/cancel")
def cancel_job(id: str, runtime: RuntimeDep) -> Job:
    with runtime.database.write() as session:
        lifecycle.stop(session, _job(session, id).id)
        session.expire_all()
        return Job.model_validate(_job(session, id))


@router.delete("/{id}", status_code=204)
def delete_job(id: str, runtime: RuntimeDep) -> None:
    with runtime.database.write() as session:
        job = _job(session, id)
        service.remove(session, resource=RESOURCES[job.kind], job=job)
