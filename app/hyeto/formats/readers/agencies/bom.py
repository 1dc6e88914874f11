"""Daily rainfall from the Australian Bureau of Meteorology: the 24 hours to 09:00 local time."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table

_RAIN = "Rainfall amount (millimetres)"
_READ_AT = 9 * 3600


def recognises(table: Table) -> bool:
    return table.has(_RAIN, "year", "month", "day")


def read(table: Table, report: Report) -> Rows:
    column = table.find(_RAIN) or 0
    period = table.find("Period over which rainfall was measured (days)")
    station = table.find("Bureau of Meteorology station number")
    body = read_body(table, report, [column], also=[period], station=station)
    rows, days = body.rows(column, report), body.number(period)
    report.note("Each day's rain is that of the 24 hours to 09:00 on its date.")
    return replace(
        rows,
        seconds=rows.seconds + _READ_AT,
        covers_seconds=np.where(days > 1, 86_400 * days, 0),
        unit="mm",
        stamp="end",
        step_minutes=1440,
        absent="missing",
    )
