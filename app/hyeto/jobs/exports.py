"""Rain and results as files: the queries, and the products that all features share."""

from collections.abc import Callable, Iterable
from typing import Annotated, Any

from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.fields import Text
from hyeto.core.values import Value
from hyeto.formats.writers.rain import PIECE_STEPS, Rain, Unit
from hyeto.formats.writers.registry import (
    RAIN_FORMATS,
    SHEET_FORMATS,
    RainFormatName,
    SheetFormatName,
)
from hyeto.formats.writers.sheets import Cell, Sheet, choose_sheets
from hyeto.formats.writers.swmm import raingage_line
from hyeto.jobs.keeping import File, Product, result_source
from hyeto.jobs.resource import AnyResource, FinishedJob
from hyeto.storage import Database, Session
from hyeto.storage.gauges import get_gauge
from hyeto.storage.kept import result_bytes

_STREAMED_FORMATS = ("csv", "swmm-dat", "swmm-inp")
_STREAMED_STEPS = 2**15
_LONG_RESULT_BYTES = 2_000_000

Sheets = Callable[[Session, FinishedJob[Any, Any]], list[Sheet]]
Year = Annotated[int, Field(ge=1, le=200_000)]


class RainQuery(Value):
    format: RainFormatName = "csv"
    unit: Unit = "mm"
    name: Text | None = None
    """The name of the file, the SWMM gauge and the DSS location. Unsafe characters are changed."""


class SeriesExportQuery(RainQuery):
    first_year: Year | None = None
    last_year: Year | None = None

    @property
    def is_streamed(self) -> bool:
        """True if the file is written as it is sent. Such text is too bulky to keep."""
        return self.format in _STREAMED_FORMATS

    @property
    def piece_steps(self) -> int:
        """A stream's pieces are small, as the API holds one for each caller."""
        return _STREAMED_STEPS if self.is_streamed else PIECE_STEPS


class SheetQuery(Value):
    format: SheetFormatName = "csv"
    """The format of the file. A workbook also holds the warnings and the provenance."""
    unit: Unit = "mm"
    """With `in`, depths are in inches, and flows in cubic feet a second."""
    sheet: Text | None = None
    """The name of the one sheet to export. By default a workbook holds all the sheets, and a CSV
    file the first."""


def attachment(pieces: Iterable[bytes], filename: str, media_type: str, **headers: str) -> File:
    disposition = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return File(pieces, media_type, headers | disposition)


def rain_file(rain: Rain, query: RainQuery) -> File:
    if rain.steps <= 0:
        raise Refusal("No step lies in those years.", "Widen them.", field="first_year")
    form = RAIN_FORMATS[query.format]
    swmm = {"Swmm-Raingage": raingage_line(rain, query.unit)} if query.format == "swmm-dat" else {}
    return attachment(
        form.write(rain, query.unit), f"{rain.name}.{form.suffix}", form.media_type, **swmm
    )


def sheet_product(resource: AnyResource, sheets: Sheets) -> Product[SheetQuery]:
    def make(database: Database, job_id: str, query: SheetQuery) -> File:
        with database.read() as session:
            finished = resource.finished(session, job_id)
            chosen = choose_sheets(sheets(session, finished), query.sheet)
            about = _about(session, resource.noun, finished)
        tables = [sheet.in_unit(query.unit) for sheet in chosen]
        name = f"{tables[0].name.replace(' ', '_')}.{query.format}"
        form = SHEET_FORMATS[query.format]
        return attachment([form.write([*tables, about])], name, form.media_type)

    return Product(
        f"{resource.kind} sheets",
        SheetQuery,
        lambda session, job_id, _: result_source(session, resource, job_id),
        make,
        lambda session, job_id, _: result_bytes(session, job_id) > _LONG_RESULT_BYTES,
    )


def _about(session: Session, noun: str, finished: FinishedJob[Any, Any]) -> Sheet:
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
