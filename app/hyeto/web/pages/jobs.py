from typing import Annotated

from fastapi import Query, Request, Response
from fastapi.responses import RedirectResponse

from hyeto.core.errors import NotFound
from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.common.service import WorkQuery, jobs_matching
from hyeto.storage.database import find
from hyeto.storage.tables import JobRow
from hyeto.web.pages.listing import Newest, gauges_of, job_page
from hyeto.web.pages.page import page, page_router

router = page_router()


class JobsQuery(Newest, WorkQuery):
    pass


@router.get("/jobs")
def jobs_page(
    query: Annotated[JobsQuery, Query()], request: Request, runtime: RuntimeDep
) -> Response:
    with runtime.database.read() as session:
        jobs = job_page(session, jobs_matching(query, None), query)
        gauges = gauges_of(session, jobs.items)
    return page(request, "jobs.html", jobs=jobs, gauges=gauges, query=query)


@router.get("/jobs/{id}")
def job_by_id(id: str, runtime: RuntimeDep) -> Response:
    """For a link that has an id but not its kind."""
    with runtime.database.read() as session:
        if (job := find(session, JobRow, id)) is None:
            raise NotFound(f"There is no job {id!r}.", "Check the id.")
        return RedirectResponse(f"/{job.kind}/{job.id}")
