"""Exports of Onset's HOBO event loggers: a row for each tip, with the count so far."""

import re
from dataclasses import replace

import numpy as np

from hyeto.formats.readers import vocabulary as v
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import time_columns
from hyeto.formats.readers.zones import offset_named_in


def _heading(table: Table, column: int) -> str:
    """Without the serial numbers and the label, which are the user's."""
    return re.sub(r"\(LGR S/N.*", "", table.names[column], flags=re.IGNORECASE)


def _column(table: Table) -> int | None:
    logged = [n for n, name in enumerate(table.names) if "lgr s/n" in name.lower()]
    headings = {n: v.words(_heading(table, n)) for n in logged}
    return next(
        (n for n, text in headings.items() if v.TIPS.search(text) or v.RAIN.search(text)), None
    )


def recognises(table: Table) -> bool:
    return _column(table) is not None


def read(table: Table, report: Report) -> Rows:
    column, time = _column(table) or 0, time_columns(table, report)
    # The logger's details are set beside the first rows.
    rows = read_body(table, report, [column], time=time, ragged=True).rows(column, report)
    rows = rows.take(~np.isnan(rows.values))  # The others are temperatures and visits.
    return replace(
        rows,
        unit=v.unit_in(_heading(table, column)) or "tips",
        cumulative="likely",
        instants=True,
        utc_offset_minutes=offset_named_in(" ".join(table.names[n] for n in time.used)),
    )
