"""Answering with an export."""

from collections.abc import AsyncIterator
from typing import Annotated, Any, TypeVar

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import StreamingResponse

from hyeto.api.job_routes import described
from hyeto.api.kept import NOT_MODIFIED, kept_response
from hyeto.api.turns import Turns
from hyeto.jobs.exports import SeriesExportQuery, SheetQuery, Sheets, sheet_product
from hyeto.jobs.keeping import Product
from hyeto.jobs.resource import AnyResource

SeriesQueryT = TypeVar("SeriesQueryT", bound=SeriesExportQuery)

_streams = Turns("streams")
_FILE = {"description": "The file.", "content": {"*/*": {"schema": {"format": "binary"}}}}
DOWNLOAD: dict[str, Any] = {
    "responses": {200: _FILE, 304: NOT_MODIFIED},
    "response_class": Response,
}
"""The arguments of a route that answers with a file."""


async def series_response(
    request: Request, product: Product[SeriesQueryT], id: str, query: SeriesQueryT
) -> Response:
    """Stream a series as text, which may run to gigabytes. A worker makes any other format."""
    if not query.is_streamed:
        return await kept_response(request, product, id, query)
    file = await _streams.do(product.make, request.app.state.runtime.database, id, query)
    pieces = iter(file.pieces)

    async def from_piece(piece: bytes | None) -> AsyncIterator[bytes]:
        while piece is not None:
            yield piece
            piece = await _streams.do(next, pieces, None)

    # The first piece is made before the answer begins, so that an early fault gets its status.
    body = from_piece(await _streams.do(next, pieces, None))
    return StreamingResponse(body, 200, file.headers, file.media_type)


def add_sheet_export(router: APIRouter, resource: AnyResource, sheets: Sheets) -> None:
    product = sheet_product(resource, sheets)

    @router.get("/{id}/export", **described("export", resource), **DOWNLOAD)
    async def export(id: str, query: Annotated[SheetQuery, Query()], request: Request) -> Response:
        """A CSV file holds one sheet of the workbook."""
        return await kept_response(request, product, id, query)
