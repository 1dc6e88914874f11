"""Which columns give a row its time."""

import re
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from hyeto.core.errors import Refusal
from hyeto.formats.readers import shapes
from hyeto.formats.readers import vocabulary as v
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import DAY_SECONDS
from hyeto.formats.readers.tables.table import Table
from hyeto.formats.readers.tables.times import Times, read_times
from hyeto.formats.readers.zones import ZONE_NAMES

_ZONES = ZONE_NAMES.split("|")
_DOTTED_CLOCK = re.compile(r"\d\d?\.[0-5]\d")


@dataclass(frozen=True)
class TimeColumns:
    """The columns that hold a row's time: a date or its parts, and a time of day or its parts."""

    date: int | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    """The day of the month, or the day of the year if there is no month."""
    clock: int | None = None
    hour: int | None = None
    """The hour, which may include the minutes, as in 2330."""
    minute: int | None = None
    zone: int | None = None

    @property
    def used(self) -> list[int]:
        return [column for column in vars(self).values() if column is not None]

    def written(self, cells: pl.DataFrame) -> pl.Series:
        """Each row's time, as the file has it."""
        parts = pl.concat_str(map(str, sorted(self.used)), separator=" ", ignore_nulls=True)
        return cells.select(parts).to_series()

    def read(self, cells: pl.DataFrame, report: Report) -> Times:
        date, clock = self._date(), self._clock(cells)
        if clock is not None and self.date is not None:
            if _are_serials(cells[str(self.date)]):
                days = read_times(cells[str(self.date)], report).seconds // DAY_SECONDS
                date = pl.lit(days.cast(pl.Int32).cast(pl.Date).cast(pl.String))
            elif 2 * cells[str(self.date)].null_count() > cells.height:
                date = date.forward_fill()  # Written only on the first row of each day.
            date = date.str.replace(r"[ T]0?0:00(?::00(?:\.0+)?)?$| 12:00(?::00)? AM$", "")
        text = date if clock is None else pl.concat_str(date, clock, separator=" ")
        if self.zone is not None:
            text = pl.concat_str(text, pl.col(str(self.zone)).fill_null(""), separator=" ")
        times = read_times(cells.select(text).to_series(), report)
        if self.month is None and self.day is not None:
            day = cells.select(_whole(self.day)).to_series()
            day = day.set(~day.is_between(1, 366).fill_null(True), None)
            return replace(times, seconds=times.seconds + (day - 1) * DAY_SECONDS)
        return times

    def _date(self) -> pl.Expr:
        if self.date is not None:
            return pl.col(str(self.date))
        year = _whole(self.year)
        century = pl.when(year + 2000 <= date.today().year).then(2000).otherwise(1900)
        year = pl.when(year < 100).then(year + century).otherwise(year)
        if self.month is None:
            return pl.format("{}-01-01", year)
        name = pl.col(str(self.month)).str.to_lowercase().str.normalize("NFKD")
        named = name.str.replace_all("[^a-z]", "").replace_strict(v.MONTH_NUMBERS, default=None)
        month = pl.coalesce(_whole(self.month), named)
        day = pl.lit(1) if self.day is None else _whole(self.day)
        return pl.format("{}-{}-{}", year, _padded(month), _padded(day))

    def _clock(self, cells: pl.DataFrame) -> pl.Expr | None:
        if self.clock is not None:
            # A workbook gives a time of day the date of its day 0, and 24:00 that of day 1.
            text = pl.col(str(self.clock)).str.replace("^1900-01-01 00", "24")
            text = text.str.replace(r"^1899-12-3[01] ", "").str.replace(
                r"^(\d\d?)\.(\d\d)$", "$1:$2"
            )
            return text.str.replace(r"^(\d\d?:\d\d) ?- ?\d\d?:\d\d$", "$1")
        if self.hour is None:
            return None
        hour, minute = _whole(self.hour), pl.lit(0) if self.minute is None else _whole(self.minute)
        if self.minute is None and cells.select((hour >= 100).mean() > 0.2).item():
            hour, minute = hour // 100, hour % 100
        return pl.format("{}:{}", _padded(hour), _padded(minute))


def _whole(column: int | None) -> pl.Expr:
    text = pl.col(str(column)).str.replace(r"(?:[.,]0*| ?(?:UTC|Z|h))$", "")
    return text.cast(pl.Int32, strict=False).cast(pl.Int64)


def _padded(number: pl.Expr) -> pl.Expr:
    return number.cast(pl.String).str.zfill(2)


def _are_serials(cells: pl.Series) -> bool:
    return all(
        shapes.is_serial(cell) and not shapes.is_date(cell) for cell in cells.drop_nulls().head(3)
    )


def time_columns(table: Table, report: Report, *, is_wide: bool = False) -> TimeColumns:
    """Find the columns that hold each row's time, or refuse the table.

    `is_wide` is for a table with a column for each day or hour. Its rows have no time of day, and
    may have no day.
    """
    wanted = report.options.time_column
    among = [table.named(wanted, "time_column")] if wanted else list(range(table.width))
    found = _from_date(table, among) or _from_parts(table, among, is_wide)
    found = found or _from_serial(table, among, bool(wanted))
    if found is None:
        raise Refusal(
            "No column holds dates.",
            "Set time_column, or write the times as 2001-12-31T23:00.",
            field="time_column",
        )
    if is_wide:
        return found
    found = _with_time_of_day(table, found)
    after = max(found.used) + 1
    if after < table.width and table.mostly(after, _ZONES.__contains__):
        return replace(found, zone=after)
    return found


def _is_within(table: Table, column: int, low: int, high: int) -> bool:
    """Tell whether over 90 % of a column's sample are whole numbers from `low` to `high`.

    The few other rows are refused later, with their line numbers.
    """
    cells = table.cells(column) if 0 <= column < table.width else []
    numbers = [shapes.whole(cell.removesuffix(" UTC")) for cell in cells]
    fitting = sum(number is not None and low <= number <= high for number in numbers)
    return fitting > 0.9 * len(table.sample)


def _from_date(table: Table, among: list[int]) -> TimeColumns | None:
    def holds_dates(n: int) -> bool:
        name = table.names[n]
        is_id = len(among) > 1 and v.STATION.search(v.words(name)) and not v.names_time(name)
        is_filled = 2 * len(table.cells(n)) > len(table.sample)
        is_date = table.mostly(n, shapes.is_date) and not table.mostly(n, shapes.is_clock)
        return is_filled and is_date and not is_id

    distinct = {n: len(set(table.cells(n))) for n in among if holds_dates(n)}
    # A date of export is the same in every row, and a day's date says less than its times.
    varied = [
        n
        for n, count in distinct.items()
        if 2 * count > max(distinct.values()) or table.mostly(n + 1, shapes.is_clock)
    ]
    starts = [n for n in varied if v.START.search(v.words(table.names[n]))]
    return TimeColumns(date=(starts or varied)[0]) if varied else None


def _from_serial(table: Table, among: list[int], is_named: bool) -> TimeColumns | None:
    for n in among:
        is_time = is_named or v.names_time(table.names[n]) or not table.names[n]
        is_unnamed_constant = not table.names[n] and len(set(table.cells(n))) <= 1
        if is_time and table.mostly(n, shapes.is_serial) and not is_unnamed_constant:
            return TimeColumns(date=n)
    return None


def _from_parts(table: Table, among: list[int], is_wide: bool) -> TimeColumns | None:
    def named(pattern: v.Words, low: int, high: int, *taken: int | None) -> int | None:
        for n, name in enumerate(map(v.words, table.names)):
            is_month_name = high == 12 and table.mostly(n, lambda c: v.words(c) in v.MONTH_NUMBERS)
            matches = n not in taken and pattern.search(name) and not v.RAIN.search(name)
            if matches and (is_month_name or _is_within(table, n, low, high)):
                return n
        return None

    years = [n for n in among if table.mostly(n, shapes.is_year)]
    year = named(v.YEAR, 0, 2200)
    if year not in among:
        year = next(
            (n for n in years if _is_within(table, n + 1, 1, 12)), years[0] if years else None
        )
    if year is None:
        return None
    month = named(v.MONTH, 1, 12, year)
    day = named(v.DAY, 1, 31, year, month)
    if month is not None and (day is not None or is_wide):
        return TimeColumns(year=year, month=month, day=day)
    if month is None and (of_year := named(v.DAY_OF_YEAR, 1, 366, year)) is not None:
        return TimeColumns(year=year, day=of_year)
    if month is None and (day := named(v.DAY, 1, 366, year)) is not None:
        # The month may be there under a name that is not known.
        beside = [n for n in (day + 1, day - 1) if n != year and _is_within(table, n, 1, 12)]
        is_of_month = beside and _is_within(table, day, 1, 31)
        return TimeColumns(year=year, month=beside[-1] if is_of_month else None, day=day)
    month_and_day_follow = _is_within(table, year + 1, 1, 12) and _is_within(table, year + 2, 1, 31)
    if month_and_day_follow and year + 3 < table.width:
        return TimeColumns(year=year, month=year + 1, day=year + 2)
    if _is_within(table, year - 2, 1, 31) and _is_within(table, year - 1, 1, 31):
        return _day_month_year(table, year)
    return None


def _day_month_year(table: Table, year: int) -> TimeColumns:
    orders = [
        TimeColumns(year=year, month=month, day=day)
        for day, month in ((year - 2, year - 1), (year - 1, year - 2))
        if all((shapes.whole(cell) or 0) <= 12 for cell in table.cells(month))
    ]
    if len(orders) != 1:
        raise Refusal(
            "It is not clear which column is the day and which the month.",
            "Put a header over them, such as day, month, year.",
        )
    return orders[0]


def _with_time_of_day(table: Table, found: TimeColumns) -> TimeColumns:
    if found.date is not None:
        written = table.cells(found.date)
        if sum(map(_shows_time_of_day, written)) > len(written) / 3:
            return found
    names = [v.words(name) for name in table.names]
    free = [
        n
        for n, name in enumerate(names)
        if n not in found.used and not v.RAIN.search(name) and not v.NOT_TIME_OF_DAY.search(name)
    ]
    has_repeats, after = _repeats(table, found.used), max(found.used) + 1
    # Where each date has one row, a time far from it is rather that of some event.
    named = [
        n
        for n in free
        if (v.HOUR.search(names[n]) or v.TIME.search(names[n])) and (has_repeats or n == after)
    ]
    for n in free:
        is_beside = n in (after, min(found.used) - 1)
        if (n in named or is_beside) and table.mostly(n, shapes.is_clock):
            return replace(found, clock=n)
        if n in named and table.mostly(n, _DOTTED_CLOCK.fullmatch):
            return replace(found, clock=n)
    hour = next((n for n in named if _is_within(table, n, 0, 2400)), None)
    if hour is None and after in free and _is_unnamed_part(table, found.used, 2400):
        hour = after
    if hour is None:
        return found
    minute = hour + 1
    is_named = minute in free and v.MINUTE.search(names[minute])
    # A last column called mm is the rain.
    has_rain_too = minute + 1 < table.width or any(map(v.RAIN.search, names))
    if is_named and has_rain_too and _is_within(table, minute, 0, 59):
        return replace(found, hour=hour, minute=minute)
    if minute in free and _is_unnamed_part(table, [*found.used, hour], 59):
        return replace(found, hour=hour, minute=minute)
    return replace(found, hour=hour)


def _repeats(table: Table, columns: list[int]) -> bool:
    return len({tuple(row[n] for n in columns) for row in table.sample}) < len(table.sample)


def _is_unnamed_part(table: Table, parts: list[int], max_value: int) -> bool:
    """Tell whether the column after `parts` is one more part of the time, judging by its cells."""
    column = max(parts) + 1
    if column + 1 >= table.width or not _is_within(table, column, 0, max_value):
        return False
    is_bare = not table.names[column] and not any("." in cell for cell in table.cells(column))
    return _repeats(table, parts) or (is_bare and max_value < 60)


def _shows_time_of_day(cell: str) -> bool:
    if cell.isdecimal():
        return len(cell) > 8
    if shapes.is_serial(cell):
        return not shapes.whole(cell)
    return ":" in cell and not cell.endswith(
        (" 00:00:00", " 0:00", " 00:00", "T00:00:00", "12:00:00 AM")
    )
