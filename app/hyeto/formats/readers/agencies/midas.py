"""The Met Office's MIDAS Open rain data. Each row says how many hours or days it covers."""

from dataclasses import replace

import numpy as np

from hyeto.formats.readers.reading import Report, counted
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns

_READ_AT = 9 * 3600


def recognises(table: Table) -> bool:
    is_timed = table.has("ob_end_time", "ob_hour_count") or table.has("ob_date", "ob_day_cnt")
    return is_timed and table.has("prcp_amt")


def read(table: Table, report: Report) -> Rows:
    column, count = table.find("prcp_amt") or 0, table.find("ob_hour_count", "ob_day_cnt")
    time = TimeColumns(date=table.find("ob_end_time", "ob_date"))
    body = read_body(table, report, [column], also=[count], time=time, station=table.find("src_id"))
    rows = replace(
        body.rows(column, report), unit="mm", stamp="end", absent="missing", utc_offset_minutes=0
    )
    counts = body.number(count)
    if not table.has("ob_hour_count"):
        return replace(
            rows,
            seconds=rows.seconds // 86_400 * 86_400 + _READ_AT,
            step_minutes=1440,
            covers_seconds=np.where(counts > 1, 86_400 * counts, 0),
        )
    hours = int(np.clip(counts.min(where=counts > 0, initial=24), 1, 24))
    if longer := np.count_nonzero(counts > hours):
        report.note(f"Passed over, as totals of over {hours} h: {counted(longer, 'row')}.")
    if longer == counts.size:
        return replace(rows, step_minutes=1440, covers_seconds=3600 * counts)
    return replace(rows.take(counts <= hours), step_minutes=60 * hours)
