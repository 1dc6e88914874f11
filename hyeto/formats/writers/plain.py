"""Hyeto's own layout: a CSV file with the columns time and depth_mm."""

import numpy as np
import polars as pl

from hyeto.hydrology.series import Series


def write_plain(series: Series) -> bytes:
    minutes = series.minute_of(np.arange(series.depth_mm.size))
    table = pl.DataFrame(
        {"time": (minutes * 60_000).astype("M8[ms]"), "depth_mm": series.depth_mm.round(3)},
        nan_to_null=True,
    )
    return table.write_csv(datetime_format="%Y-%m-%dT%H:%M").encode()
