"""SWMM's rain file: station, year, month, day, hour, minute and value. It has no unit."""

from dataclasses import replace

from hyeto.core.errors import Refusal
from hyeto.formats.readers import shapes
from hyeto.formats.readers.files.spaced import SpacedGrid
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns

_TIME = TimeColumns(year=1, month=2, day=3, hour=4, minute=5)
_VALUE = 6


def recognises(table: Table) -> bool:
    is_spaced = isinstance(table.grid, SpacedGrid) or getattr(table.grid, "separator", "") == "\t"
    has_header = any(table.names) and not table.names[0].startswith(";")
    if not is_spaced or has_header or table.width != _VALUE + 1:
        return False
    parts = (shapes.whole(cell) for column in _TIME.used[1:] for cell in table.cells(column)[:3])
    return table.mostly(1, shapes.is_year) and all(n is not None and n < 60 for n in parts)


def read(table: Table, report: Report) -> Rows:
    if not report.options.unit:
        raise Refusal(
            "A SWMM rain file does not say its unit.",
            "Set unit to in or mm, or to in/h or mm/h if the model's gauge takes intensities.",
            field="unit",
        )
    rows = read_body(table, report, [_VALUE], time=_TIME, station=0).rows(_VALUE, report)
    # SWMM has no mark for missing, and runs a step without a row as dry.
    return replace(rows, stamp="start", absent="dry", cumulative=None)
