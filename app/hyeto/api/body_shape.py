"""Refusing, before it is parsed, JSON whose shape no request has.

Parsing can take 40 times the size of a body in memory, and each unknown field becomes an error of
its own. Counting the punctuation takes neither.
"""

import json
import re
from typing import get_args

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.generators.pulse.options import ShapeStatistic

MAX_VALUES = 200_000
"""The most names and values outside `_LONG_LISTS`. The largest event model has half as many."""
MAX_FIELDS = 100
"""The most fields in one object."""
MAX_DEPTH = 20
"""The most objects that may lie one inside another."""
MAX_STRING_BYTES = 2**16

_DEPTHS = r'(?>[\d\s.,+]++|[eE]-?|-0|"[\d\s.eE+-]*+")*+'
_SEVERITY = r'\s*+(?>[\d.eE+-]++|"[\d\s.eE+-]*+")'
_STORM_FIELD = rf'\s*+(?:"severity"\s*+:{_SEVERITY}|"depth_mm"\s*+:\s*+\[{_DEPTHS}\])\s*+'
_STORM = rf"\{{{_STORM_FIELD},{_STORM_FIELD}\}}"
_STATISTIC = f'"(?:{"|".join(get_args(ShapeStatistic))})"'
_LONG_LISTS = re.compile(rf"[,\[](?>\s*+(?:{_STORM}|{_STATISTIC})\s*+,)++".encode())
"""The items of the two lists that may fill a body: a resampled model's storms, and the statistics
of a pulse model's fit, which may be repeated."""
_NOT_MARKS = bytes(set(range(256)) - set(b'"{}[:,'))
_REMEDY = "Send only what /docs lists, within its limits."


def check_shape(body: bytes) -> None:
    if not (encoding := json.detect_encoding(body)).startswith("utf-8"):
        body = body.decode(encoding, "replace").encode()
    text = _LONG_LISTS.sub(b",", body, count=MAX_VALUES).replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = _marks(text)
    if len(marks) > MAX_VALUES:
        raise Refusal(f"The body holds over {MAX_VALUES:,} values.", _REMEDY)
    strings = text.split(b'"', 2 * MAX_VALUES)[1::2]
    if max(map(len, strings), default=0) > MAX_STRING_BYTES:
        raise Refusal(f"A string in the body is over {MAX_STRING_BYTES:,} bytes long.", _REMEDY)
    objects = marks.translate(None, b"[,")
    # Each pass takes away the innermost objects, and so joins the fields of those around them.
    for _ in range(MAX_DEPTH + 1):
        if b":" * (MAX_FIELDS + 1) in objects:
            raise Refusal(f"An object in the body has over {MAX_FIELDS} fields.", _REMEDY)
        objects, removed = re.subn(rb"\{:*+\}", b"", objects)
        if not removed:
            return
    raise Refusal(f"The body's objects are nested over {MAX_DEPTH} deep.", _REMEDY)


def _marks(text: bytes) -> bytes:
    """The braces, opening brackets, colons and commas that are outside strings."""
    marks = np.frombuffer(text.translate(None, _NOT_MARKS), np.uint8)
    quotes = marks == ord('"')
    return bytes(marks[~(quotes | np.logical_xor.accumulate(quotes))])
