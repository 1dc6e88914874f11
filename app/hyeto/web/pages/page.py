"""Answering with a page, whether or not the request can be met."""

from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse
from fastapi.routing import APIRoute

from hyeto.core.errors import Problem, Refusal
from hyeto.resources.common.problems import fault_of
from hyeto.web.gallery import Gallery
from hyeto.web.templating import fill

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)


def page(request: Request, *templates: str, **values: object) -> Response:
    caller = request.state.caller
    html = fill(
        *templates,
        path=request.url.path,
        can_write=caller.role != "read",
        signed_in=caller.key_id is not None,
        gallery=Gallery(request.app.state.runtime.database),
        printed=False,
        **values,
    )
    headers = {"Content-Security-Policy": POLICY, "Cache-Control": "no-store"}
    return HTMLResponse(html, headers=headers)


class _PageRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def handle_or_explain(request: Request) -> Response:
            try:
                return await handle(request)
            except Refusal as refusal:
                problem = Problem.from_refusal(refusal)
            except RequestValidationError as error:
                problem = Problem.of(422, [fault_of(each) for each in error.errors()])
            response = page(request, "problem.html", problem=problem)
            response.status_code = problem.status
            return response

        return handle_or_explain


def page_router() -> APIRouter:
    return APIRouter(route_class=_PageRoute)
