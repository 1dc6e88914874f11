"""Calendar dates in any usual spelling. All the dates together decide if day or month is first."""

import re
from datetime import date

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings.files import DATE_ORDER_ASSUMED
from hyeto.formats.readers.base_options import DateOrder
from hyeto.formats.readers.limits import FIRST_YEAR, LAST_YEAR
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.shapes import is_date
from hyeto.formats.readers.vocabulary import MONTH_NUMBERS, words

Days = list[int | None]

_EPOCH = date(1970, 1, 1).toordinal()
_SPELLED = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


def day_number(year: int, month: int, day: int) -> int | None:
    """Return the number of days since 1970, or None if there is no such day."""
    try:
        number = date(year, month, day).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None
    return number if FIRST_YEAR <= year <= LAST_YEAR else None


def read_dates(texts: list[str], rows: int, report: Report) -> Days:
    """Return each text's day since 1970, or None. `texts` are the distinct dates of `rows` rows."""
    parts = [_parts(text) for text in texts]
    ambiguous = [n for n, found in enumerate(parts) if found and not found[1]]
    order = report.options.date_order
    if ambiguous:
        triples = [found[0] for found in parts if found and not found[1]]
        order = order or _infer_order(triples, texts[ambiguous[0]], rows, report)
        report.note(f"Dates were read as {_SPELLED[order]}.")
    if any(found and max(map(len, found[0])) < 4 for found in parts):
        report.note("A year of two digits was taken for the latest that is not in the future.")
    return [found and _day(found[0], found[1] or order or "ymd") for found in parts]


def _parts(text: str) -> tuple[list[str], DateOrder | None] | None:
    """Return the three numbers of a date, and their order if the spelling shows it."""
    if len(text) == 10 and text[4] == text[7] == "-" and text.replace("-", "").isdecimal():
        return (text.split("-"), "ymd") if text.count("-") == 2 else None
    if not is_date(text):
        return None
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1 and len(text) == 8:
        return [text[:4], text[4:6], text[6:]], "ymd"
    if len(numbers) == 2:
        names = [name for name in re.findall("[a-z]+", words(text)) if name in MONTH_NUMBERS]
        if not names:
            return None
        month = str(MONTH_NUMBERS[names[-1]])
        return [numbers[0], month, numbers[1]], "ymd" if len(numbers[0]) == 4 else "dmy"
    return (numbers, "ymd" if len(numbers[0]) == 4 else None) if len(numbers) == 3 else None


def _day(numbers: list[str], order: DateOrder) -> int | None:
    year, month, day = (numbers[order.index(letter)] for letter in "ymd")
    full = int(year)
    if len(year) == 2:
        full += 2000 if 2000 + full <= date.today().year else 1900
    return day_number(full, int(month), int(day))


def _infer_order(triples: list[list[str]], example: str, rows: int, report: Report) -> DateOrder:
    """Choose the order of day, month and year that fits the dates best, or refuse the file."""
    read = {order: [_day(numbers, order) for numbers in triples] for order in _ORDERS}
    min_invalid = min(days.count(None) for days in read.values())
    valid = {
        order: np.unique([day for day in days if day is not None])
        for order, days in read.items()
        if days.count(None) == min_invalid
    }
    if min_invalid == len(triples):
        return "dmy"
    if "ymd" in valid and any(
        np.ptp(valid[o]) <= np.ptp(valid["ymd"]) for o in valid if o != "ymd"
    ):
        del valid["ymd"]  # Rare with two digits, so it must fit better to be considered.
    first, *others = valid
    if all(read[order] == read[first] for order in others):
        return first
    # Twelve firsts of the month would pass for twelve days in a row, so more evidence is needed.
    is_enough = len(triples) > 12 or rows >= 3 * len(triples) > 3
    consecutive = [
        o
        for o, days in valid.items()
        if is_enough and days.size > 1 and (np.diff(days) == 1).mean() > 0.9
    ]
    if len(consecutive) == 1:
        order, reason = consecutive[0], "only that order gives consecutive days"
    elif "." in example and "dmy" in valid:
        order, reason = "dmy", "that is the usual order of dates with points"
    else:
        raise Refusal(
            f"Every date, such as {example!r}, can be read with the day or the month first.",
            f"Set date_order to {' or '.join(valid)}.",
            field="date_order",
        )
    report.warn(DATE_ORDER_ASSUMED(example=example, order=_SPELLED[order], reason=reason))
    return order
