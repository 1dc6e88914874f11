"""The route that exports design storms."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from hyeto.api.downloads import DOWNLOAD
from hyeto.api.kept import kept_response
from hyeto.features.design_storms.export import STORM_EXPORT, StormQuery

router = APIRouter()


@router.get("/{id}/export", **DOWNLOAD)
async def export_design_storms(
    id: str, query: Annotated[StormQuery, Query()], request: Request
) -> Response:
    """Download one storm as a file, or several as a zip file."""
    return await kept_response(request, STORM_EXPORT, id, query)
