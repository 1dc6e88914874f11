"""Answering with a plot, and the route that draws any kind of result."""

import asyncio
import hashlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from hyeto import __version__
from hyeto.api.dependencies import RuntimeDep
from hyeto.api.job_routes import described
from hyeto.core.errors import Conflict
from hyeto.feature import PlotQuery, Plots, Views
from hyeto.jobs.resource import AnyResource
from hyeto.storage.gauges import get_gauge
from hyeto.web.figures.render import MEDIA_TYPES, render

Drawn = TypeVar("Drawn")

_CONTENT = {media_type: {"schema": {"format": "binary"}} for media_type in MEDIA_TYPES.values()}
_RESPONSES = {
    200: {"description": "The plot.", "content": _CONTENT},
    304: {"description": "The plot is still the one that If-None-Match names."},
}
IMAGE: dict[str, Any] = {"responses": _RESPONSES, "response_class": Response}
"""The arguments of a route that answers with a plot."""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_drawer = ThreadPoolExecutor(1, "plots")


async def in_turn(draw: Callable[[], Drawn]) -> Drawn:
    """Plots are drawn one at a time, so those that wait must not hold the API's threads."""
    return await asyncio.get_running_loop().run_in_executor(_drawer, draw)


async def image_response(
    request: Request, query: PlotQuery, views: Views, subject: str, source_id: str
) -> Response:
    if not views:
        cause = "This result holds nothing to plot."
        raise Conflict(cause, "A dry run stores no record, and a set may have no events.")
    if query.view and query.view not in views:
        cause = f"This result has no {query.view} view."
        raise Conflict(cause, f"Use {' or '.join(views)}.", field="view")
    view = views[query.view or next(iter(views))]
    # Results never change, so what names a plot also names its bytes.
    identity = repr((__version__, source_id, subject, query)).encode()
    headers = {
        "ETag": f'"{hashlib.sha256(identity).hexdigest()[:32]}"',
        "Cache-Control": "private, no-cache",
        "Content-Security-Policy": _POLICY,
    }
    if headers["ETag"] in request.headers.get("if-none-match", ""):
        return Response(None, 304, headers)
    title = view.title if query.title else ""
    image = await in_turn(partial(render, view.draw, query.format, query.width, title, subject))
    return Response(image, 200, headers, MEDIA_TYPES[query.format])


def add_plot_route(router: APIRouter, resource: AnyResource, plots: Plots) -> None:
    @router.get("/{id}/plot", **described("plot", resource), **IMAGE)
    async def plot(
        id: str,
        query: Annotated[plots.query_type, Query()],  # type: ignore[name-defined]
        request: Request,
        runtime: RuntimeDep,
    ) -> Response:
        """Draw a plot of the result. The default `view` is the first that this result has."""

        def look() -> tuple[Views, str]:
            with runtime.database.read() as session:
                job = resource.finished(session, id)
                views, only = plots.views(runtime.database, job, query), plots.gauge_id(job, query)
                ids = [only] if only else [record.gauge_id for record in job.provenance.records]
                return views, ", ".join(
                    get_gauge(session, gauge_id).name for gauge_id in dict.fromkeys(ids)
                )

        return await image_response(request, query, *await run_in_threadpool(look), id)
