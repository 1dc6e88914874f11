"""KNMI's hourly and daily station data, in tenths of a millimetre, with -1 for a trace."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.reading import Report, counted
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns

_GAUGE_READ_AT = 8 * 3600


def recognises(table: Table) -> bool:
    return table.has("stn", "yyyymmdd") and table.find("rh", "rd") is not None


def read(table: Table, report: Report) -> Rows:
    column, hour = table.find("rh", "rd") or 0, table.find("hh", "h")
    time = TimeColumns(date=table.find("yyyymmdd"), hour=hour)
    rows = read_body(table, report, [column], time=time, station=table.find("stn")).rows(
        column, report
    )
    if traces := np.count_nonzero(rows.values == -1):
        report.note(f"Counted as zero: {counted(traces, 'trace')}.")
    is_manual = not table.has("rh")
    return replace(
        rows,
        seconds=rows.seconds + _GAUGE_READ_AT * is_manual,
        values=np.where(rows.values == -1, 0, rows.values),
        unit="0.1mm",
        stamp="end" if hour is not None or is_manual else "start",
        step_minutes=1440 if hour is None else 60,
        absent="missing",
        utc_offset_minutes=0,
    )
