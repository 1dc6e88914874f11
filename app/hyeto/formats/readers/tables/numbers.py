"""Reading a column of rain: decimal marks, traces, missing marks and units in the cells."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import polars as pl

from hyeto.formats.readers.options import Unit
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
_DOUBTS = ("*", "#", "s", "e", ")")
_THOUSANDS = r"[1-9]\d{0,2}[,.]\d{3}"
_NEGATIVE_MARKS = (-9, -9.9, -9.99, -9.999)
_MARKS_BY_UNIT = {"in": (99.99, 999), "mm": (999,), None: (999,)}
_LARGE_MARKS = (
    999.9,
    999.99,
    9999,
    9999.9,
    9999.99,
    25399.75,
    32766,
    32767,
    99999,
    99999.9,
    999999,
)


@dataclass(frozen=True)
class Numbers:
    values: FloatArray
    unit: Unit | None
    """If it stands beside the numbers."""


def is_missing_mark(cell: str | None) -> bool:
    return not cell or bool(_MISSING.fullmatch(cell.lower()))


def read_numbers(
    cells: pl.Series, lines: IntArray, report: Report, strict: bool = False
) -> Numbers:
    """Only the distinct cells that are not plain numbers are looked at one by one."""
    options = report.options
    numbers = cells.cast(pl.Float64, strict=False)
    is_odd = numbers.is_null() & cells.is_not_null()
    if options.decimal_mark == "comma" or (is_odd.any() and cells.str.contains(",").any()):
        is_odd |= cells.str.contains(f"^{_THOUSANDS}$").fill_null(False)
    if not is_odd.any():
        return Numbers(numbers.to_numpy(), None)

    def line_of(cell: str) -> int:
        return int(lines[cells.index_of(cell) or 0])

    odd = cells.filter(is_odd)
    mark = options.decimal_mark or _decimal_mark(cells)
    meanings: dict[str, float] = {}
    missing, traces, doubted, units = [], [], [], {}
    for cell in odd.unique(maintain_order=True):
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
        if value is None or (suffix and not unit and (strict or suffix not in _DOUBTS)):
            remedy = "Write a number, leave it empty if it is missing, or set missing_mark."
            refuse_line(line_of(cell), f"{cell[:40]!r} is not a depth", remedy)
        meanings[cell] = value
        if unit:
            units[unit] = cell
        elif suffix:
            doubted.append(cell)
        if len(units) > 1:
            refuse_line(
                line_of(cell), f"{cell!r} has another unit than the rows before", "Use one."
            )
    if missing:
        report.note(
            f"Missing, marked {listed(missing)}: {counted(odd.is_in(missing).sum(), 'value')}."
        )
    if traces:
        report.note(f"Counted as zero: {counted(odd.is_in(traces).sum(), 'trace')}.")
    if doubted:
        count = counted(odd.is_in(doubted).sum(), "value")
        report.warn(
            "marked_doubtful",
            f"Kept, though the file marks them as doubtful: {count}, such as {doubted[0]!r} on "
            f"line {line_of(doubted[0])}.",
        )
    values = numbers.to_numpy(writable=True)
    values[is_odd.to_numpy()] = odd.replace_strict(meanings, return_dtype=pl.Float64).to_numpy()
    return Numbers(values, next(iter(units), None))


def _decimal_mark(cells: pl.Series) -> str | None:
    """From the cells in which the mark cannot be one for thousands."""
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
    """The values, with NaN for the numbers that stand for missing."""
    marks = [*_NEGATIVE_MARKS, *_LARGE_MARKS, *_MARKS_BY_UNIT.get(unit, ())]
    if is_total:  # It passes through such numbers on its way up.
        marks = [mark for mark in marks if not 0 < mark < 9999]
    if (own := _number(report.options.missing_mark or "", None)) is not None:
        marks.append(own)
    rare = np.flatnonzero((values < 0) | (values >= min(mark for mark in marks if mark >= 0)))
    odd = values[rare]
    marked = np.isin(odd, marks) | (np.isfinite(odd) & ((odd <= -88) | (odd >= 1e19)))
    if not marked.any():
        return values
    names = listed(f"{each:.7g}" for each in np.unique(odd[marked]))
    report.note(f"Missing, marked {names}: {counted(marked.sum(), 'value')}.")
    values = values.copy()
    values[rare[marked]] = np.nan
    return values
