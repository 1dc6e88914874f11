"""Answering with a page, and the pages that all features share: results, jobs and /docs."""

import gc
from collections.abc import Callable, Coroutine
from importlib.resources import files
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, RedirectResponse
from fastapi.routing import APIRoute
from pydantic import Field

from hyeto.api.dependencies import RuntimeDep
from hyeto.api.problems import fault_of
from hyeto.api.turns import Turns
from hyeto.core.errors import Problem, Refusal
from hyeto.core.fields import Page, PageQuery, page_of
from hyeto.feature import Feature
from hyeto.jobs.resource import AnyResource
from hyeto.jobs.schemas import Job
from hyeto.storage import Session
from hyeto.storage.jobs import JobQuery, gauges_of_jobs, get_job, list_jobs
from hyeto.storage.kept import result_bytes

_LARGE_RESULT_BYTES = 2**20
_results = Turns("results")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


class NewestFirst(PageQuery):
    limit: Annotated[int, Field(ge=1, le=1000)] = 50
    order: Literal["oldest", "newest"] = "newest"


class NewestJobs(NewestFirst, JobQuery):
    pass


def page(request: Request, *templates: str, **values: object) -> Response:
    """Answer with the first of the templates that exists."""
    html = request.app.state.site.fill(
        request.app.state.runtime.database,
        *templates,
        path=request.url.path,
        can_write=request.state.caller.role != "read",
        signed_in=request.state.caller.key_id is not None,
        printed=False,
        **values,
    )
    return HTMLResponse(
        html, headers={"Content-Security-Policy": _POLICY, "Cache-Control": "no-store"}
    )


class _PageRoute(APIRoute):
    """A route whose errors are pages too."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_or_explain(request: Request) -> Response:
            try:
                return await handle(request)
            except Refusal as refusal:
                problem = Problem.from_refusal(refusal)
            except RequestValidationError as error:
                problem = Problem.of(422, [fault_of(fault) for fault in error.errors()])
            response = page(request, "problem.html", problem=problem)
            response.status_code = problem.status
            return response

        return handle_or_explain


def page_router() -> APIRouter:
    return APIRouter(route_class=_PageRoute, include_in_schema=False)


def job_page(session: Session, query: JobQuery) -> Page[Job]:
    """A page of jobs, without those that are steps of others."""
    rows = list_jobs(session, query, brief=True, with_steps=False)
    return page_of(rows, query.limit, Job.model_validate)


def result_page(feature: Feature, resource: AnyResource) -> APIRouter:
    """The page of one kind of job, which shows its progress, its error or its result."""
    router = page_router()

    @router.get(f"/{resource.kind}/{{id}}", name=f"{resource.kind}_page")
    async def show(id: str, request: Request, runtime: RuntimeDep) -> Response:
        return await _results.do(write_and_free, id, request, runtime)

    def write_and_free(id: str, request: Request, runtime: RuntimeDep) -> Response:
        response = write(id, request, runtime)
        with runtime.database.read() as session:
            is_large = result_bytes(session, id) > _LARGE_RESULT_BYTES
        if is_large:
            gc.collect()  # A template's macros hold its values in a cycle, so they would pile up.
        return response

    def write(id: str, request: Request, runtime: RuntimeDep) -> Response:
        with runtime.database.read() as session:
            row = resource.row(session, id)
            job, location = resource.detail_type.model_validate(row), resource.location(row)
            gauges = gauges_of_jobs(session, [id])[id]
            more = (
                dict(feature.page_values(session, id)) if job.result and feature.page_values else {}
            )
        own = [f"{feature.folder}/page.html"] if job.result else []
        return page(request, *own, "job.html", job=job, gauges=gauges, location=location, **more)

    return router


router = page_router()


@router.get("/jobs")
def jobs_page(
    query: Annotated[NewestJobs, Query()], request: Request, runtime: RuntimeDep
) -> Response:
    with runtime.database.read() as session:
        jobs = job_page(session, query)
        gauges = gauges_of_jobs(session, (job.id for job in jobs.items))
    return page(request, "jobs.html", jobs=jobs, gauges=gauges, query=query)


@router.get("/jobs/{id}")
def job_by_id(id: str, runtime: RuntimeDep) -> Response:
    """Redirect a link that has a job's id but not its kind."""
    with runtime.database.read() as session:
        return RedirectResponse(f"/{get_job(session, id).kind}/{id}")


@router.get("/docs")
def api_docs_page(request: Request) -> Response:
    response = page(request, "api_docs.html")
    # Swagger UI's stylesheet holds its icons, and it shows a fetched plot as a blob.
    response.headers["Content-Security-Policy"] = _POLICY.replace("img-src", "img-src data: blob:")
    return response


@router.get("/docs/{name}")
def api_docs_file(name: Literal["swagger-ui.css", "swagger-ui-bundle.js"]) -> Response:
    return FileResponse(str(files("fastapi_swagger.resources") / name))
