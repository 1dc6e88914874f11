"""Reading a column of rain: decimal marks, traces, missing marks and units in the cells."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import polars as pl

from hyeto.core.warnings.files import MARKED_DOUBTFUL
from hyeto.formats.readers.base_options import Unit
from hyeto.formats.readers.reading import Report, counted, listed, refuse_line
from hyeto.formats.readers.vocabulary import unit_in
from hyeto.hydrology.arrays import FloatArray, IntArray

_MISSING = re.compile(
    r"na|n/a|n\.a\.?|nan|-nan|<na>|nat|null|none|nd|n/d|n\.d\.?|s/d|s/i|m|mm|msg|mq|missing|miss"
    r"|no ?data|not available|unavailable|fehlt|lücke|nulo|manquant|sin dato"
    r"|k\.a\.|brak|欠測|缺测|缺測|\\n|\.+"
    r"|[-\u2013\u2014*/?x\xd7#_]+"
    r"|#(?:n/a|nv|value!|wert!|div/0!|ref!|num!|null!|name\?)"
)
_TRACE = re.compile(r"t|tr\.?|traces?|tce|ip|spur(?:en)?|微量|< ?0?[.,]\d+")
_NUMBER = re.compile(r"([-+]?[\d.,][\d.,' ]*?(?:e[-+]?\d+)?) ?([a-z/\"*#)]*)\.?")
_FLAG_SUFFIXES = ("*", "#", "s", "e", ")")
_THOUSANDS = r"[1-9]\d{0,2}[,.]\d{3}"
_NEGATIVE_MARKS = (-9, -9.9, -9.99, -9.999)
_MARKS_BY_UNIT = {"in": (99.99, 999), "mm": (999,), None: (999,)}
_LARGE_MARKS = (999.9, 999.99, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999)
_OTHER_MARKS = (25399.75, 32766, 32767)
"""NOAA's 999.99 inches in mm, and the two largest 16-bit integers."""


@dataclass(frozen=True)
class Numbers:
    values: FloatArray
    unit: Unit | None
    """The unit, if it is written in the cells beside the numbers."""


def is_missing_mark(cell: str | None) -> bool:
    return not cell or bool(_MISSING.fullmatch(cell.lower()))


def read_numbers(
    cells: pl.Series, lines: IntArray, report: Report, strict: bool = False
) -> Numbers:
    """Read a column of rain as numbers. A trace is zero, and a mark for missing is NaN.

    Plain numbers are converted together. Every other distinct cell is interpreted once.
    """
    options = report.options
    numbers = cells.cast(pl.Float64, strict=False)
    is_text = numbers.is_null() & cells.is_not_null()
    if options.decimal_mark == "comma" or (is_text.any() and cells.str.contains(",").any()):
        is_text |= cells.str.contains(f"^{_THOUSANDS}$").fill_null(False)
    if not is_text.any():
        return Numbers(numbers.to_numpy(), None)

    def line_of(cell: str) -> int:
        return int(lines[cells.index_of(cell) or 0])

    texts = cells.filter(is_text)
    mark = options.decimal_mark or _decimal_mark(cells)
    meanings: dict[str, float] = {}
    missing, traces, flagged, units = [], [], [], {}
    for cell in texts.unique(maintain_order=True):
        text = unicodedata.normalize("NFKC", cell).lower().replace("\u2212", "-").strip("'")
        found = _NUMBER.fullmatch(text) if len(text) < 40 else None
        if cell == options.missing_mark or _MISSING.fullmatch(text):
            missing.append(cell)
            meanings[cell] = np.nan
            continue
        if _TRACE.fullmatch(text) or text == "ts":
            traces.append(cell)
            meanings[cell] = 0.0
            continue
        if found and not mark and re.fullmatch(_THOUSANDS, found[1]):
            cause = f"{cell!r} may have a decimal mark or a mark for thousands"
            refuse_line(line_of(cell), cause, "Set decimal_mark to point or comma.", "decimal_mark")
        value = _number(found[1], mark) if found else None
        suffix = found[2] if found else ""
        unit = "in" if suffix == '"' else unit_in(suffix)
        if value is None or (suffix and not unit and (strict or suffix not in _FLAG_SUFFIXES)):
            remedy = "Write a number, leave it empty if it is missing, or set missing_mark."
            refuse_line(line_of(cell), f"{cell[:40]!r} is not a depth", remedy)
        meanings[cell] = value
        if unit:
            units[unit] = cell
        elif suffix:
            flagged.append(cell)
        if len(units) > 1:
            cause = f"{cell!r} has another unit than the rows before"
            refuse_line(line_of(cell), cause, "Use one.")
    if missing:
        count = counted(texts.is_in(missing).sum(), "value")
        report.note(f"Missing, marked {listed(missing)}: {count}.")
    if traces:
        report.note(f"Counted as zero: {counted(texts.is_in(traces).sum(), 'trace')}.")
    if flagged:
        count = counted(texts.is_in(flagged).sum(), "value")
        example = f"{flagged[0]!r} on line {line_of(flagged[0])}"
        report.warn(MARKED_DOUBTFUL(mark="as doubtful", values=f"{count}, such as {example}"))
    values = numbers.to_numpy(writable=True)
    values[is_text.to_numpy()] = texts.replace_strict(meanings, return_dtype=pl.Float64).to_numpy()
    return Numbers(values, next(iter(units), None))


def _decimal_mark(cells: pl.Series) -> str | None:
    """Infer the decimal mark from the cells in which it cannot be a thousands separator."""
    point, comma = (
        cells.str.contains(rf"\d*{mark}(?:\d\d?|\d{{4,}})(?:[^\d.,]|$)|^-?0{mark}\d").any()
        for mark in (r"\.", ",")
    )
    return None if point == comma else "point" if point else "comma"


def _number(text: str, mark: str | None) -> float | None:
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:[ ']\d{3})+(?:[.,]\d+)?", text):
        text = re.sub("[ ']", "", text)
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+\.\d+", text) or (
        mark == "point" and re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+", text)
    ):
        text = text.replace(",", "")
    elif re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+,\d+", text) or (
        mark == "comma" and re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:\.\d{3})+", text)
    ):
        text = text.replace(".", "")
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def without_marks(
    values: FloatArray, unit: str | None, report: Report, is_total: bool
) -> FloatArray:
    """Return the values with NaN in place of the numbers that stand for missing, such as -999."""
    marks = [*_NEGATIVE_MARKS, *_LARGE_MARKS, *_OTHER_MARKS, *_MARKS_BY_UNIT.get(unit, ())]
    if is_total:  # A running total passes through such numbers as it rises.
        marks = [mark for mark in marks if not 0 < mark < 9999]
    if (user_mark := _number(report.options.missing_mark or "", None)) is not None:
        marks.append(user_mark)
    rare = np.flatnonzero((values < 0) | (values >= min(mark for mark in marks if mark >= 0)))
    candidates = values[rare]
    marked = np.isin(candidates, marks) | (
        np.isfinite(candidates) & ((candidates <= -88) | (candidates >= 1e19))
    )
    if not marked.any():
        return values
    names = listed(f"{mark:.7g}" for mark in np.unique(candidates[marked]))
    report.note(f"Missing, marked {names}: {counted(marked.sum(), 'value')}.")
    values = values.copy()
    values[rare[marked]] = np.nan
    return values
