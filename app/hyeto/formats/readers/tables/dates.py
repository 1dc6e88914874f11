"""Calendar dates in any usual spelling. The order of day and month is settled on all of them."""

import re
from datetime import date

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.formats.readers.limits import FIRST_YEAR, LAST_YEAR
from hyeto.formats.readers.options import DateOrder
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.shapes import is_date
from hyeto.formats.readers.vocabulary import MONTH_NUMBERS, words

Days = list[int | None]

_EPOCH = date(1970, 1, 1).toordinal()
_SPELLED = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_ORDERS: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")


def day_number(year: int, month: int, day: int) -> int | None:
    """Since 1970; None if there is no such day."""
    try:
        return (
            date(year, month, day).toordinal() - _EPOCH if FIRST_YEAR <= year <= LAST_YEAR else None
        )
    except (ValueError, OverflowError):
        return None


def read_dates(texts: list[str], rows: int, report: Report) -> Days:
    """`texts` are the distinct dates of that many rows."""
    parts = [_parts(text) for text in texts]
    open_ones = [n for n, each in enumerate(parts) if each and not each[1]]
    order = report.options.date_order
    if open_ones:
        triples = [each[0] for each in parts if each and not each[1]]
        order = order or _settle(triples, texts[open_ones[0]], rows, report)
        report.note(f"Dates were read as {_SPELLED[order]}.")
    if any(each and max(map(len, each[0])) < 4 for each in parts):
        report.note("A year of two digits was taken for the latest that is not in the future.")
    return [each and _day(each[0], each[1] or order or "ymd") for each in parts]


def _parts(text: str) -> tuple[list[str], DateOrder | None] | None:
    """The three numbers of a date, and their order if the spelling leaves no doubt."""
    if len(text) == 10 and text[4] == text[7] == "-" and text.replace("-", "").isdecimal():
        return (text.split("-"), "ymd") if text.count("-") == 2 else None
    if not is_date(text):
        return None
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 1 and len(text) == 8:
        return [text[:4], text[4:6], text[6:]], "ymd"
    if len(numbers) == 2:
        names = [each for each in re.findall("[a-z]+", words(text)) if each in MONTH_NUMBERS]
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


def _settle(triples: list[list[str]], example: str, rows: int, report: Report) -> DateOrder:
    read = {order: [_day(each, order) for each in triples] for order in _ORDERS}
    fewest = min(days.count(None) for days in read.values())
    valid = {
        order: np.unique([day for day in days if day is not None])
        for order, days in read.items()
        if days.count(None) == fewest
    }
    if fewest == len(triples):
        return "dmy"
    if "ymd" in valid and any(
        np.ptp(valid[o]) <= np.ptp(valid["ymd"]) for o in valid if o != "ymd"
    ):
        del valid["ymd"]  # Rare with two digits, so it must fit better to be considered.
    first, *others = valid
    if all(read[order] == read[first] for order in others):
        return first
    # Twelve firsts of the month would pass for twelve days in a row, so more evidence is needed.
    telling = len(triples) > 12 or rows >= 3 * len(triples) > 3
    unbroken = [
        o
        for o, days in valid.items()
        if telling and days.size > 1 and (np.diff(days) == 1).mean() > 0.9
    ]
    if len(unbroken) == 1:
        order, why = unbroken[0], "only so do the days follow one another"
    elif "." in example and "dmy" in valid:
        order, why = "dmy", "dates with points are written so"
    else:
        raise Refusal(
            f"Every date, such as {example!r}, can be read with the day or the month first.",
            f"Set date_order to {' or '.join(valid)}.",
            field="date_order",
        )
    report.warn(
        "date_order_assumed",
        f"Dates such as {example!r} were read as {_SPELLED[order]}, since {why}. "
        "If that is wrong, set date_order.",
    )
    return order
