"""A gauge's record as a file."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.fields import RecordVersion
from hyeto.features.gauges.service import is_long, record_source
from hyeto.formats.writers.rain import Rain, safe_name
from hyeto.formats.writers.registry import RAIN_FORMATS
from hyeto.hydrology.arrays import FloatArray, ceil_div
from hyeto.hydrology.series import month_start
from hyeto.jobs.exports import SeriesExportQuery, rain_file
from hyeto.jobs.keeping import File, Product
from hyeto.storage import Database
from hyeto.storage.gauges import get_gauge, get_record
from hyeto.storage.series_store import load_series


class RecordExportQuery(SeriesExportQuery):
    record_version: RecordVersion = None
    missing: Literal["keep", "dry"] = "keep"
    """How missing steps are written. SWMM cannot mark a step as missing, so a record with gaps can
    be exported to SWMM only with `dry`."""


def _make(database: Database, gauge_id: str, query: RecordExportQuery) -> File:
    with database.read() as session:
        name = safe_name(query.name or get_gauge(session, gauge_id).name)
        record = get_record(session, gauge_id, query.record_version)
    years = np.array([query.first_year or 1, (query.last_year or 9999) + 1])
    edges = ceil_div(month_start(12 * (years - 1970)) - record.start_minute, record.step_minutes)
    first, stop = edges.clip(0, record.steps).tolist()

    def pieces() -> Iterator[FloatArray]:
        for start in range(first, stop, query.piece_steps):
            with database.read() as session:
                depth_mm = load_series(
                    session, record, start, min(start + query.piece_steps, stop)
                ).depth_mm
            yield np.nan_to_num(depth_mm) if query.missing == "dry" else depth_mm

    unmarked = record.missing_steps and not RAIN_FORMATS[query.format].marks_missing
    if unmarked and (missing := sum(int(np.isnan(piece).sum()) for piece in pieces())):
        raise Refusal(
            f"{missing:,} steps are missing, and SWMM would take them for dry.",
            "Choose complete years with first_year and last_year, or accept it with missing=dry.",
            field="missing",
        )
    start_minute = record.start_minute + first * record.step_minutes
    return rain_file(Rain(name, start_minute, record.step_minutes, stop - first, pieces()), query)


RECORD_EXPORT = Product("record export", RecordExportQuery, record_source, _make, is_long)
