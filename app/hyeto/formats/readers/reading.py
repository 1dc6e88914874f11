"""What a reader gives back, and the report that it keeps on the way."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NoReturn, SupportsInt

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.formats.readers.options import ReadOptions
from hyeto.hydrology.series import Series

__all__ = ["Accumulation", "ReadOptions", "Reading", "Report", "counted", "listed", "refuse_line"]


@dataclass(frozen=True)
class Accumulation:
    """Rain that was measured over several steps at once. The series has those steps as missing."""

    start_minute: int
    end_minute: int
    depth_mm: float


@dataclass
class Report:
    """The options, and all that was decided or doubted in reading by them."""

    options: ReadOptions
    column: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[ResultWarning] = field(default_factory=list)

    def note(self, message: str) -> None:
        if message not in self.notes:
            self.notes.append(message)

    def warn(self, code: str, message: str) -> None:
        self.warnings.append(ResultWarning(code=code, message=message))


@dataclass(frozen=True)
class Reading:
    series: Series
    format: str
    rows: int
    column: str | None
    unit: str
    stamp: str
    utc_offset_minutes: int | None
    """Of the series' clock, if the file or the options say."""
    accumulations: list[Accumulation]
    notes: list[str]
    """How the file was read."""
    warnings: list[ResultWarning]


def refuse_line(line: int, cause: str, remedy: str, field: str | None = None) -> NoReturn:
    raise Refusal(f"Line {line}: {cause}.", remedy, field=field)


def listed(names: Iterable[object], most: int = 12) -> str:
    shown = [repr(str(name)[:60]) for name in names]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" * (len(shown) > most))


def counted(count: SupportsInt, noun: str) -> str:
    return f"{int(count):,} {noun}{'' if int(count) == 1 else 's'}"
