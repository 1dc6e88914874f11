"""The HTTP service."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, nullcontext
from typing import Any

from fastapi import FastAPI
from fastapi.middleware.cors import CORSMiddleware

from hyeto import __version__
from hyeto.core.errors import Problem
from hyeto.core.settings import Settings
from hyeto.guard.access import OPEN_PATHS, Access
from hyeto.guard.body_limit import BodyLimit
from hyeto.guard.tracing import Tracing
from hyeto.jobs.runtime import Runtime
from hyeto.resources.api_keys.routes import router as api_keys
from hyeto.resources.classifications.routes import router as classifications
from hyeto.resources.common.problems import MEDIA_TYPE, handle_errors
from hyeto.resources.ddf_tables.routes import router as ddf_tables
from hyeto.resources.design_storms.routes import router as design_storms
from hyeto.resources.disaggregations.routes import router as disaggregations
from hyeto.resources.event_sets.routes import router as event_sets
from hyeto.resources.gauges.export import router as gauge_exports
from hyeto.resources.gauges.routes import router as gauges
from hyeto.resources.imports.routes import router as imports
from hyeto.resources.jobs.routes import router as jobs
from hyeto.resources.models.routes import router as models
from hyeto.resources.operations.metrics import Metrics
from hyeto.resources.operations.routes import router as operations
from hyeto.resources.plots.routes import router as plots
from hyeto.resources.quality_reports.routes import router as quality_reports
from hyeto.resources.record_edits.routes import router as record_edits
from hyeto.resources.runoff.routes import router as runoff
from hyeto.resources.schedules.routes import refits_router as refits
from hyeto.resources.schedules.routes import router as schedules
from hyeto.resources.simulations.routes import router as simulations
from hyeto.resources.studies.routes import router as studies
from hyeto.resources.validations.routes import router as validations
from hyeto.web.report import router as reports
from hyeto.web.site import add_pages
from hyeto_workers.pool import embedded_workers

_ROUTERS = [
    gauges,
    gauge_exports,
    imports,
    quality_reports,
    record_edits,
    studies,
    event_sets,
    classifications,
    models,
    simulations,
    disaggregations,
    ddf_tables,
    design_storms,
    validations,
    runoff,
    schedules,
    refits,
    jobs,
    api_keys,
    plots,
    reports,
]
_EXPOSED_HEADERS = [
    "Location",
    "Content-Disposition",
    "Retry-After",
    "Swmm-Raingage",
    "X-Request-Id",
]
_DESCRIPTION = """
Design rainfall from rain-gauge records. Create a gauge, import a file into it, and POST a study.

Every computed resource answers 202 at once. Send `Prefer: wait=SECONDS` to hold the answer until
the work ends. Depths are in millimetres and times in minutes.
"""


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """FastAPI files every error under application/json, which ours are not; nor does it
        see the guard."""
        schema = super().openapi()
        schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        for name, path in schema["paths"].items():
            for operation in path.values():
                operation["security"] = [] if name in OPEN_PATHS else [{"key": []}]
                for status, response in operation["responses"].items():
                    if status[0] in "45" and MEDIA_TYPE not in response["content"]:
                        response["content"] = {MEDIA_TYPE: next(iter(response["content"].values()))}
        return schema


def create_app(settings: Settings) -> FastAPI:
    """The database must be migrated. Without a broker, the app runs workers of its own."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        remote = settings.broker_url
        with (
            nullcontext(Runtime.open(settings)) if remote else embedded_workers(settings) as runtime
        ):
            app.state.runtime = runtime
            yield

    app = _App(
        title="Hyeto",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    handle_errors(app)
    problems: dict[int | str, dict[str, Any]] = {
        "4XX": {"model": Problem, "description": "The request cannot be met."},
        "5XX": {"model": Problem, "description": "The service cannot answer."},
    }
    for router in _ROUTERS:
        app.include_router(router, prefix="/v1", responses=problems)
    app.include_router(operations, responses=problems)
    add_pages(app)

    # The last one added sees a request first.
    app.add_middleware(BodyLimit, most_mb=settings.max_body_mb)
    app.add_middleware(Access, settings=settings)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=_EXPOSED_HEADERS,
        )
    app.state.metrics = Metrics()
    app.add_middleware(Tracing, metrics=app.state.metrics)
    return app
