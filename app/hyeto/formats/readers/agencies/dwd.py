"""The "produkt" files of the Deutscher Wetterdienst's Climate Data Center."""

from dataclasses import replace

from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns

_STEPS = {"R1": 60, "RWS_10": 10, "RS_05": 5, "RS_01": 1, "RSK": 1440, "RS": 1440}
_YEAR_2000 = 946_684_800
_MORNING = 6 * 3600


def recognises(table: Table) -> bool:
    return table.has("stations_id", "mess_datum") and table.find(*_STEPS) is not None


def read(table: Table, report: Report) -> Rows:
    name = next(name for name in _STEPS if table.has(name))
    column, step = table.find(name) or 0, _STEPS[name]
    time = TimeColumns(date=table.find("mess_datum"))
    body = read_body(table, report, [column], time=time, station=table.find("stations_id"))
    rows = replace(body.rows(column, report), unit="mm", step_minutes=step, utc_offset_minutes=0)
    if step == 1440:
        report.note("A day's rain was taken to run from 06:00 UTC on its date.")
        return replace(rows, seconds=rows.seconds + _MORNING, stamp="start")
    if step < 60 and rows.seconds.min() < _YEAR_2000:
        report.warn(
            "clock_uncertain",
            "Times were read as UTC, but DWD's data finer than an hour may be on MEZ before 2000. "
            "Check the station's metadata, and if so set time_zone to MEZ for those years.",
        )
    return replace(rows, stamp="end")
