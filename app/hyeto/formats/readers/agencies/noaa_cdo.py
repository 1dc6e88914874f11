"""Hourly and 15-minute precipitation from NOAA's Climate Data Online, as CSV or as text."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.agencies.noaa_hourly import fill_unlisted
from hyeto.formats.readers.options import Unit
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.hydrology.arrays import FloatArray

_UNKNOWN: dict[float, Unit] = {999.99: "in", 99_999: "0.01in", 25_399.75: "mm", 25_399.7: "mm"}


def recognises(table: Table) -> bool:
    return table.has("date") and table.find("hpcp", "qpcp") is not None


def read(table: Table, report: Report) -> Rows:
    column = table.find("hpcp", "qpcp") or 0
    names = [name.lower().replace("_", " ") for name in table.names[column + 1 : column + 3]]
    flag, quality = (
        column + 1 + names.index(name) if name in names else None
        for name in ("measurement flag", "quality flag")
    )
    body = read_body(table, report, [column], also=[flag, quality], station=table.find("station"))
    rows = body.rows(column, report)
    marks = [mark for mark in _UNKNOWN if (rows.values == mark).any()]
    values = np.where(np.isin(rows.values, [*marks, -9999]), np.nan, rows.values)
    has_decimals = bool(body.text(column).str.contains("[.,]").any())
    unit = report.options.unit or (
        _UNKNOWN[marks[0]] if marks else _unit(values, has_decimals, report)
    )
    rows = replace(rows, values=values, unit=unit)
    rows.doubt(body.is_in(quality, "Q", "q"), "as doubtful", report)
    flags = None if flag is None else body.text(flag).to_list()
    return fill_unlisted(rows, flags, 60 if table.has("hpcp") else 15, report)


def _unit(values: FloatArray, has_decimals: bool, report: Report) -> Unit:
    """The header is the same for all three. Millimetres are hundredths of an inch, converted."""
    wet = values[values > 0]
    if not has_decimals:
        report.note("Whole numbers in this layout are hundredths of an inch.")
        return "0.01in"
    converted = (wet / 0.254).round().clip(1) * 0.254
    if not any(np.allclose(converted.round(digits), wet, atol=0.0061) for digits in (1, 2)):
        report.note("The depths are inches, as they cannot have been converted from inches.")
        return "in"
    message = "The depths were read as mm, as all are multiples of 0.254."
    if np.unique(wet).size < 5:
        report.warn("unit_assumed", f"{message} If they are inches, set unit.")
    else:
        report.note(message)
    return "mm"
