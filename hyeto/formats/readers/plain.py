"""Hyeto's own layout: a CSV file with the columns time and depth_mm."""

import numpy as np
import polars as pl

from hyeto.formats.readers.assemble import Rows, refuse_line
from hyeto.hydrology.values import Refusal

_HEADER = "time,depth_mm"
_TIME_FORMATS = {10: "%Y-%m-%d", 16: "%Y-%m-%dT%H:%M", 19: "%Y-%m-%dT%H:%M:%S"}


def read_plain(content: bytes) -> Rows:
    header = content[:200].decode("utf-8-sig", "replace").partition("\n")[0].strip()
    if header.replace('"', "").replace(" ", "").lower() != _HEADER:
        raise Refusal(f"Line 1 is {header[:60]!r}, not a header.", f"Begin with {_HEADER}.")
    table = pl.read_csv(
        content,
        has_header=False,
        skip_lines=1,
        schema=dict.fromkeys(["time", "depth", "extra"], pl.String),
        quote_char=None,
        truncate_ragged_lines=True,
        missing_columns="insert",
        encoding="utf8-lossy",
        raise_if_empty=False,
    )
    table = table.with_columns(pl.all().str.strip_chars(' "\r').replace("", None))
    table = table.with_row_index("line", 2).filter(
        pl.any_horizontal(pl.exclude("line").is_not_null())
    )
    if table.is_empty():
        raise Refusal("The file has no rows.", "Add a row for each step after the header.")
    spelling = _TIME_FORMATS.get(len(table["time"][0] or ""), _TIME_FORMATS[19])
    if " " in (table["time"][0] or ""):
        spelling = spelling.replace("T", " ")
    table = table.with_columns(
        stamp=pl.col("time").str.to_datetime(spelling, time_unit="ms", strict=False, cache=False),
        value=pl.col("depth").cast(pl.Float64, strict=False),
    )
    for faulty, cause, remedy in (
        (pl.col("stamp").is_null(), "{time!r} is not a time", "Write it as 2001-12-31T23:00."),
        (pl.col("extra").is_not_null(), "there are over two fields", "Use a decimal point."),
        (
            pl.col("depth").is_not_null() & pl.col("value").is_null(),
            "{depth!r} is not a depth",
            "Write a number, or leave it empty if it is missing.",
        ),
    ):
        for row in table.filter(faulty).head(1).to_dicts():
            refuse_line(row["line"], cause.format(**row), remedy)
    return Rows(
        format="plain",
        seconds=table["stamp"].to_numpy().view(np.int64) // 1000,
        values=table["value"].to_numpy(),
        lines=table["line"].to_numpy(),
    )
