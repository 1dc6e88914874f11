"""Answering a request that ended in an unexpected error."""

import logging
from contextlib import suppress
from dataclasses import dataclass

from fastapi import Request, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hyeto.api.auth import Caller
from hyeto.api.pages import page
from hyeto.api.problems import problem_response
from hyeto.core.errors import Problem
from hyeto.core.logs import REQUEST_ID

_log = logging.getLogger(__name__)


@dataclass(eq=False)
class Crashes:
    """Logs the traceback, and answers 500 with the id by which it can be found.

    Starlette's own handler lies outside all middleware, so its answers lack their headers.
    """

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        started = False

        async def sending(message: Message) -> None:
            nonlocal started
            started = True
            await send(message)

        try:
            return await self.app(scope, receive, sending)
        except Exception as error:
            _log.exception("Request %s failed.", REQUEST_ID.get())
            # The server breaks off an answer that is left unfinished, so it cannot pass as whole.
            if not started:
                await _explanation(Request(scope), error)(scope, receive, send)


def _explanation(request: Request, error: Exception) -> Response:
    cause = f"An unexpected {type(error).__name__} ended the request."
    remedy = f"Report it with the request id {REQUEST_ID.get()}, which is in the service's log."
    problem = Problem.saying(500, cause, remedy)
    wants_page = "text/html" in request.headers.get("accept", "")
    if wants_page and not request.scope["path"].startswith("/v1"):
        # The error may have come before the caller was known, or from the pages' frame itself.
        request.state.caller = getattr(request.state, "caller", Caller("read", None))
        with suppress(Exception):
            response = page(request, "problem.html", problem=problem)
            response.status_code = problem.status
            return response
    return problem_response(problem)
