"""NOAA's Hourly Precipitation Data, version 2: a row a day, in hundredths of an inch."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import Body, read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns
from hyeto.formats.readers.tables.wide import Across, read_wide
from hyeto.hydrology.arrays import BoolArray


def _hours(table: Table, suffix: str) -> list[int]:
    found = [table.find(f"HR{hour:02}{suffix}") for hour in range(24)]
    return [column for column in found if column is not None]


def recognises(table: Table) -> bool:
    return table.has("date") and len(_hours(table, "Val")) == 24


def read(table: Table, report: Report) -> Rows:
    values, station = _hours(table, "Val"), table.find("station", "StnID")
    rows = read_wide(table, Across("times", values, list(range(0, 1440, 60))), station, report)
    rows = replace(rows, unit="0.01in", absent="missing")
    measures, qualities = _hours(table, "MF"), _hours(table, "QF")
    if len(measures + qualities) < 48:
        return rows
    time, unheard = TimeColumns(date=table.find("date")), Report(report.options)
    body = read_body(table, unheard, values, also=measures + qualities, time=time, station=station)
    rows.doubt(~_flagged(body, qualities, "", "A"), "as failing a check", report)
    # An accumulation runs from the hour marked "a" to the one marked "A", which holds its total.
    begins, covers = np.flatnonzero(_flagged(body, measures, "a")), np.zeros_like(rows.seconds)
    depths, before = rows.values.copy(), -1
    for end in np.flatnonzero(_flagged(body, measures, "A")).tolist():
        own = begins[(begins > before) & (begins < end)]
        first, before = own[0] if own.size else end, end
        depths[first:end] = np.nan
        covers[end] = max(rows.seconds[end] - rows.seconds[first], 3600) + 3600
    return replace(rows, values=depths, covers_seconds=covers)


def _flagged(body: Body, columns: list[int], *marks: str) -> BoolArray:
    return np.column_stack([body.is_in(column, *marks) for column in columns]).ravel()
