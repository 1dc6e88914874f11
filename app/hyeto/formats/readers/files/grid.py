"""Cells in rows and columns, from whatever kind of file."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import polars as pl

from hyeto.core.errors import Refusal
from hyeto.formats.readers import limits
from hyeto.formats.readers.files.text import HEAD_LINES


class Grid(Protocol):
    @property
    def head(self) -> list[list[str]]:
        """The first rows, with their cells trimmed."""

    def read(self, first_row: int, columns: Sequence[int]) -> pl.DataFrame:
        """Return these columns as trimmed text, named by their numbers, with null for empty.

        The frame also has the column `line`, which is each row's line number, counted from 1.
        """


def trimmed(frame: pl.DataFrame, first_row: int, columns: Sequence[int]) -> pl.DataFrame:
    """Gives a frame whose columns are named by number the form that `Grid.read` promises."""
    cells = [
        pl.col(name).str.strip_chars(' \t"\u00a0\u3000\ufeff').replace("", None)
        if name in frame.columns
        else pl.lit(None, pl.String).alias(name)
        for name in map(str, columns)
    ]
    line = pl.int_range(first_row + 1, first_row + 1 + pl.len(), dtype=pl.Int64)
    return frame.select(*cells, line=line)


@dataclass(frozen=True)
class FrameGrid:
    """A grid that is held whole: a sheet, a Parquet table or a JSON document."""

    frame: pl.DataFrame
    """The cells as text, in columns that are named by their numbers."""

    @classmethod
    def of(cls, frame: pl.DataFrame, above: Sequence[Sequence[str]] = ()) -> "FrameGrid":
        if frame.width > limits.MAX_COLUMNS:
            cause = f"The table has over {limits.MAX_COLUMNS:,} columns."
            raise Refusal(cause, "Send only the times and the rain.")
        frame = frame.select(pl.nth(n).cast(pl.String).alias(str(n)) for n in range(frame.width))
        rows = [[*row, *[None] * (frame.width - len(row))][: frame.width] for row in above]
        return cls(pl.concat([pl.DataFrame(rows, frame.schema, orient="row"), frame]))

    @cached_property
    def head(self) -> list[list[str]]:
        rows = self.frame.head(HEAD_LINES).iter_rows()
        return [[" ".join((cell or "").split()) for cell in row] for row in rows]

    def read(self, first_row: int, columns: Sequence[int]) -> pl.DataFrame:
        return trimmed(self.frame.slice(first_row), first_row, columns)


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Turn a parser's failure into a refusal. A Rust parser's panic is not an `Exception`."""
    try:
        yield
    except (Refusal, KeyboardInterrupt, SystemExit, ImportError, MemoryError):
        raise
    except BaseException as error:
        reason = str(error).partition("\n")[0][:100]
        raise Refusal(
            f"The {kind} cannot be read ({reason!a}).", "Save it again, or export it as CSV."
        ) from None
