"""What every layout is read into: times and values, with what is known of their meaning."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from hyeto.formats.readers.options import Absent, Stamp, Unit
from hyeto.formats.readers.reading import Report, counted, refuse_line
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class Rows:
    """A convention that is None is left to the options, or to the look of the values."""

    seconds: IntArray
    """Since 1970, on the file's clock."""
    values: FloatArray
    """In the file's unit. NaN is missing."""
    lines: NDArray[np.int64] | NDArray[np.int32]
    unit: Unit | Literal["tips"] | None = None
    stamp: Stamp | None = None
    step_minutes: int | None = None
    absent: Absent | None = None
    cumulative: bool | Literal["likely"] | None = False
    instants: bool = False
    """The times are those of tips, not of intervals."""
    strict: bool = False
    """Hyeto's own layout, in which nothing irregular is put right."""
    utc_offset_minutes: int | None = None
    covers_seconds: IntArray | None = None
    """How long a value was gathered for, where that is over one step; zero elsewhere."""
    listed: int | None = None
    """How many rows the file has, if the reader has added some."""

    def take(self, which: IntArray | BoolArray | slice) -> "Rows":
        covers = self.covers_seconds
        return replace(
            self,
            seconds=self.seconds[which],
            values=self.values[which],
            lines=self.lines[which],
            covers_seconds=None if covers is None else covers[which],
        )

    def time(self, row: int | np.integer) -> str:
        return str(np.datetime64(int(self.seconds[row]), "s")).removesuffix(":00")

    def check(self, faulty: BoolArray, cause: str, remedy: str, field: str | None = None) -> None:
        """Refuse the first faulty row. The cause may hold {time} and {value}."""
        if faulty.any():
            row = faulty.argmax()
            cause = cause.format(time=self.time(row), value=self.values[row])
            refuse_line(self.lines[row], cause, remedy, field)

    def where(self, which: BoolArray, noun: str = "value") -> str:
        """Such as "3 values, from line 17"."""
        count = int(which.sum())
        return f"{counted(count, noun)}, {'from' if count > 1 else 'on'} line " + str(
            self.lines[which.argmax()]
        )

    def without(self, unusable: BoolArray, why: str, report: Report) -> "Rows":
        """The same rows, with some of the values missing."""
        unusable = unusable & ~np.isnan(self.values)
        if not unusable.any():
            return self
        message = f"Taken for missing, as the file marks them {why}: {self.where(unusable)}."
        report.warn("marked_unusable", message)
        return replace(self, values=np.where(unusable, np.nan, self.values))

    def doubt(self, doubted: BoolArray, why: str, report: Report) -> None:
        if (doubted := doubted & (self.values > 0)).any():
            message = f"Kept, though the file marks them {why}: {self.where(doubted)}."
            report.warn("marked_doubtful", message)
