"""Text whose cells are parted by spaces, or set under a ruler of dashes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from hyeto.formats.readers.files.grid import trimmed
from hyeto.formats.readers.files.text import Text
from hyeto.formats.readers.vocabulary import MONTH_NUMBERS

_MONTH = f"(?:{'|'.join(MONTH_NUMBERS)})\\.?"
_GLUE = "\x01"
_ONE_CELL = (
    rf"(?i)\b(\d\d?\.?) ({_MONTH}) (\d{{4}})\b",
    rf"(?i)\b({_MONTH}) (\d\d?,?) (\d{{4}})\b",
    r"(?i)(:\d\d) ([ap]m|utc|gmt)()\b",
    r"(?i)([^\d\s#]) ([(\[][^\s)\]]*|in mm\b|mm$)()",
    r"([(\[][^\s)\]]*) ([^\s)\]]*[)\]])()",
)
"""Spaces that lie inside a date, a time or a heading with its unit."""


@dataclass(frozen=True)
class SpacedGrid:
    text: Text

    @cached_property
    def _ruled(self) -> list[int]:
        """Where each column begins, if a ruler shows it."""
        for line in self.text.head:
            if re.fullmatch(r" *[-=]+(?: +[-=]+)+ *", line):
                return [0, *(found.end() for found in re.finditer(r"[-=]+", line))][:-1]
        return []

    @property
    def keeps_empty_cells(self) -> bool:
        return bool(self._ruled)

    def _cells(self, lines: pl.Series) -> pl.Series:
        line = pl.col("line")
        if starts := self._ruled:
            ends = [*starts[1:], 10**6]
            cells = pl.concat_list(
                line.str.slice(a, b - a) for a, b in zip(starts, ends, strict=True)
            )
        else:
            line = line.str.strip_chars_start("# ").str.replace_all('"', "", literal=True)
            for pattern in _ONE_CELL:
                if lines.head(2000).str.contains(pattern).any():
                    line = line.str.replace_all(pattern, f"${{1}}{_GLUE}${{2}}{_GLUE}${{3}}")
            cells = line.str.extract_all(r"\S+")
        return lines.to_frame("line").select(cells).to_series()

    @cached_property
    def head(self) -> list[list[str]]:
        rows = self._cells(pl.Series(self.text.head, dtype=pl.String)).to_list()
        return [[cell.replace(_GLUE, " ").strip() for cell in row] for row in rows]

    def read(self, first_row: int, columns: Sequence[int]) -> pl.DataFrame:
        body = self.text.content[self.text.from_line(first_row) :].decode()
        lines = pl.Series([body]).str.split("\n").explode()
        cells = self._cells(lines.set(lines.str.contains(r"^\s*#"), ""))
        frame = pl.DataFrame(
            {
                str(n): cells.list.get(n, null_on_oob=True).str.replace_all(_GLUE, " ")
                for n in columns
            }
        )
        return trimmed(frame, first_row, columns)
