from fastapi import Response

from hyeto.core.errors import Conflict
from hyeto.hydrology.runoff.storm import significant
from hyeto.resources.common.routes import RuntimeDep, json_response, work_router
from hyeto.resources.runoff.compute import RUNOFF
from hyeto.resources.runoff.parts import read_routed
from hyeto.resources.runoff.schemas import AnnualPeaks

router = work_router(RUNOFF)


@router.get("/{id}/annual-peaks", response_model=AnnualPeaks)
def read_annual_peaks(id: str, runtime: RuntimeDep) -> Response:
    """Every year of a routed simulation, in one answer."""
    with runtime.database.read() as session:
        if RUNOFF.finished(session, id).result.flood_frequency is None:
            raise Conflict(
                "This runoff comes from design storms, so it has no years.",
                "Read the floods in its result, or route a simulation_id.",
            )
        peaks = read_routed(session, id).peak_m3_per_s
    return json_response(AnnualPeaks(peak_m3_per_s=list(map(significant, peaks))))
