"""The options as the readers see them.

The API's `ReadOptions` (options.py) takes its choices of format from the registry of readers, so
the readers cannot import it. They import this base class instead.
"""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from hyeto.core.values import StepMinutes, Value
from hyeto.formats.readers.zones import checked_zone

Unit = Literal[
    "mm", "cm", "m", "in", "0.1mm", "0.01mm", "0.01in", "mm/s", "mm/min", "mm/h", "mm/d", "in/h"
]
Stamp = Literal["start", "end"]
Absent = Literal["missing", "dry"]
RepeatRule = Literal["first", "last", "sum", "refuse"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Name = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]


class BaseReadOptions(Value):
    """How to read a file, with any text allowed as the name of the format."""

    format: str | None = None
    unit: Unit | None = None
    """The unit of the file's values. By default it is taken from the file."""
    stamp: Stamp | None = None
    """Which end of its interval a row's time marks."""
    step_minutes: StepMinutes | None = None
    """The step of the series. Tips, and rows at a finer step, are summed to it."""
    tip_mm: Annotated[float, Field(gt=0, le=25.4)] | None = None
    """The depth of one tip of the bucket, for a file that counts tips."""
    cumulative: bool | None = None
    """Whether the values are a running total."""
    absent: Absent | None = None
    """How to read a step with no row. The default is missing, or dry if no row is dry. In a
    file that has empty cells in place of zeros, it says what those cells are too."""
    repeated: RepeatRule | None = None
    """What to do with rows that share a time. By default the first with a value is kept."""
    time_zone: Annotated[Name, AfterValidator(checked_zone)] | None = None
    """The file's clock: UTC, UTC-05:00, or a name like Europe/Berlin if it has summer time."""
    date_order: DateOrder | None = None
    """The order of the day, the month and the year in the file's dates."""
    column: Name | None = None
    """The column of rain: its name, or its number from 1."""
    time_column: Name | None = None
    """The column of dates, by name or by number from 1. Or several, such as year,month,day."""
    station: Name | None = None
    """The station to take from a file that has several: a value in its rows, or a heading."""
    station_column: Name | None = None
    """The column with each row's station: its name, its number from 1, or `none` for one gauge."""
    missing_mark: Name | None = None
    """A word or number that means missing, besides the usual ones. Part several by `|`."""
    flag_column: Name | None = None
    """The column of flags or remarks: its name, or its number from 1. In a table with a column for
    each day or hour, it is the flag of the first of them."""
    flag_missing: Name | None = None
    """The flags, parted by commas, whose steps are missing."""
    flag_accumulated: Name | None = None
    """The flags of a depth that includes the rain of the empty steps before it."""
    flag_doubtful: Name | None = None
    """The flags of a depth that is kept with a warning."""
    flag_dry: Name | None = None
    """The flags whose steps are dry, whatever their depth."""
    flag_good: Name | None = None
    """The flags of a depth that is kept as it is."""
    decimal_mark: Literal["point", "comma"] | None = None
    """Whether the file writes a half as 0.5 or as 0,5."""
    encoding: Name | None = None
    """The text encoding, such as cp1250 or shift_jis."""
    sheet: Name | None = None
    """The sheet to take from a workbook, or a pattern such as 20* for several."""
    member: Name | None = None
    """The file to take from a zip archive or from several files, or a pattern such as north*."""
    skip: Name | None = None
    """The files or sheets to leave out: names or patterns, parted by |."""
    accept_implausible: bool | None = None
    """Import a file that was refused because it does not look like the rain of each step."""
