"""The route that answers with a plot of any kind of result."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from hyeto.api.job_routes import described
from hyeto.api.kept import NOT_MODIFIED, kept_response
from hyeto.feature import Plots
from hyeto.jobs.resource import AnyResource
from hyeto.web.figures.files import plot_product
from hyeto.web.figures.render import MEDIA_TYPES

_CONTENT = {media_type: {"schema": {"format": "binary"}} for media_type in MEDIA_TYPES.values()}
_RESPONSES = {200: {"description": "The plot.", "content": _CONTENT}, 304: NOT_MODIFIED}
IMAGE: dict[str, Any] = {"responses": _RESPONSES, "response_class": Response}
"""The arguments of a route that answers with a plot."""


def add_plot_route(router: APIRouter, resource: AnyResource, plots: Plots) -> None:
    product = plot_product(resource, plots)

    @router.get("/{id}/plot", **described("plot", resource), **IMAGE)
    async def plot(
        id: str,
        query: Annotated[plots.query_type, Query()],  # type: ignore[name-defined]
        request: Request,
    ) -> Response:
        """Draw a plot of the result. The default `view` is the first that this result has."""
        return await kept_response(request, product, id, query)
