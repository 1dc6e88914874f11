"""An import's options and result."""

from typing import Literal

from pydantic import Field

from hyeto.core.fields import Text
from hyeto.core.values import LocalTime, Value
from hyeto.features.gauges import Record
from hyeto.formats.readers.balance import Balance
from hyeto.formats.readers.options import ReadOptions
from hyeto.formats.readers.reading import BadCell, PartReading

MAX_FILES = 500
"""Each file of a request is held open, and a process may open about a thousand."""


class ImportOptions(ReadOptions):
    filename: Text | None = None
    """The file's name, which is only a label. The format is detected from the content."""
    mode: Literal["merge", "replace"] = "merge"
    """Lay the file over the latest version of the record, or make a version of the file alone."""
    dry_run: bool = False
    """Report what the import would do, and store nothing."""


class SentFile(Value):
    """One of several files that were sent together."""

    name: str
    """Its file name, with a number added if an earlier file has the same."""
    size_bytes: int
    """The size of the file."""
    sha256: str
    """The SHA-256 digest of the file, in hexadecimal."""


class ImportRequest(ImportOptions):
    gauge_id: str
    """The id of the gauge."""
    size_bytes: int
    """The size of the file, or the sum for several."""
    sha256: str
    """The digest of the file. For several, it is the digest of their digests, written in a row."""
    files: list[SentFile] = Field(default=[], max_length=MAX_FILES)
    """The files in the order in which they were sent, if there were several."""


class PeriodDepth(Value):
    start: LocalTime
    """The start of the period."""
    end: LocalTime
    """The end of the period."""
    depth_mm: float
    """The rain that fell in it."""


class ImportResult(Value):
    """What the file held, on the gauge's clock, and the record that came of it."""

    format: str
    """The format in which the file was read."""
    step_minutes: int
    """The step of the file's series."""
    start: LocalTime
    """The start of the first interval."""
    end: LocalTime
    """The end of the last interval."""
    total_mm: float
    """The sum of the file's observed depths."""
    missing_steps: int
    """The number of steps that were not observed."""
    rows: int
    """The number of rows that were read."""
    column: str | None
    """The heading of the column that was read."""
    unit: str
    """The unit in which the file was read."""
    stamp: str
    """Which end of its interval a time in the file was taken to mark."""
    utc_offset_minutes: int | None
    """The offset of the file's clock, if it is known."""
    first_wet_steps: list[PeriodDepth]
    """Up to five wet steps, to compare with the file."""
    largest_steps: list[PeriodDepth]
    """Up to five of the wettest steps, to compare with the file."""
    accumulations: list[PeriodDepth]
    """Totals over several steps, which are left out of the record. At most the first 1,000."""
    balance: Balance | None = None
    """The depth in the file, the depth stored, and where the difference went. It is null for an
    import that was made before balances were kept."""
    bad_cells: list[BadCell] = Field(default_factory=list)
    """The few cells and rows that could not be read. Their steps are missing."""
    added_steps: int
    """The number of steps that are observed in the file but were not observed in the record."""
    changed_steps: int
    """The number of steps for which the file and the record have different observed depths."""
    parts: list[PartReading] = Field(default=[])
    """Each member of a zip, sheet of a workbook or file of the request, if there are several."""
    notes: list[str]
    """How the file was read and merged."""
    record: Record | None
    """The version of the record after the import. If the file changed nothing, this is the existing
    version. It is null in a dry run."""
