"""An id, a log line and a measurement for each request."""

import logging
import re
import secrets
import time
from dataclasses import dataclass

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hyeto.core.logs import REQUEST_ID
from hyeto.resources.operations.metrics import Metrics

_log = logging.getLogger("hyeto.requests")
_METHODS = ("GET", "HEAD", "POST", "PATCH", "DELETE", "OPTIONS")


@dataclass(eq=False)
class Tracing:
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
