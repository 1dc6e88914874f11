"""Answering with a file."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from pydantic import Field
from sqlalchemy.orm import Session

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.formats.writers.rain import Rain, Unit
from hyeto.formats.writers.registry import RAIN_FORMATS, RainFormatName
from hyeto.formats.writers.sheets import Cell, Sheet, write_csv, write_xlsx
from hyeto.formats.writers.swmm import raingage_line
from hyeto.resources.common.resource import Finished, Resource
from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.common.schemas import RequestT, ResultT, Text
from hyeto.resources.gauges.service import get_gauge

DOWNLOAD: dict[int | str, dict[str, Any]] = {
    200: {"description": "The file.", "content": {"*/*": {"schema": {"format": "binary"}}}}
}
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Year = Annotated[int, Field(ge=1, le=200_000)]


class RainQuery(Value):
    format: RainFormatName = "csv"
    unit: Unit = "mm"
    name: Text | None = None
    """Of the file, the SWMM gauge and the DSS location. It is made safe for them."""


class SeriesExportQuery(RainQuery):
    first_year: Year | None = None
    last_year: Year | None = None


class SheetQuery(Value):
    format: Literal["csv", "xlsx"] = "csv"
    """A workbook also has the warnings and the provenance."""
    unit: Unit = "mm"


def download(pieces: Iterable[bytes], filename: str, media_type: str, **headers: str) -> Response:
    """The first piece is made before the answer begins, so that an early fault gets its status."""
    rest: Iterator[bytes] = iter(pieces)
    headers["Content-Disposition"] = f'attachment; filename="{filename}"'
    return StreamingResponse(chain([next(rest)], rest), headers=headers, media_type=media_type)


def rain_download(rain: Rain, query: RainQuery) -> Response:
    if rain.steps <= 0:
        raise Refusal("No step lies in those years.", "Widen them.", field="first_year")
    form = RAIN_FORMATS[query.format]
    swmm = {"Swmm-Raingage": raingage_line(rain, query.unit)} if query.format == "swmm-dat" else {}
    return download(
        form.write(rain, query.unit), f"{rain.name}.{form.suffix}", form.media_type, **swmm
    )


def add_sheet_export(
    router: APIRouter,
    resource: Resource[RequestT, ResultT],
    sheets: Callable[[Session, Finished[RequestT, ResultT]], list[Sheet]],
) -> None:
    """A CSV file holds the first of the sheets."""

    @router.get(
        "/{id}/export",
        name=f"export_{resource.kind.replace('-', '_')}",
        responses=DOWNLOAD,
        response_class=Response,
    )
    def export(id: str, query: Annotated[SheetQuery, Query()], runtime: RuntimeDep) -> Response:
        with runtime.database.read() as session:
            finished = resource.finished(session, id)
            tables = [each.in_unit(query.unit) for each in sheets(session, finished)]
            about = _about(session, resource.noun, finished)
        name = f"{tables[0].name.replace(' ', '_')}.{query.format}"
        if query.format == "csv":
            return download([write_csv(tables[0])], name, "text/csv")
        return download([write_xlsx([*tables, about])], name, _XLSX)


def _about(session: Session, noun: str, finished: Finished[Any, Any]) -> Sheet:
    provenance = finished.provenance
    rows: list[list[Cell]] = [[noun, finished.id], ["method", provenance.method]]
    for record in provenance.records:
        rows += [["gauge", get_gauge(session, record.gauge_id).name], ["version", record.version]]
    if interval := getattr(finished.result, "interval", None):
        rows += [["confidence", interval.confidence], ["the interval covers", interval.covers]]
    rows += [["warning", warning.message] for warning in finished.warnings]
    rows += [
        ["Hyeto", provenance.software_version],
        ["request", finished.request.model_dump_json()],
    ]
    return Sheet("about", ["item", "value"], rows)
