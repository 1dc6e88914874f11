"""Reading between a table's cells."""

from typing import Annotated

from fastapi import APIRouter, Query

from hyeto.api.dependencies import RuntimeDep
from hyeto.features.ddf_tables.job import DDF_TABLES
from hyeto.features.ddf_tables.schemas import DepthQuery, DesignDepth

router = APIRouter()


@router.get("/{id}/depth")
def read_depth(id: str, query: Annotated[DepthQuery, Query()], runtime: RuntimeDep) -> DesignDepth:
    """The depth at any duration and return period within the table."""
    table = DDF_TABLES.load(runtime.database, id).result
    cell = query.duration_minutes, query.return_period_years
    depth_mm = table.depth_at(*cell)
    return DesignDepth(
        **dict(query),
        depth_mm=depth_mm,
        intensity_mm_per_hour=depth_mm * 60 / query.duration_minutes,
        lower_mm=table.read(table.lower_mm, *cell) if table.lower_mm else None,
        upper_mm=table.read(table.upper_mm, *cell) if table.upper_mm else None,
        interval=table.interval,
    )
