from typing import Annotated

from fastapi import Query

from hyeto.resources.common.downloads import add_sheet_export
from hyeto.resources.common.routes import RuntimeDep, work_router
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.ddf_tables.export import table_sheets
from hyeto.resources.ddf_tables.schemas import Depth, DepthQuery

router = work_router(DDF_TABLES)
add_sheet_export(router, DDF_TABLES, table_sheets)


@router.get("/{id}/depth")
def read_depth(id: str, query: Annotated[DepthQuery, Query()], runtime: RuntimeDep) -> Depth:
    """The depth at any duration and return period within the table."""
    table = DDF_TABLES.load(runtime.database, id).result
    cell = query.duration_minutes, query.return_period_years
    depth_mm = table.depth_at(*cell)
    return Depth(
        **dict(query),
        depth_mm=depth_mm,
        intensity_mm_per_hour=depth_mm * 60 / query.duration_minutes,
        lower_mm=table.read(table.lower_mm, *cell) if table.lower_mm else None,
        upper_mm=table.read(table.upper_mm, *cell) if table.upper_mm else None,
        interval=table.interval,
    )
