import asyncio
import hashlib
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.concurrency import run_in_threadpool

from hyeto import __version__
from hyeto.core.errors import Conflict
from hyeto.plots.render import MEDIA_TYPES, render
from hyeto.resources.catalogue import RESOURCES
from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.gauges.schemas import Record
from hyeto.resources.gauges.service import get_gauge, get_record
from hyeto.resources.imports.routes import ImportId
from hyeto.resources.plots.catalogue import PLOTS, Plots
from hyeto.resources.plots.of_records import record_views
from hyeto.resources.plots.schemas import GaugePlot, PlotQuery
from hyeto.resources.plots.view import Views

Made = TypeVar("Made")

_IMAGE: dict[int | str, dict[str, Any]] = {
    200: {
        "description": "The plot.",
        "content": {each: {"schema": {"format": "binary"}} for each in MEDIA_TYPES.values()},
    },
    304: {"description": "The plot is still the one that If-None-Match names."},
}
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_drawer = ThreadPoolExecutor(1, "plots")

router = APIRouter()


async def in_turn(work: Callable[[], Made]) -> Made:
    """Plots are drawn one at a time, so those that wait must not hold the API's threads."""
    return await asyncio.get_running_loop().run_in_executor(_drawer, work)


async def _image(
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


@router.get("/gauges/{gauge_id}/plot", tags=["gauges"], responses=_IMAGE, response_class=Response)
async def plot_gauge(
    gauge_id: str, query: Annotated[GaugePlot, Query()], request: Request, runtime: RuntimeDep
) -> Response:
    """The record, with its gaps and flags."""

    def look() -> tuple[Views, str, str]:
        with runtime.database.read() as session:
            record = Record.of(get_record(session, gauge_id, query.record_version))
            name = get_gauge(session, gauge_id).name
        return record_views(runtime.database, gauge_id, record, query), name, record.job_id

    return await _image(request, query, *await run_in_threadpool(look))


def _owned(job_id: ImportId) -> None:
    """An import is found only under its own gauge."""


def _add_route(kind: str, plots: Plots) -> None:
    resource, nested = RESOURCES[kind], kind == "imports"

    @router.get(
        f"{'/gauges/{gauge_id}' if nested else ''}/{kind}/{{id}}/plot",
        name=f"plot_{kind.replace('-', '_')}",
        summary=f"Plot {resource.noun}",
        tags=[kind],
        responses=_IMAGE,
        response_class=Response,
        dependencies=[Depends(_owned)] if nested else [],
    )
    async def plot(
        id: str,
        query: Annotated[plots.query_type, Query()],  # type: ignore[name-defined]
        request: Request,
        runtime: RuntimeDep,
    ) -> Response:
        """Without a `view`, the first in its list that this result has."""

        def look() -> tuple[Views, str, str]:
            with runtime.database.read() as session:
                work = resource.finished(session, id)
                ids = [each.gauge_id for each in work.provenance.records]
                if made := getattr(work.result, "gauge_id", None):
                    ids = [made]
                elif getattr(query, "gauge_id", None) in ids:
                    ids = [query.gauge_id]
                names = ", ".join(get_gauge(session, each).name for each in dict.fromkeys(ids))
            return plots.views(runtime.database, work, query), names, work.id

        return await _image(request, query, *await run_in_threadpool(look))


for _kind, _plots in PLOTS.items():
    _add_route(_kind, _plots)
