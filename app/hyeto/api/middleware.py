"""What every request passes before its route: tracing, HEAD, and the limits on its size."""

import logging
import re
import secrets
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile

import anyio
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hyeto.api.body_shape import check_shape
from hyeto.api.operations import Metrics
from hyeto.api.problems import problem_response
from hyeto.core.errors import Problem, Refusal, TooLarge
from hyeto.core.logs import REQUEST_ID

_log = logging.getLogger("hyeto.requests")
_METHODS = ("GET", "HEAD", "POST", "PATCH", "DELETE", "OPTIONS")


@dataclass(eq=False)
class Tracing:
    """Gives each request an id, a log line and a measurement."""

    app: ASGIApp
    metrics: Metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        given = Headers(scope=scope).get("x-request-id", "")
        request_id = (
            given if re.fullmatch(r"[\w.-]{1,64}", given, re.ASCII) else secrets.token_hex(8)
        )
        REQUEST_ID.set(request_id)
        started, status = time.perf_counter(), 500

        async def sending(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                headers = MutableHeaders(scope=message)
                headers["X-Request-Id"] = request_id
                headers["X-Content-Type-Options"] = "nosniff"
            await send(message)

        try:
            return await self.app(scope, receive, sending)
        finally:
            seconds, method = time.perf_counter() - started, scope["method"]
            route = getattr(scope.get("route"), "name", "none")
            labels = method if method in _METHODS else "other", route, status
            self.metrics.requests.labels(*labels).observe(seconds)
            fields = {"method": method, "path": scope["path"], "status": status}
            fields["seconds"] = round(seconds, 4)
            fields["key_id"] = getattr(scope.get("state", {}).get("caller"), "key_id", None)
            level = logging.DEBUG if route in ("health", "readiness") else logging.INFO
            _log.log(level, "%s %r %s", method, scope["path"], status, extra={"fields": fields})


@dataclass(eq=False)
class HeadAsGet:
    """Answers HEAD with the status and headers of GET, and stops a stream at its first piece."""

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "HEAD":
            return await self.app(scope, receive, send)

        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                await send(message)
            elif not rest.cancel_called:
                await send({"type": "http.response.body"})
                if message.get("more_body"):
                    rest.cancel()

        # The server reads the method from its own scope, and `Tracing` the route and the caller.
        as_get = {**scope, "method": "GET"}
        with anyio.CancelScope() as rest:
            await self.app(as_get, receive, sending)
        scope.update(as_get, method="HEAD")
        return None


MAX_QUERY_PARAMETERS = 1200
"""The longest list in a query is that of 1,000 stations."""
_SMALL_BODY_BYTES = 2**16
_UPLOAD = re.compile(r"/v1/gauges/[^/]+/imports|/v1/[^/]+/from-file")


@dataclass(eq=False)
class RequestLimits:
    """Refuses a long query or a large body. Uploads have their own limit, as they stay on disk.

    Bodies that are not small wait on disk for their turn, so that all those in memory are together
    within the limit for one. FastAPI's `max_body_size` is not used, because it answers in plain
    text and not with a problem document.
    """

    app: ASGIApp
    max_mb: int
    _bytes_in_memory: int = 0

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        async with AsyncExitStack() as turn:
            try:
                _check_query(scope["query_string"])
                if scope["method"] != "GET" and not _UPLOAD.fullmatch(scope["path"]):
                    receive = _replay(await self._body(Request(scope, receive), turn), receive)
            except Refusal as refusal:
                return await problem_response(Problem.from_refusal(refusal))(scope, receive, send)
            except ClientDisconnect:
                return await Response(status_code=400)(scope, receive, send)
            return await self.app(scope, receive, send)

    async def _body(self, request: Request, turn: AsyncExitStack) -> bytes:
        limit = self.max_mb * 2**20
        too_large = TooLarge(
            f"The body is over {self.max_mb} MB.", "Send files to a gauge's imports."
        )
        declared = request.headers.get("content-length", "")
        if declared.isdecimal() and int(declared) > limit:
            raise too_large
        with SpooledTemporaryFile(_SMALL_BODY_BYTES) as spool:
            async for piece in request.stream():
                if spool.tell() + len(piece) > limit:
                    raise too_large
                spool.write(piece)
            if (size := spool.tell()) > _SMALL_BODY_BYTES:
                await turn.enter_async_context(self._room_for(size, limit))
            spool.seek(0)
            body = spool.read()
        if "json" in request.headers.get("content-type", "").lower():
            check_shape(body)
        return body

    @asynccontextmanager
    async def _room_for(self, size: int, limit: int) -> AsyncIterator[None]:
        while self._bytes_in_memory + size > limit:
            await anyio.sleep(0.05)
        self._bytes_in_memory += size
        try:
            # Parsing holds the event loop, so other requests get this pause before each body.
            await anyio.sleep(0.05 * size / limit)
            yield
        finally:
            self._bytes_in_memory -= size


def _check_query(query: bytes) -> None:
    """FastAPI's work on a query grows with the square of the number of its parameters."""
    if query.count(b"&") >= MAX_QUERY_PARAMETERS:
        cause = f"The query has over {MAX_QUERY_PARAMETERS:,} parameters."
        raise Refusal(cause, "Send only those that /docs lists.")


def _replay(body: bytes, receive: Receive) -> Receive:
    unread: list[Message] = [{"type": "http.request", "body": body}]

    async def replay() -> Message:
        return unread.pop() if unread else await receive()

    return replay
