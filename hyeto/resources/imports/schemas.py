from typing import Literal

from hyeto.formats.readers.reading import ReadOptions
from hyeto.hydrology.values import LocalTime, Value
from hyeto.resources.common.schemas import Text
from hyeto.resources.gauges.schemas import Record


class ImportOptions(ReadOptions):
    filename: Text | None = None
    mode: Literal["merge", "replace"] = "merge"
    """Lay the file over the latest version of the record, or make a version of the file alone."""


class ImportRequest(ImportOptions):
    gauge_id: str
    size_bytes: int
    sha256: str


class ImportResult(Value):
    """What the file held, and the record that came of it."""

    format: str
    step_minutes: int
    start: LocalTime
    end: LocalTime
    """The end of the last interval."""
    total_mm: float
    missing_steps: int
    rows: int
    notes: list[str]
    """How the file was read and merged."""
    record: Record
    """If the file changed nothing, this is the version that was already there."""
