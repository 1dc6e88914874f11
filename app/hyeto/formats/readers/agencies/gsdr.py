"""The Global Sub-Daily Rainfall dataset: a header of facts, then a value on each line."""

import re

import numpy as np
import polars as pl

from hyeto.core.errors import Refusal
from hyeto.formats.readers.files.text import Text
from hyeto.formats.readers.reading import Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.tables.numbers import read_numbers
from hyeto.formats.readers.tables.times import read_times
from hyeto.formats.readers.vocabulary import unit_in
from hyeto.formats.readers.zones import offset_minutes

_REMEDY = "Download the file again."


def _facts(text: Text) -> dict[str, tuple[int, str]]:
    """By name, each with the number of its line."""
    parts = [line.partition(":") for line in text.head[:40]]
    return {
        key.strip().lower(): (n, value.strip())
        for n, (key, colon, value) in enumerate(parts, 1)
        if colon
    }


def recognises(text: Text) -> bool:
    return {"start datetime", "end datetime", "new timestep", "new units"} <= _facts(text).keys()


def read(text: Text, report: Report) -> Rows:
    numbered = _facts(text)
    facts, header = {key: value for key, (_, value) in numbered.items()}, max(numbered.values())[0]
    first, last = read_times(
        pl.Series([facts["start datetime"], facts["end datetime"]]), report
    ).seconds
    step = re.fullmatch(r"([1-9]\d?) ?(hr|min)\w*", facts["new timestep"])
    if first is None or last is None or not step:
        raise Refusal("The header's start, end or time step cannot be read.", _REMEDY)
    minutes = int(step[1]) * (60 if step[2] == "hr" else 1)
    lines = pl.Series([text.content.decode()]).str.split("\n").explode().str.strip_chars()
    frame = (
        lines.to_frame("cell").with_row_index("line", 1).slice(header).filter(pl.col("cell") != "")
    )
    if frame.height != (expected := (last - first) // (60 * minutes) + 1) or frame.is_empty():
        raise Refusal(
            f"The header's dates call for {expected:,} values, and the file has {frame.height:,}.",
            _REMEDY,
        )
    numbers = frame["line"].cast(pl.Int64).to_numpy()
    cells = frame["cell"].replace(facts.get("no data value", "-999"), None)
    return Rows(
        first + 60 * minutes * np.arange(frame.height),
        read_numbers(cells, numbers, report).values,
        numbers,
        unit=unit_in(facts["new units"]),
        step_minutes=minutes,
        utc_offset_minutes=offset_minutes(facts.get("time zone", "")),
    )
