"""Downloads from the Japan Meteorological Agency. Columns about a value repeat its name."""

from dataclasses import replace

import numpy as np
import polars as pl

from hyeto.formats.readers import vocabulary as v
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import chosen_station, read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns, time_columns

_RAIN = "降水量の合計(mm)", "降水量(mm)"
_QUALITY = "品質情報"
_NO_RAIN = "--"
_UNUSABLE, _INCOMPLETE = ("0", "1"), ("2", "4")


def _columns(table: Table) -> list[int]:
    return [n for n, name in enumerate(table.names) if v.words(name) in _RAIN]


def recognises(table: Table) -> bool:
    return len(_columns(table)) + any(name.startswith("年") for name in table.names) > 1


def read(table: Table, report: Report) -> Rows:
    columns = _columns(table)
    places = table.above[-1] if table.above else []
    if len(places) > columns[-1] and places[columns[0]]:
        station = chosen_station(list(dict.fromkeys(places[n] for n in columns)), report)
        columns = [n for n in columns if places[n] == station]
    column = min(columns, key=lambda n: len(table.labels[n]))
    quality = next((n for n in columns if _QUALITY in table.labels[n]), None)
    date = table.find("年月日", "年月日時")
    time = time_columns(table, report) if date is None else TimeColumns(date=date)
    body = read_body(table, report, [column], also=[quality], time=time)
    # Without the columns of quality, a sign after the number says the same.
    is_short = body.text(column).str.ends_with("]").to_numpy()
    depths = pl.col(str(column)).str.strip_chars_end(" )]").replace(_NO_RAIN, "0")
    rows = replace(body, cells=body.cells.with_columns(depths)).rows(column, report)
    rows = rows.without(body.is_in(quality, *_UNUSABLE), "as not observed", report)
    rows.doubt(is_short | body.is_in(quality, *_INCOMPLETE), "as doubtful or incomplete", report)
    is_daily = not np.any(rows.seconds % 86_400)
    return replace(
        rows,
        unit="mm",
        stamp="start" if is_daily else "end",
        absent="missing",
        utc_offset_minutes=540,
    )
