"""NOAA's Local Climatological Data. Of an hour's reports, only the routine one has its total."""

from dataclasses import replace

from hyeto.formats.readers.reading import Report, counted
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns

_ROUTINE = "FM-15", "SAO"
_HOUR = 3600


def recognises(table: Table) -> bool:
    return table.has("date", "report_type", "HourlyPrecipitation")


def read(table: Table, report: Report) -> Rows:
    column, kind = table.find("HourlyPrecipitation") or 0, table.find("report_type")
    time, station = TimeColumns(date=table.find("date")), table.find("station")
    body = read_body(table, report, [column], also=[kind], time=time, station=station)
    routine = body.is_in(kind, *_ROUTINE)
    report.note(
        f"Only routine hourly reports count; {counted((~routine).sum(), 'other row')} would "
        "repeat their rain. Each report was put at the nearest whole hour."
    )
    rows = body.only(routine).rows(column, report)
    # Version 2, which is metric, has a GHCN id like USW00013874 where version 1 has digits.
    is_metric = station is not None and body.text(station)[0][:2].isalpha()
    return replace(
        rows,
        seconds=(rows.seconds + _HOUR // 2) // _HOUR * _HOUR,
        unit="mm" if is_metric else "in",
        stamp="end",
        step_minutes=60,
        absent="missing",
    )
