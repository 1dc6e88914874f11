"""Parsing the text of a JSON column."""

import json
from functools import lru_cache
from typing import Any

_LONG_TEXT = 2**20


def parse_json(text: str | bytes) -> Any:
    """In a long text, equal numbers share one float, which saves up to 3/4 of their memory."""
    return json.loads(text, parse_float=lru_cache(2**14)(float) if len(text) > _LONG_TEXT else None)
