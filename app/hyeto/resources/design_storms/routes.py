from datetime import datetime
from typing import Annotated

import numpy as np
from fastapi import Query, Response
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import LocalTime
from hyeto.formats.writers.archive import write_zip
from hyeto.formats.writers.rain import Rain, Unit, safe_name
from hyeto.formats.writers.registry import RAIN_FORMATS
from hyeto.formats.writers.sheets import Sheet, write_csv
from hyeto.hydrology.design_storms.hyetograph import Hyetograph
from hyeto.hydrology.series import to_minute
from hyeto.resources.common.downloads import DOWNLOAD, RainQuery, download, rain_download
from hyeto.resources.common.routes import RuntimeDep, work_router
from hyeto.resources.design_storms.compute import DESIGN_STORMS

router = work_router(DESIGN_STORMS)

_START = datetime(2000, 1, 1)


class StormQuery(RainQuery):
    member: Annotated[int, Field(ge=0)] | None = None
    """A position in `hyetographs`, from 0. Without it, several storms come as one zip."""
    start: Annotated[LocalTime, Field(ge=datetime(1800, 1, 1), le=datetime(9000, 1, 1))] | None = (
        None
    )
    """By default 2000-01-01; `swmm-inp` then counts from the start of the SWMM run."""


def _label(storm: Hyetograph) -> str:
    period = f"_{storm.return_period_years:g}yr" if storm.return_period_years else ""
    return f"{storm.duration_minutes}min{period}".replace(".", "p")


def _index(names: list[str], storms: list[Hyetograph], unit: Unit) -> Sheet:
    header = ["member", "name", "shape", "duration_minutes", "return_period_years", "total_mm"]
    rows = [
        [number, name, s.name, s.duration_minutes, s.return_period_years, s.total_mm]
        for number, (name, s) in enumerate(zip(names, storms, strict=True))
    ]
    return Sheet("index", header, rows).in_unit(unit)


@router.get("/{id}/export", responses=DOWNLOAD, response_class=Response)
def export_design_storms(
    id: str, query: Annotated[StormQuery, Query()], runtime: RuntimeDep
) -> Response:
    result = DESIGN_STORMS.load(runtime.database, id).result
    storms, stem = result.hyetographs, safe_name(query.name or "storm")[:16]

    def rain(name: str, storm: Hyetograph) -> Rain:
        start = to_minute(query.start or _START)
        pieces = [np.array(storm.depth_mm)]
        return Rain(
            name, start, result.step_minutes, pieces[0].size, pieces, dated=bool(query.start)
        )

    if query.member is not None and query.member >= len(storms):
        cause = f"There is no member {query.member}."
        raise Refusal(cause, f"Use 0 to {len(storms) - 1}.", field="member")
    if query.member is not None or len(storms) == 1:
        storm = storms[query.member or 0]
        name = safe_name(query.name) if query.name else f"{stem}_{_label(storm)}"
        return rain_download(rain(name, storm), query)

    form = RAIN_FORMATS[query.format]
    members = [rain(f"{stem}_{n:03d}_{_label(storm)}", storm) for n, storm in enumerate(storms)]
    files, names = form.write_all(members, query.unit, stem), [member.name for member in members]
    files["index.csv"] = iter([write_csv(_index(names, storms, query.unit))])
    return download(write_zip(files), f"{stem}.zip", "application/zip")
