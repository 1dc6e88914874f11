"""The routes under /v1/gauges."""

from functools import partial
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from hyeto.api.dependencies import IdempotencyDep, RuntimeDep, SiteDep
from hyeto.api.documents import Draft, in_batches
from hyeto.api.downloads import DOWNLOAD, series_response
from hyeto.api.kept import kept_response
from hyeto.api.plot_routes import IMAGE
from hyeto.api.reading import TAGGED, Reading
from hyeto.core.fields import NumberedQuery, Page, SeriesPage, page_of
from hyeto.features.gauges import service
from hyeto.features.gauges.export import RECORD_EXPORT, RecordExportQuery
from hyeto.features.gauges.neighbours import NeighbourQuery, Neighbours, nearest_suitable
from hyeto.features.gauges.plots import GAUGE_PLOT, GaugePlot
from hyeto.features.gauges.schemas import Gauge, GaugeChange, NewGauge, Record, RecordSeriesQuery
from hyeto.hydrology.series import to_datetime
from hyeto.storage import Session, gauges
from hyeto.storage.latest_records import gauge_stamp
from hyeto.storage.series_store import load_series
from hyeto.storage.sizes import expect

router = APIRouter()


@router.get("/{gauge_id}/export", **DOWNLOAD)
async def export_record(
    gauge_id: str, query: Annotated[RecordExportQuery, Query()], request: Request
) -> Response:
    """Download a gauge's record, or some years of it, as a file."""
    return await series_response(request, RECORD_EXPORT, gauge_id, query)


def _described(gauge_id: str, session: Session) -> Gauge:
    return service.describe_gauge(session, gauges.get_gauge(session, gauge_id))


@router.post("", status_code=201)
def create_gauge(
    body: NewGauge, response: Response, runtime: RuntimeDep, once: IdempotencyDep
) -> Gauge:
    """Create a gauge. It has no record until you import a file into it."""
    gauge_id = once.create(
        runtime.database, body, lambda s: service.create_gauge(s, details=body).id
    )
    with runtime.database.read() as session:
        gauge = _described(gauge_id, session)
    response.headers["Location"] = f"/v1/gauges/{gauge.id}"
    return gauge


@router.get("", response_model=Page[Gauge], responses=TAGGED)
async def list_gauges(query: Annotated[gauges.GaugeQuery, Query()]) -> Response:
    """List the gauges, each with the latest version of its record."""
    return Reading(partial(service.page_of_gauges, query=query))


@router.get("/{gauge_id}", response_model=Gauge, responses=TAGGED)
async def read_gauge(gauge_id: str) -> Response:
    """Get a gauge, with the latest version of its record."""
    return Reading(partial(_described, gauge_id), gauge_stamp(gauge_id))


@router.patch("/{gauge_id}")
def change_gauge(gauge_id: str, body: GaugeChange, runtime: RuntimeDep) -> Gauge:
    """Change the details that are sent. The record stays as it is."""
    with runtime.database.write() as session:
        gauge = gauges.get_gauge(session, gauge_id, lock=True)
        service.change_gauge(session, gauge=gauge, change=body)
        return service.describe_gauge(session, gauge)


@router.delete("/{gauge_id}", status_code=204)
def delete_gauge(gauge_id: str, runtime: RuntimeDep, site: SiteDep) -> None:
    """Delete a gauge with its record, imports, edits and quality reports."""
    own_kinds = [kind for kind, resource in site.resources.items() if resource.belongs_to_gauge]
    with runtime.database.free() as session:
        gauges.delete_gauge(session, gauges.get_gauge(session, gauge_id), own_kinds)


@router.get("/{gauge_id}/records", response_model=Page[Record], responses=TAGGED)
async def list_records(gauge_id: str, query: Annotated[NumberedQuery, Query()]) -> Response:
    """List the versions of a gauge's record, oldest first."""

    def build(session: Session) -> Page[Record]:
        return page_of(gauges.list_records(session, gauge_id, query), query.limit, Record.of)

    return Reading(build)


@router.get("/{gauge_id}/neighbours")
def list_neighbours(
    gauge_id: str, query: Annotated[NeighbourQuery, Query()], runtime: RuntimeDep
) -> Neighbours:
    """List the nearest gauges that suit this gauge's pool, for a table's `pool_gauge_ids`."""
    with runtime.database.read() as session:
        gauge, record = gauges.get_gauge(session, gauge_id), gauges.get_record(session, gauge_id)
        return Neighbours(items=nearest_suitable(session, gauge, record, query))


@router.get("/{gauge_id}/series", response_model=SeriesPage, responses=TAGGED)
async def read_gauge_series(
    gauge_id: str, query: Annotated[RecordSeriesQuery, Query()]
) -> Response:
    """Read the depth in each step of a gauge's record, a page at a time."""

    def build(session: Session) -> Draft:
        record = gauges.get_record(session, gauge_id, query.record_version)
        first = min(query.cursor, record.steps)
        stop = min(first + query.limit, record.steps)
        expect(session, 8 * (stop - first))
        series = load_series(session, record, first, stop)
        page = SeriesPage(
            start=to_datetime(series.start_minute).isoformat(),
            step_minutes=series.step_minutes,
            depth_mm=[],
            next=str(stop) if stop < record.steps else None,
        )
        return Draft.with_list(page, "depth_mm", in_batches(series.depth_mm))

    return Reading(build, gauge_stamp(gauge_id))


@router.get("/{gauge_id}/plot", **IMAGE)
async def plot_gauge(
    gauge_id: str, query: Annotated[GaugePlot, Query()], request: Request
) -> Response:
    """The record, with its gaps and flags."""
    return await kept_response(request, GAUGE_PLOT, gauge_id, query)
