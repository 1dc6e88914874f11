"""Design storms as files."""

from datetime import datetime
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.periods import Frequency, spell_period
from hyeto.core.values import LocalTime
from hyeto.features.design_storms.job import DESIGN_STORMS
from hyeto.formats.writers.adjustments import adjustment_sheets
from hyeto.formats.writers.archive import write_zip
from hyeto.formats.writers.rain import Rain, Unit, safe_name
from hyeto.formats.writers.registry import RAIN_FORMATS
from hyeto.formats.writers.sheets import Sheet, write_csv
from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.hydrology.series import to_minute
from hyeto.jobs.exports import RainQuery, attachment, rain_file
from hyeto.jobs.keeping import File, Product, Source, result_source
from hyeto.storage import Database, Session
from hyeto.storage.kept import result_bytes

_LONG_RESULT_BYTES = 100_000

_START = datetime(2000, 1, 1)


class StormQuery(RainQuery):
    member: Annotated[int, Field(ge=0)] | None = None
    """The storm's position in `hyetographs`, counted from 0. Without it, several storms come as one
    zip file."""
    start: Annotated[LocalTime, Field(ge=datetime(1800, 1, 1), le=datetime(9000, 1, 1))] | None = (
        None
    )
    """The time at which the storm starts. The default is 2000-01-01; `swmm-inp` then counts from
    the start of the SWMM run."""


def _label(storm: Hyetograph, frequency: Frequency) -> str:
    """Such as 60min_100yr, 60min_2yrARI or 60min_12EY."""
    years = storm.return_period_years
    period = f"_{spell_period(years, frequency)}" if years else ""
    label = f"{storm.duration_minutes}min{period}"
    return label.replace("-year", "yr").replace(" ", "").replace(".", "p")


def _index(names: list[str], storms: list[Hyetograph], frequency: Frequency, unit: Unit) -> Sheet:
    header = ["member", "name", "shape", "duration_minutes", "return_period_years", "total_mm"]
    rows = [
        [number, name, s.name, s.duration_minutes, s.return_period_years, s.total_mm]
        for number, (name, s) in enumerate(zip(names, storms, strict=True))
    ]
    if frequency == "ari":
        header, rows = [*header, "frequency"], [[*row, frequency] for row in rows]
    if any(storm.pre_burst_mm is not None for storm in storms):
        header = [*header, "pre_burst_mm"]
        rows = [[*row, storm.pre_burst_mm] for row, storm in zip(rows, storms, strict=True)]
    return Sheet("index", header, rows).in_unit(unit)


def _make(database: Database, job_id: str, query: StormQuery) -> File:
    result = DESIGN_STORMS.load(database, job_id).result
    storms, stem = result.members(query.member), safe_name(query.name or "storm")[:16]

    def rain(name: str, storm: Hyetograph) -> Rain:
        start = to_minute(query.start or _START)
        pieces = [np.array(storm.depth_mm)]
        return Rain(
            name, start, result.step_minutes, pieces[0].size, pieces, dated=bool(query.start)
        )

    if len(storms) == 1:
        storm = storms[0]
        name = safe_name(query.name) if query.name else f"{stem}_{_label(storm, result.frequency)}"
        return rain_file(rain(name, storm), query)

    form = RAIN_FORMATS[query.format]
    members = [
        rain(f"{stem}_{n:03d}_{_label(storm, result.frequency)}", storm)
        for n, storm in enumerate(storms)
    ]
    files, names = form.write_all(members, query.unit, stem), [member.name for member in members]
    files["index.csv"] = iter([write_csv(_index(names, storms, result.frequency, query.unit))])
    for sheet in adjustment_sheets(result.adjustments):
        files[f"{sheet.name}.csv"] = iter([write_csv(sheet)])
    return attachment(write_zip(files), f"{stem}.zip", "application/zip")


def _source(session: Session, job_id: str, _: StormQuery) -> Source:
    return result_source(session, DESIGN_STORMS, job_id)


def _is_large(session: Session, job_id: str, query: StormQuery) -> bool:
    return query.member is None and result_bytes(session, job_id) > _LONG_RESULT_BYTES


STORM_EXPORT = Product("storm export", StormQuery, _source, _make, _is_large)
