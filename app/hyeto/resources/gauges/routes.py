from typing import Annotated

import numpy as np
from fastapi import APIRouter, Query, Response
from sqlalchemy import select

from hyeto.hydrology.series import to_datetime
from hyeto.resources.common.idempotency import Once
from hyeto.resources.common.routes import RuntimeDep, json_response
from hyeto.resources.common.schemas import NumberedQuery, Page, SeriesPage, page_of
from hyeto.resources.common.service import paged
from hyeto.resources.gauges import service
from hyeto.resources.gauges.schemas import (
    Gauge,
    GaugeChange,
    GaugeQuery,
    NewGauge,
    Record,
    RecordSeriesQuery,
)
from hyeto.storage.series_store import load_series
from hyeto.storage.tables import GaugeRow, RecordRow

router = APIRouter(prefix="/gauges", tags=["gauges"])


@router.post("", status_code=201)
def create_gauge(body: NewGauge, response: Response, runtime: RuntimeDep, once: Once) -> Gauge:
    made = once.create(runtime.database, body, lambda s: service.create_gauge(s, details=body).id)
    gauge = read_gauge(made, runtime)
    response.headers["Location"] = f"/v1/gauges/{gauge.id}"
    return gauge


@router.get("")
def list_gauges(query: Annotated[GaugeQuery, Query()], runtime: RuntimeDep) -> Page[Gauge]:
    wanted = query.model_dump(include={"name", "region"}, exclude_none=True)
    with runtime.database.read() as session:
        rows = paged(session, select(GaugeRow).filter_by(**wanted), query)
        return page_of(
            rows, query.limit, lambda row: service.describe(session, row), lambda r: r.id
        )


@router.get("/{gauge_id}")
def read_gauge(gauge_id: str, runtime: RuntimeDep) -> Gauge:
    with runtime.database.read() as session:
        return service.describe(session, service.get_gauge(session, gauge_id))


@router.patch("/{gauge_id}")
def change_gauge(gauge_id: str, body: GaugeChange, runtime: RuntimeDep) -> Gauge:
    with runtime.database.write() as session:
        gauge = service.get_gauge(session, gauge_id, lock=True)
        service.change_gauge(session, gauge=gauge, change=body)
        return service.describe(session, gauge)


@router.delete("/{gauge_id}", status_code=204)
def delete_gauge(gauge_id: str, runtime: RuntimeDep) -> None:
    """Its record, imports, edits and quality reports go with it."""
    with runtime.database.write() as session:
        service.delete_gauge(session, gauge=service.get_gauge(session, gauge_id))


@router.get("/{gauge_id}/records")
def list_records(
    gauge_id: str, query: Annotated[NumberedQuery, Query()], runtime: RuntimeDep
) -> Page[Record]:
    with runtime.database.read() as session:
        gauge = service.get_gauge(session, gauge_id)
        wanted = RecordRow.gauge_id == gauge.id, RecordRow.version >= query.cursor
        rows = select(RecordRow).where(*wanted).order_by(RecordRow.version).limit(query.limit + 1)
        return page_of(session.scalars(rows).all(), query.limit, Record.of, lambda r: r.version)


@router.get("/{gauge_id}/series", response_model=SeriesPage)
def read_gauge_series(
    gauge_id: str, query: Annotated[RecordSeriesQuery, Query()], runtime: RuntimeDep
) -> Response:
    with runtime.database.read() as session:
        record = service.get_record(session, gauge_id, query.record_version)
        first = min(query.cursor, record.steps)
        series = load_series(session, record, first, stop := first + query.limit)
    page = SeriesPage(
        start=to_datetime(series.start_minute).isoformat(),
        step_minutes=series.step_minutes,
        depth_mm=np.where(np.isnan(series.depth_mm), np.array(None), series.depth_mm).tolist(),
        next=str(stop) if stop < record.steps else None,
    )
    return json_response(page)
