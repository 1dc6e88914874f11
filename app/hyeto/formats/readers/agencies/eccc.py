"""Hourly and daily climate data from Environment and Climate Change Canada."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns

_HOURLY, _DAILY = "Precip. Amount (mm)", "Total Precip (mm)"
_TIMES = "Date/Time (LST)", "Date/Time (UTC)", "Date/Time"


def recognises(table: Table) -> bool:
    return None not in (table.find(*_TIMES), table.find(_HOURLY, _DAILY))


def read(table: Table, report: Report) -> Rows:
    column, is_hourly = table.find(_HOURLY, _DAILY) or 0, table.has(_HOURLY)
    flag = table.find("Precip. Amount Flag", "Total Precip Flag")
    time, station = TimeColumns(date=table.find(*_TIMES)), table.find("Climate ID")
    body = read_body(table, report, [column], also=[flag], time=time, station=station)
    rows, step = body.rows(column, report), 60 if is_hourly else 1440
    rows.doubt(body.is_in(flag, "E"), "as estimated", report)
    rows = rows.without(body.is_in(flag, "M", "C", "L"), "as missing or uncertain", report)
    # An accumulated amount closes a run of days whose own amounts are unknown.
    numbers = np.arange(rows.values.size)
    known = np.maximum.accumulate(np.where(np.isnan(rows.values), -1, numbers))
    steps = np.maximum(numbers - np.append(-1, known[:-1]), 2)
    is_utc = table.has(_TIMES[1]) and not table.has(_TIMES[0])
    return replace(
        rows,
        covers_seconds=np.where(body.is_in(flag, "A", "F"), 60 * step * steps, 0),
        unit="mm",
        stamp="end" if is_hourly else "start",
        step_minutes=step,
        absent="missing",
        utc_offset_minutes=0 if is_utc else None,
    )
