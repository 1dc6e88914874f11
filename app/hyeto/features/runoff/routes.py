"""The annual peaks of a routed simulation or record."""

from typing import Any

from fastapi import APIRouter, Response

from hyeto.api.job_routes import part_of
from hyeto.api.reading import TAGGED
from hyeto.core.errors import Conflict
from hyeto.features.runoff import parts
from hyeto.features.runoff.job import RUNOFF
from hyeto.features.runoff.schemas import AnnualPeaks
from hyeto.hydrology.runoff.floods import RunoffResult
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Session
from hyeto.storage.sizes import expect

router = APIRouter()


@router.get("/{id}/annual-peaks", response_model=AnnualPeaks, responses=TAGGED)
async def read_annual_peaks(id: str) -> Response:
    """Return the peak flow of every year of a routed simulation or record, in one response."""

    def build(session: Session, runoff: FinishedJob[Any, RunoffResult]) -> AnnualPeaks:
        if runoff.result.flood_frequency is None:
            raise Conflict(
                "This runoff comes from design storms, so it has no years.",
                "Read the floods in its result, or route a simulation_id or a gauge_id.",
            )
        expect(session)
        return parts.read_annual_peaks(session, id, runoff.result)

    return part_of(RUNOFF, id, build)
