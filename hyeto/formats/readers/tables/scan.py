"""A quick way through the commonest large file: an ISO time and a plain number on each line.

It takes a tenth of the time of the general way, and gives up at the first line that is any
different, so it decides nothing and has no errors of its own.
"""

import numpy as np
from numpy.typing import NDArray

from hyeto.formats.readers.limits import FIRST_YEAR, LAST_YEAR
from hyeto.formats.readers.rows import Rows
from hyeto.hydrology.compiled import compiled
from hyeto.hydrology.values import FloatArray, IntArray

WORTHWHILE_BYTES = 2**22
"""Below this, loading the compiled loop takes longer than it saves."""

Bytes = NDArray[np.uint8]

_SHORTEST_LINE = len("2001-12-31T23:00,")
_NEW_LINE, _SPACE, _DASH, _POINT, _ZERO, _COLON, _T = b"\n -.0:T"
_MONTH_STARTS = (
    np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]")
    .astype("M8[D]")
    .astype(np.int64)
)


def scan(content: bytes, position: int, first_line: int, separator: str) -> Rows | None:
    text = np.frombuffer(content, np.uint8, offset=position)
    room = text.size // _SHORTEST_LINE + 1
    seconds, values = np.empty(room, np.int64), np.empty(room)
    count = _scan(text, ord(separator), _MONTH_STARTS, seconds, values)
    if count <= 0:
        return None
    return Rows(seconds[:count], values[:count], np.arange(first_line, first_line + count))


@compiled
def _pair(text: Bytes, at: int) -> int:
    """Two digits; negative if they are not."""
    tens, ones = int(np.int64(text[at])) - _ZERO, int(np.int64(text[at + 1])) - _ZERO
    return 10 * tens + ones if 0 <= tens <= 9 and 0 <= ones <= 9 else -100_000


@compiled
def _scan(
    text: Bytes, separator: int, month_starts: IntArray, seconds: IntArray, values: FloatArray
) -> int:
    """The number of rows, or -1."""
    at = count = 0
    while at + _SHORTEST_LINE <= text.size:
        year = 100 * _pair(text, at) + _pair(text, at + 2)
        month, day = _pair(text, at + 5), _pair(text, at + 8)
        hour, minute, second = _pair(text, at + 11), _pair(text, at + 14), 0
        if text[at + 4] != _DASH or text[at + 7] != _DASH or text[at + 13] != _COLON:
            return -1
        if text[at + 10] != _T and text[at + 10] != _SPACE:
            return -1
        at += 16
        if text[at] == _COLON and at + 3 < text.size:
            second = _pair(text, at + 1)
            at += 3
        if not (FIRST_YEAR <= year <= LAST_YEAR and 1 <= month <= 12 and text[at] == separator):
            return -1
        if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= second < 60):
            return -1
        index = 12 * (year - FIRST_YEAR) + month - 1
        if not 1 <= day <= month_starts[index + 1] - month_starts[index]:
            return -1
        seconds[count] = (
            86_400 * (month_starts[index] + day - 1) + 3600 * hour + 60 * minute + second
        )

        at += 1
        number, digits, divisor, has_point = 0, 0, 1.0, False
        while at < text.size and text[at] != _NEW_LINE:
            digit = int(np.int64(text[at])) - _ZERO
            if 0 <= digit <= 9 and digits < 15:  # So that the division below rounds rightly.
                number, digits = 10 * number + digit, digits + 1
                divisor *= 10 if has_point else 1
            elif text[at] == _POINT and digits and not has_point:
                has_point = True
            else:
                return -1
            at += 1
        values[count] = number / divisor if digits else np.nan
        at, count = at + 1, count + 1
    return count if (text[at:] == _NEW_LINE).all() else -1
