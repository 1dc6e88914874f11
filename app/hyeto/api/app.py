"""Assembling the app from a list of features."""

import mimetypes
import re
from collections.abc import Iterator, Sequence
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.middleware.cors import CORSMiddleware
from fastapi.staticfiles import StaticFiles
from starlette.types import Lifespan

from hyeto import __version__
from hyeto.api import operations, pages
from hyeto.api.auth import OPEN_PATHS, Authentication
from hyeto.api.compression import Compression
from hyeto.api.crashes import Crashes
from hyeto.api.documents import KeptDocuments
from hyeto.api.downloads import add_sheet_export
from hyeto.api.job_routes import add_job_routes, any_kind
from hyeto.api.middleware import HeadAsGet, RequestLimits, Tracing
from hyeto.api.origin_checks import ChecksByWorkers
from hyeto.api.plot_routes import add_plot_route
from hyeto.api.problems import MEDIA_TYPE, handle_errors
from hyeto.api.routing import RouteIndex
from hyeto.core.errors import Problem
from hyeto.core.settings import Settings
from hyeto.feature import Feature
from hyeto.web.site import Site

_EXPOSED_HEADERS = [
    "Location",
    "Content-Disposition",
    "ETag",
    "Retry-After",
    "Swmm-Raingage",
    "X-Request-Id",
]
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_PROBLEMS: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Problem, "description": "The request cannot be met."},
    "5XX": {"model": Problem, "description": "The service cannot answer."},
}
_SHARED_TAGS = [
    {"name": "jobs", "description": "Work of every kind, without its requests and results."},
    {"name": "operations", "description": "Health, readiness and metrics."},
]
_DESCRIPTION = """
Design rainfall from rain-gauge records. Create a gauge, import a file into it, and POST a study.

Every computed resource answers 202 at once. Send `Prefer: wait=SECONDS` to hold the answer until
the work ends. Depths are in millimetres and times in minutes.
"""


def build_app(
    settings: Settings, features: Sequence[Feature], lifespan: Lifespan[FastAPI]
) -> FastAPI:
    """`lifespan` must set `app.state.runtime`."""
    app = _App(
        title="Hyeto",
        version=__version__,
        description=_DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        openapi_tags=[*map(_tag, features), *_SHARED_TAGS],
        separate_input_output_schemas=False,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.site, app.state.metrics = Site(features), operations.Metrics()
    app.state.documents = KeptDocuments()
    handle_errors(app)
    for feature in features:
        _add_feature(app, feature)
    app.include_router(any_kind, prefix="/v1", responses=_PROBLEMS)
    app.include_router(operations.router, responses=_PROBLEMS)
    app.include_router(pages.router)
    # Windows' registry may give other types, and a browser then refuses the files.
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)
    app.mount("/static", StaticFiles(packages=[("hyeto.web", "static")]))
    app.router.routes.insert(0, RouteIndex(app.routes))

    # The last middleware to be added sees a request first.
    app.add_middleware(ChecksByWorkers)
    app.add_middleware(Compression)
    app.add_middleware(RequestLimits, max_mb=settings.max_body_mb)
    app.add_middleware(Authentication, settings=settings)
    app.add_middleware(Crashes)
    if settings.cors_origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=_EXPOSED_HEADERS,
        )
    app.add_middleware(HeadAsGet)
    app.add_middleware(Tracing, metrics=app.state.metrics)
    return app


def _tag(feature: Feature) -> dict[str, str]:
    """A feature's routes are grouped under the name of its collection, with its docstring."""
    name = feature.resource.kind if feature.resource else feature.folder.replace("_", "-")
    return {"name": name, "description": import_module(feature.package).__doc__ or ""}


def _add_feature(app: FastAPI, feature: Feature) -> None:
    """A resource under another's path must check its owner, so it writes all its routes itself."""
    resource, shared = feature.resource, APIRouter()
    if resource and not resource.parent_path:
        add_job_routes(shared, resource, posted=feature.posted)
        if feature.plots:
            add_plot_route(shared, resource, feature.plots)
        if feature.sheets:
            add_sheet_export(shared, resource, feature.sheets)
    name = _tag(feature)["name"]
    prefix = f"/v1{resource.parent_path if resource else ''}/{name}"
    for router in (shared, *_own_router(feature, "routes")):
        app.include_router(router, prefix=prefix, tags=[name], responses=_PROBLEMS)
    for router in _own_router(feature, "pages"):
        app.include_router(router)
    if resource:
        app.include_router(pages.result_page(feature, resource))


def _own_router(feature: Feature, module: str) -> Iterator[APIRouter]:
    """These modules are imported only here, so that workers and commands start without FastAPI."""
    if find_spec(name := f"{feature.package}.{module}"):
        yield import_module(name).router


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        """Add what FastAPI cannot see, the key and the errors' media type, and tidy the names."""
        if self.openapi_schema:
            return self.openapi_schema
        schema: dict[str, Any] = _with_plain_names(super().openapi())
        schema["components"]["securitySchemes"] = {"key": {"type": "http", "scheme": "bearer"}}
        for name, path in schema["paths"].items():
            for operation in path.values():
                operation["security"] = [] if name in OPEN_PATHS else [{"key": []}]
                for status, response in operation["responses"].items():
                    if status[0] in "45":
                        response["content"] = {MEDIA_TYPE: next(iter(response["content"].values()))}
        self.openapi_schema = schema
        return schema


def _with_plain_names(node: Any) -> Any:
    """Rename generic types in a schema's keys, references and titles.

    `JobDetail[StudyRequest, StudyResult]` becomes `StudyJob`, and `Page[Gauge]` `GaugePage`.
    """
    if isinstance(node, dict):
        return {_with_plain_names(key): _with_plain_names(value) for key, value in node.items()}
    if isinstance(node, list):
        return [_with_plain_names(item) for item in node]
    if not isinstance(node, str):
        return node
    name = re.sub(r"JobDetail[_[](\w+?)Request(?:_+|, )[A-Za-z]+[_\]]", r"\1Job", node)
    return re.sub(r"\bPage[_[]([A-Za-z]+)[_\]]", r"\1Page", name)
