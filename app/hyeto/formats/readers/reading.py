"""What a reader gives back, and the report that it keeps on the way."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NoReturn, SupportsInt

from hyeto.core.errors import Refusal
from hyeto.core.values import LocalTime, Value
from hyeto.core.warnings import ResultWarning
from hyeto.formats.readers.balance import Balance
from hyeto.formats.readers.base_options import BaseReadOptions, DateOrder
from hyeto.hydrology.series import Series


@dataclass(frozen=True)
class Accumulation:
    """Rain that was measured over several steps at once. The series has those steps as missing."""

    start_minute: int
    end_minute: int
    depth_mm: float


class PartReading(Value):
    """What became of a member of a zip, a sheet of a workbook, or one of several files."""

    name: str
    """Its name, after those of the folders, archives and workbook that hold it."""
    passed_over: str | None = None
    """Why it was not taken. It is null for a part that was taken, which has the other fields."""
    format: str | None = None
    """The format in which it was read."""
    column: str | None = None
    """The heading of the column that was read."""
    rows: int | None = None
    """The number of rows that were read."""
    first: LocalTime | None = None
    """Its earliest time, on its own clock."""
    last: LocalTime | None = None
    """Its latest time, on its own clock."""


class BadCell(Value):
    """A cell or a row that could not be read. Its step is missing."""

    part: str | None = None
    """The file or sheet, in an import of several."""
    line: int
    """The line of the file or the row of the sheet, counted from 1."""
    cell: str
    """The start of the cell as it is written. It is empty if a field is lacking."""
    cause: str
    """Why it could not be read."""


@dataclass
class Report:
    """The options for reading a file, and the notes and warnings collected while reading it."""

    options: BaseReadOptions
    column: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[ResultWarning] = field(default_factory=list)
    station_count: int = 0
    """How many stations there were to choose from. It is 0 until one has been chosen."""
    proved_date_order: DateOrder | None = None
    """The order of day and month, if the dates prove it. It holds for the file's other parts."""
    bad_cells: list[BadCell] = field(default_factory=list)
    """In order of line, and at most `bad_cells.MAX_BAD_CELLS`."""
    flags_seen: dict[str, set[str]] = field(default_factory=dict)
    """The marks in each column that the options about flags were applied to."""

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, warning: ResultWarning) -> None:
        """Add a warning, made from an entry of the catalogue in core/warnings."""
        self.warnings.append(warning)


@dataclass(frozen=True)
class Reading:
    """The series that was read from a file, and how it was read."""

    series: Series
    format: str
    rows: int
    column: str | None
    unit: str
    stamp: str
    utc_offset_minutes: int | None
    """The UTC offset of the series' times, if the file or the options give it."""
    accumulations: list[Accumulation]
    balance: Balance
    notes: list[str]
    """How the file was read."""
    warnings: list[ResultWarning]
    parts: list[PartReading] = field(default_factory=list)
    bad_cells: list[BadCell] = field(default_factory=list)


def refuse_line(line: int, cause: str, remedy: str, field: str | None = None) -> NoReturn:
    raise Refusal(f"Line {line}: {cause}.", remedy, field=field)


def listed(names: Iterable[object], limit: int = 12) -> str:
    """Quote and join names for a message, showing at most `limit` of them."""
    shown = [repr(str(name)[:60]) for name in names]
    more = f" and {len(shown) - limit:,} more" if len(shown) > limit else ""
    return ", ".join(shown[:limit]) + more


def counted(count: SupportsInt, noun: str) -> str:
    """Write a count with its noun, such as "1 row" or "1,200 rows"."""
    return f"{int(count):,} {noun}{'' if int(count) == 1 else 's'}"
