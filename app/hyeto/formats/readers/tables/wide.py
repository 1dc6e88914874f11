"""Wide tables, which have a column for each time of day, each day of the month or each month."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import polars as pl

from hyeto.core.errors import Refusal
from hyeto.formats.readers import shapes
from hyeto.formats.readers import vocabulary as v
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import DAY_SECONDS, Rows
from hyeto.formats.readers.tables.body import read_body
from hyeto.formats.readers.tables.numbers import read_numbers
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.time_columns import TimeColumns, time_columns

_NUMBERED = re.compile(r"(\D*)(\d\d?)(?::?(\d\d)(?::00)?)?(\D*)")


@dataclass(frozen=True)
class WideColumns:
    """The columns of a wide table that each stand for a time."""

    kind: Literal["times", "days", "months"]
    columns: list[int]
    offsets: list[int]
    """Each column's time: minutes after midnight, or days or months after the first one."""


def wide_columns(table: Table) -> WideColumns | None:
    """Return the columns that stand for times, or None if the table is not a wide one."""
    months = {
        v.MONTH_NUMBERS.get(v.words(name).rstrip(".")): n for n, name in enumerate(table.names)
    }
    if all(month in months for month in range(1, 13)):
        return WideColumns("months", [months[month] for month in range(1, 13)], list(range(12)))
    families: dict[str, dict[int, int]] = defaultdict(dict)
    for n, name in enumerate(table.names):
        found = _NUMBERED.fullmatch(re.sub(r"^1899-12-3[01] ", "", name))
        family = found and f"{found[1]} {found[4]}"
        if (
            found
            and family
            and not v.is_about_rain(family)
            and not v.STATION.search(v.words(family))
            and not table.mostly(n, str.isalpha)
        ):
            families[family].setdefault(60 * int(found[2]) + int(found[3] or 0), n)
    for family in sorted(families, key=lambda name: not re.search("val", name.lower())):
        minutes, columns = map(list, zip(*sorted(families[family].items()), strict=True))
        if minutes == list(range(60, 32 * 60, 60)):
            return WideColumns("days", columns, list(range(31)))
        step = 1440 // len(minutes)
        if len(minutes) >= 24 and minutes in [list(range(a, a + 1440, step)) for a in (0, step)]:
            return WideColumns("times", columns, minutes)
    return None


def read_wide(table: Table, wide: WideColumns, station: int | None, report: Report) -> Rows:
    """Read a wide table as one row for each of its cells of rain."""
    time = _row_time_columns(table, wide, report)
    body = read_body(table, report, wide.columns, time=time, station=station)
    count, offsets = body.cells.height, np.array(wide.offsets)
    cells = pl.concat([body.cells[str(n)] for n in wide.columns])
    numbers = read_numbers(cells, np.tile(body.lines, offsets.size), report)
    first = body.times.seconds.to_numpy()[:, None]
    month = first.astype("M8[s]").astype("M8[M]")
    if wide.kind == "times":
        seconds = first + 60 * offsets
    elif wide.kind == "days":
        seconds = month.astype("M8[s]").astype(np.int64) + DAY_SECONDS * offsets
    else:
        day = first - month.astype("M8[s]").astype(np.int64)
        month = month + offsets.astype("m8[M]")
        seconds = month.astype("M8[s]").astype(np.int64) + day
    rows = Rows(
        seconds.ravel(),
        numbers.values.reshape(offsets.size, count).T.ravel(),
        np.repeat(body.lines, offsets.size),
        unit=numbers.unit,
        stamp="end" if wide.offsets[-1] == 1440 else "start",
        step_minutes=1440 // offsets.size if wide.kind == "times" else 1440,
        file_rows=count,
    )
    report.column = f"{table.title(wide.columns[0])} to {table.title(wide.columns[-1])}"
    if wide.kind == "times":
        return rows
    exists = (seconds.astype("M8[s]").astype("M8[M]") == month).ravel()
    is_rain = (rows.values > 0) & (rows.values < 88)
    rows.refuse_any(
        ~exists & is_rain, "{value:g} falls on a day that the month lacks", "Remove it."
    )
    return replace(rows.take(exists), file_rows=count)


def _row_time_columns(table: Table, wide: WideColumns, report: Report) -> TimeColumns:
    if wide.kind != "months":
        found = time_columns(table, report, is_wide=True)
        if wide.kind == "days" or found.date is not None or found.day is not None:
            return found
    else:
        year = next((n for n in range(table.width) if table.mostly(n, shapes.is_year)), None)
        day = next((n for n, name in enumerate(table.names) if v.DAY.search(v.words(name))), None)
        if year is not None and day is not None:
            return TimeColumns(year=year, day=day)
    raise Refusal("The table has no column of days.", "Send daily or finer depths, not monthly.")
