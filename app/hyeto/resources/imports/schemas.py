from typing import Literal

from hyeto.core.values import LocalTime, Value
from hyeto.formats.readers.options import ReadOptions
from hyeto.resources.common.schemas import Text
from hyeto.resources.gauges.schemas import Record


class ImportOptions(ReadOptions):
    filename: Text | None = None
    """Kept as a label. The format is told from the content."""
    mode: Literal["merge", "replace"] = "merge"
    """Lay the file over the latest version of the record, or make a version of the file alone."""
    dry_run: bool = False
    """Report what the import would do, and store nothing."""


class ImportRequest(ImportOptions):
    gauge_id: str
    size_bytes: int
    sha256: str


class Depth(Value):
    start: LocalTime
    end: LocalTime
    depth_mm: float


class ImportResult(Value):
    """What the file held, on the gauge's clock, and the record that came of it."""

    format: str
    step_minutes: int
    start: LocalTime
    end: LocalTime
    """The end of the last interval."""
    total_mm: float
    missing_steps: int
    rows: int
    column: str | None
    """The heading of the column that was read."""
    unit: str
    """In which the file was read."""
    stamp: str
    """Which end of its interval a time in the file was taken to mark."""
    utc_offset_minutes: int | None
    """Of the file's clock, if it is known."""
    first_wet_steps: list[Depth]
    """Up to five, to compare with the file."""
    largest_steps: list[Depth]
    accumulations: list[Depth]
    """Totals over several steps, which are left out of the record. At most the first 1,000."""
    added_steps: int
    """Observed in the file, and not in the record before."""
    changed_steps: int
    """Observed in both, with another depth."""
    notes: list[str]
    """How the file was read and merged."""
    record: Record | None
    """If the file changed nothing, the version that was already there. Null in a dry run."""
