"""A limit on request bodies. Uploads have their own, as they are not held in memory."""

import re
from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hyeto.core.errors import Problem
from hyeto.resources.common.problems import problem_response

_UPLOAD = re.compile(r"/v1/gauges/[^/]+/imports")


@dataclass(eq=False)
class BodyLimit:
    app: ASGIApp
    most_mb: int

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] == "GET" or _UPLOAD.fullmatch(scope["path"]):
            return await self.app(scope, receive, send)
        declared = Headers(scope=scope).get("content-length", "")
        messages: list[Message] = []
        size, most = 0, self.most_mb * 2**20
        too_large = declared.isdecimal() and int(declared) > most
        while not too_large and (not messages or messages[-1].get("more_body")):
            messages.append(await receive())
            too_large = (size := size + len(messages[-1].get("body", b""))) > most
        if too_large:
            cause = f"The body is over {self.most_mb} MB."
            problem = Problem.saying(413, cause, "Send files to a gauge's imports.")
            return await problem_response(problem)(scope, receive, send)
        messages.reverse()

        async def replay() -> Message:
            return messages.pop() if messages else await receive()

        return await self.app(scope, replay, send)
