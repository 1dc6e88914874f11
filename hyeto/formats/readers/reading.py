"""What a reader is told, and what it gives back."""

from dataclasses import dataclass, field
from typing import Literal

from hyeto.hydrology.series import Series
from hyeto.hydrology.values import Caution, StepMinutes, Value

Unit = Literal["mm", "cm", "in"]
MM_PER_UNIT: dict[Unit, float] = {"mm": 1, "cm": 10, "in": 25.4}


class ReadOptions(Value):
    """Whatever is left out is taken from the file."""

    format: Literal["plain"] | None = None
    unit: Unit | None = None
    stamp: Literal["start", "end"] | None = None
    """Which end of its interval a row's time marks."""
    step_minutes: StepMinutes | None = None
    absent: Literal["missing", "dry"] | None = None
    """What a step without a row is. By default missing, unless the file lists no dry step."""


@dataclass(frozen=True)
class Reading:
    series: Series
    format: str
    rows: int
    utc_offset_minutes: int | None
    """Of the series' clock, if the file says."""
    notes: list[str] = field(default_factory=list)
    """How the file was read."""
    cautions: list[Caution] = field(default_factory=list)
