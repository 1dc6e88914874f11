"""Daily rainfall from the Hong Kong Observatory's open data."""

from dataclasses import replace

from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table


def _column(table: Table, ending: str) -> int | None:
    return next((n for n, name in enumerate(table.names) if name.lower().endswith(ending)), None)


def recognises(table: Table) -> bool:
    """Every element has this layout, and only the title tells which it is."""
    is_rain = any("rainfall" in line.lower() for line in table.preamble)
    return is_rain and None not in (_column(table, "/value"), _column(table, "/data completeness"))


def read(table: Table, report: Report) -> Rows:
    column, completeness = _column(table, "/value") or 0, _column(table, "/data completeness")
    body = read_body(table, report, [column], also=[completeness])
    rows = body.rows(column, report)
    rows.doubt(body.is_in(completeness, "#"), "as incomplete", report)
    return replace(
        rows, unit="mm", stamp="start", step_minutes=1440, absent="missing", utc_offset_minutes=480
    )
