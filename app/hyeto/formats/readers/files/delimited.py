"""Text whose cells are separated by commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from hyeto.formats.readers.files.grid import trimmed
from hyeto.formats.readers.files.text import Text

SEPARATORS = "\t;|,"
_LONGEST_LINE = 100_000


@dataclass(frozen=True)
class DelimitedGrid:
    text: Text
    separator: str

    def _split(self, line: str) -> list[str]:
        if '"' not in line or len(line) > _LONGEST_LINE:
            return line.split(self.separator)
        return next(csv.reader([line], delimiter=self.separator, skipinitialspace=True))

    @cached_property
    def head(self) -> list[list[str]]:
        lines = list(self.text.head)
        for n in range(min(len(lines) - 1, 50)):
            # A spreadsheet's heading may have a line break inside its quotes.
            is_broken = lines[n].count('"') % 2 and lines[n + 1].count('"') % 2
            if is_broken and not re.search(r"\d[-/.]\d+[-/.]\d|\d{4}", lines[n]):
                lines[n], lines[n + 1] = "", f"{lines[n]} {lines[n + 1]}"
        return [[cell.strip() for cell in self._split(line)] for line in lines]

    def read(self, first_row: int, columns: Sequence[int]) -> pl.DataFrame:
        body = self.text.content[self.text.from_line(first_row) :]
        frame = self._by_polars(body, columns)
        return trimmed(self._by_line(body, columns) if frame is None else frame, first_row, columns)

    def _by_polars(self, body: bytes, columns: Sequence[int]) -> pl.DataFrame | None:
        """Parse quickly. Return None if quotes are irregular, as one could swallow many rows."""
        is_quoted = b'"' in body
        if is_quoted and f'{self.separator} "'.encode() in body[:100_000]:
            return None
        with suppress(pl.exceptions.PolarsError):
            frame = pl.scan_csv(
                body,
                has_header=False,
                separator=self.separator,
                schema={str(n): pl.String for n in range(max(columns) + 1)},
                quote_char='"' if is_quoted else None,
                truncate_ragged_lines=True,
                missing_columns="insert",
                extra_columns="ignore",
            )
            cells = frame.select(map(str, columns)).collect()
            if not is_quoted or cells.height == body.count(b"\n") + (body[-1:] != b"\n"):
                return cells
        return None

    def _by_line(self, body: bytes, columns: Sequence[int]) -> pl.DataFrame:
        rows = map(self._split, body.decode().split("\n"))
        cells = [[row[n] if n < len(row) else None for n in columns] for row in rows]
        return pl.DataFrame(cells, {str(n): pl.String for n in columns}, orient="row")
