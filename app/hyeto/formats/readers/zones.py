"""Time zones, as files and users write them."""

import re
from zoneinfo import ZoneInfo

_HOURS = {
    **dict.fromkeys(["Z", "UT", "UTC", "GMT", "WET"], 0),
    **dict.fromkeys(["CET", "MEZ", "BST", "WEST"], 1),
    **dict.fromkeys(["CEST", "MESZ", "EET"], 2),
    "EEST": 3,
    "HKT": 8,
    "AWST": 8,
    "JST": 9,
    "KST": 9,
    "AEST": 10,
    "AEDT": 11,
    "NZST": 12,
    "NZDT": 13,
    "EDT": -4,
    "EST": -5,
    "CDT": -5,
    "MDT": -6,
    "MST": -7,
    "PDT": -7,
    "PST": -8,
    "AKDT": -8,
    "AKST": -9,
    "HST": -10,
}
AMBIGUOUS = ("CST", "IST", "AST", "LST", "LT")
"""Each of these is used for several offsets."""
ZONE_NAMES = "|".join(sorted([*_HOURS, *AMBIGUOUS], key=len, reverse=True))

_OFFSET = re.compile(r"(?:UTC|GMT)? ?([+-]) ?(\d\d?)(?::?([0-5]\d))?")
_IN_TEXT = re.compile(
    r"(?<![A-Z])(?:(?:UTC|GMT)(?: ?[+-] ?\d\d?(?::?\d\d)?)?|CET|MEZ|JST|HKT|AEST|NZST)(?![A-Z])"
)


def offset_minutes(text: str) -> int | None:
    """Return the UTC offset of text such as "+01:00", "GMT-6" or "CET", or None if it has none."""
    text = text.strip().upper()
    if text in _HOURS:
        return 60 * _HOURS[text]
    if found := _OFFSET.fullmatch(text):
        minutes = (60 * int(found[2]) + int(found[3] or 0)) * (-1 if found[1] == "-" else 1)
        return minutes if -720 <= minutes <= 840 else None
    return None


def offset_named_in(text: str) -> int | None:
    """Return the UTC offset, in minutes, in a heading such as "Date Time, GMT-06:00"."""
    found = _IN_TEXT.search(text.upper())
    return offset_minutes(found[0]) if found else None


def spell_offset(minutes: int) -> str:
    hours, rest = divmod(abs(minutes), 60)
    return f"UTC{'-' if minutes < 0 else '+'}{hours:02}:{rest:02}" if minutes else "UTC"


def checked_zone(name: str) -> str:
    # An unescaped + in a query arrives as a space.
    name = re.sub(r"^(UTC|GMT)? (?=\d)", r"\1+", name)
    if offset_minutes(name) is None:
        try:
            ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            cause = f"{name!r} is not a time zone like UTC, UTC-05:00 or Europe/Berlin."
            raise ValueError(cause) from None
    return name
