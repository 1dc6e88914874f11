"""Compressing answers with gzip, for callers who accept it."""

import re

from starlette.datastructures import Headers
from starlette.middleware.gzip import (
    DEFAULT_EXCLUDED_CONTENT_TYPES,
    GZipResponder,
    IdentityResponder,
)
from starlette.types import ASGIApp, Receive, Scope, Send

MIN_COMPRESSED_BYTES = 1000

_ALREADY_COMPRESSED = (
    *DEFAULT_EXCLUDED_CONTENT_TYPES,
    "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
)
_IN_A_THREAD_BYTES = 2**15
"""A piece of this size takes about half a millisecond, which is as long as others should wait."""


def accepts_gzip(headers: Headers) -> bool:
    """A weight of zero refuses a coding, and `*` stands for those that are not named."""
    accepted = {}
    for entry in headers.get("accept-encoding", "").lower().split(","):
        coding, _, weight = entry.partition(";")
        accepted[coding.strip()] = not re.fullmatch(r"\s*q=0(\.0*)?\s*", weight)
    return accepted.get("gzip", accepted.get("*", False))


class Compression:
    """Starlette's own middleware is not used, because it compresses for `gzip;q=0` too."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        responder = self._app
        if scope["type"] == "http" and accepts_gzip(Headers(scope=scope)):
            responder = GZipResponder(
                self._app,
                MIN_COMPRESSED_BYTES,
                compresslevel=1,
                thread_minimum_size=_IN_A_THREAD_BYTES,
                exclude_content_types=_ALREADY_COMPRESSED,
            )
        elif scope["type"] == "http":
            responder = IdentityResponder(
                self._app, MIN_COMPRESSED_BYTES, exclude_content_types=_ALREADY_COMPRESSED
            )
        await responder(scope, receive, send)
