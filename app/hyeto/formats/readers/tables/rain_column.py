"""Which column holds the rain, and what its heading says of it."""

import re
from collections.abc import Callable
from typing import Literal

from hyeto.core.errors import Refusal
from hyeto.core.warnings.files import COLUMN_ASSUMED
from hyeto.formats.readers import shapes
from hyeto.formats.readers import vocabulary as v
from hyeto.formats.readers.base_options import Unit
from hyeto.formats.readers.reading import Report, listed
from hyeto.formats.readers.tables.numbers import is_missing_mark
from hyeto.formats.readers.tables.table import Table


def names_rain(name: str) -> bool:
    text = v.words(name)
    is_other = v.is_about_rain(text) or (v.OTHER_QUANTITY.search(text) and not v.unit_in(text))
    return bool(v.RAIN.search(text)) and not is_other


def rain_column(table: Table, taken: list[int], report: Report) -> int | None:
    """Find the column of rain among those not `taken`. Return None if each row is a tip."""
    if report.options.column:
        return table.named(report.options.column, "column")
    free = [n for n in range(table.width) if n not in taken and not table.mostly(n, shapes.is_date)]
    names = {n: v.words(table.names[n]) for n in free}
    numeric = [n for n in free if _holds_numbers(table, n) and not _is_label(table, n)]
    neutral = [
        n
        for n in numeric
        if not v.is_about_rain(names[n]) and not v.OTHER_QUANTITY.search(names[n])
    ]
    by_name = [n for n in free if names_rain(names[n]) or v.words(table.names[n]) == "depth mm"]
    by_name = [n for n in by_name if _holds_numbers(table, n) or not table.cells(n)] or by_name
    # A lone P or RR is rain only if nothing says so more plainly.
    clearly_named = [
        n for n in by_name if len(re.split(r"\W", names[n])[0]) > 2 or v.unit_in(table.labels[n])
    ]
    for candidates in (
        clearly_named,
        by_name,
        [n for n in neutral if v.measure_in(table.labels[n]) not in (None, "m", "cm")],
        [n for n in neutral if v.VALUE.search(names[n]) or v.DEPTH.search(names[n])],
        neutral,
    ):
        if candidates:
            column = _best_column(table, candidates, report)
            if not by_name and len(numeric) > 1:
                reason = "although no heading names rain"
                report.warn(COLUMN_ASSUMED(column=table.title(column), reason=reason))
            return column
    if report.options.tip_mm:
        return None
    if not free:
        raise Refusal(
            "The file has times, and no column of depths.",
            "Add one; or set tip_mm, if each row is a tip of the bucket.",
            field="tip_mm",
        )
    raise Refusal(
        f"No column is recognisably rain. The file has {listed(map(table.title, free), 40)}.",
        "Set column to the name or the number of the right one, or tip_mm if each row is a tip.",
        field="column",
    )


def _holds_numbers(table: Table, column: int) -> bool:
    cells = [cell for cell in table.cells(column) if not is_missing_mark(cell) and cell != "T"]
    numbers = sum(
        bool(re.fullmatch(r"[-+<]?[\d.,]+(?:[eE][-+]?\d+)? ?[a-z/\"*]*", c)) for c in cells
    )
    return 2 * numbers > len(cells) or (
        not cells and bool(table.names[column] or table.cells(column))
    )


def _is_label(table: Table, column: int) -> bool:
    """Tell whether a column holds the number of the station or of the row."""
    numbers = [shapes.whole(cell) for cell in table.cells(column)]
    if v.STATION.search(v.words(table.names[column])) and len(set(numbers)) < 50 and all(numbers):
        return True
    if column or not numbers or (first := numbers[0]) is None:
        return False
    return len(numbers) > 1 and (
        numbers == list(range(first, first + len(numbers)))
        or (first > 0 and len(set(numbers)) == 1)
    )


def _best_column(table: Table, candidates: list[int], report: Report) -> int:
    """Choose among columns that may be the rain, preferring depths in mm. Refuse a tie."""

    def is_depth(n: int) -> bool:
        text, unit = v.words(table.labels[n]), v.measure_in(table.labels[n]) or ""
        return not (
            v.CUMULATIVE.search(text) or v.INTENSITY.search(text) or "/" in unit or unit == "tips"
        )

    def stem(n: int) -> str:
        return re.sub(r"\W|\b(?:mm|in|inch|inches)\b", "", v.words(table.names[n]))

    is_one_quantity = len(set(map(stem, candidates))) == 1
    preferences: list[Callable[[int], object]] = [
        table.cells,
        is_depth,
        lambda n: v.measure_in(table.labels[n]) != "tips",
        lambda n: not v.INTENSITY.search(v.words(table.labels[n])),
        lambda n: is_one_quantity and v.unit_in(table.labels[n]) == "mm",
    ]
    # Columns that differ only in being empty at first may be stations that began later.
    if len({v.measure_in(table.labels[n]) for n in candidates}) == 1 and len(table.sample) >= 300:
        del preferences[0]
    for is_better in preferences:
        candidates = [n for n in candidates if is_better(n)] or candidates
    if sorted(map(stem, candidates)) == ["precipitation", "rain"]:
        candidates = [min(candidates, key=stem)]
        reason = "although it includes any snow and another column has the rain alone"
        report.warn(COLUMN_ASSUMED(column=table.title(candidates[0]), reason=reason))
    if len(candidates) > 1:
        raise Refusal(
            f"Several columns may be the rain: {listed(map(table.title, candidates), 40)}.",
            "Set column to the name or the number of one.",
            field="column",
        )
    return candidates[0]


def unit_of(table: Table, column: int) -> Unit | Literal["tips"] | None:
    """Find a column's unit in its heading, in a column of units, or in a line above the table."""
    label, name = table.labels[column], v.words(table.names[column])
    under = label.removeprefix(table.names[column]).split()
    unit = v.unit_in(label) or next(filter(None, map(v.unit_in, under)), None)
    unit = unit or _unit_beside(table, column)
    if unit is None and v.TIPS.search(name):
        return "tips"
    lines = [v.words(line) for line in table.preamble]
    own_name = re.compile(rf"(?<!\w){re.escape(name)}(?!\w)")
    for subject in ([own_name] if name else []) + [v.RAIN, v.UNIT]:
        stated = {
            v.unit_in(line)
            for line in lines
            if subject.search(line) and (subject is own_name or not v.OTHER_QUANTITY.search(line))
        } - {None}
        if len(stated) == 1:
            unit = unit or stated.pop()
    if v.INTENSITY.search(v.words(label)) and "/" not in (unit or ""):
        return None
    return unit


def _unit_beside(table: Table, column: int) -> Unit | None:
    for n, name in enumerate(table.names):
        if n != column and (v.UNIT.search(v.words(name)) or (n == column + 1 and not name)):
            units = set(map(v.unit_in, table.cells(n))) - {None}
            is_ours = (
                n == column + 1 or sum(bool(v.UNIT.search(v.words(e))) for e in table.names) == 1
            )
            if len(units) == 1 and is_ours:
                return units.pop()
    return None
