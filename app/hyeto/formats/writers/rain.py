"""A series to be written to a file, held in pieces so that a long one fits in memory."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO, Literal

import numpy as np
import polars as pl

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.series import Series

Unit = Literal["mm", "in"]

MM_PER_UNIT = {"mm": 1.0, "in": 25.4}
PIECE_STEPS = 2**18
DECIMALS = 6


@dataclass(frozen=True)
class Rain:
    name: str
    """A name that every format accepts, as `safe_name` returns."""
    start_minute: int
    """The start of the first step, in minutes since 1970."""
    step_minutes: int
    steps: int
    pieces: Iterable[FloatArray]
    """Consecutive depths in millimetres; NaN is missing."""
    dated: bool = True
    """False for a design storm that may begin at any time."""

    @classmethod
    def of(cls, series: Series, name: str = "rain") -> "Rain":
        size = series.depth_mm.size
        pieces = np.split(series.depth_mm, range(PIECE_STEPS, size, PIECE_STEPS))
        return cls(name, series.start_minute, series.step_minutes, size, pieces)

    @property
    def years(self) -> tuple[int, int]:
        """The calendar years of the first and the last step."""
        minutes = self.start_minute + np.array([0, self.steps - 1]) * self.step_minutes
        first, last = minutes.astype("M8[m]").astype("M8[Y]").astype(np.int64) + 1970
        return int(first), int(last)

    def frames(self, unit: Unit) -> Iterator[pl.DataFrame]:
        """Yield a table for each piece: `time` (the interval's start) and `depth` (or null)."""
        start = self.start_minute
        for piece in self.pieces:
            minutes = start + self.step_minutes * np.arange(piece.size)
            depth = (piece / MM_PER_UNIT[unit]).round(DECIMALS)
            times = (minutes * 60_000).astype("M8[ms]")
            yield pl.DataFrame({"time": times, "depth": depth}, nan_to_null=True)
            start += self.step_minutes * piece.size


def safe_name(name: str) -> str:
    """Reduce a name to letters, digits and underscores, for SWMM, DSS, files and HTTP headers."""
    folded = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9]+", "_", folded).strip("_")[:32] or "rain"


def in_pieces(file: IO[bytes]) -> Iterator[bytes]:
    return iter(lambda: file.read(2**20), b"")
