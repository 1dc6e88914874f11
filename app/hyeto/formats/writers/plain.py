"""Hyeto's own layout, as CSV or Parquet: the columns time and depth_mm, or depth_in."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from hyeto.formats.writers.rain import Rain, Unit, in_pieces
from hyeto.hydrology.series import Series


def write_csv(rain: Rain, unit: Unit) -> Iterator[bytes]:
    yield f"time,depth_{unit}\n".encode()
    for frame in rain.frames(unit):
        yield frame.write_csv(
            include_header=False, datetime_format="%Y-%m-%dT%H:%M", float_scientific=False
        ).encode()


def write_plain(series: Series) -> bytes:
    return b"".join(write_csv(Rain.of(series), "mm"))


def write_parquet(rain: Rain, unit: Unit) -> Iterator[bytes]:
    """Write a Parquet file. It ends with an index of its parts, so it is assembled on disk."""
    with TemporaryDirectory() as name:
        folder, parts = Path(name), []
        for number, frame in enumerate(rain.frames(unit)):
            parts.append(folder / f"{number}.parquet")
            frame.rename({"depth": f"depth_{unit}"}).write_parquet(parts[-1], compression="lz4")
        pl.scan_parquet(parts, glob=False).sink_parquet(folder / "whole")
        with (folder / "whole").open("rb") as file:
            yield from in_pieces(file)
