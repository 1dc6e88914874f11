"""Answering with stored data as JSON: quickly if it was read before, and in bounded memory."""

import asyncio
import hashlib
from collections.abc import AsyncIterator, Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, TypeVar

from fastapi import Response
from fastapi.responses import StreamingResponse
from pydantic import BaseModel
from starlette.datastructures import Headers
from starlette.types import Receive, Scope, Send

from hyeto.api.compression import accepts_gzip
from hyeto.api.documents import SMALL_BYTES, Document, Draft, KeptDocuments
from hyeto.storage import Database, NoAnswer, Session
from hyeto.storage.glances import Glance, Seen
from hyeto.storage.sizes import Bulky, allow

Done = TypeVar("Done")

TAGGED: dict[int | str, dict[str, Any]] = {
    304: {"description": "The answer is still the one that If-None-Match names."}
}
"""The further responses of a route that returns a `Reading`."""

_JSON = "application/json"
_PIECE_BYTES = 2**16
_PATIENCE_SECONDS = 15
_RECONNECT_BYTES = 2**21
"""A connection to Postgres keeps a buffer as large as the largest row that it has read, so it is
closed after a larger document than this."""

# More threads would only contend for the interpreter. Each kind of work has its own, so that
# quick work never waits behind slow work.
_small = ThreadPoolExecutor(4, "documents")
_bulky = ThreadPoolExecutor(1, "bulky-documents")


async def _promptly(work: Future[Done]) -> Done:
    """If the database hangs, those who wait for a thread must not each wait their turn to fail."""
    try:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            return await asyncio.wrap_future(work)
    except TimeoutError:
        raise NoAnswer(f"It gave no answer within {_PATIENCE_SECONDS} seconds.") from None


async def glance_at(database: Database, glance: Glance) -> Seen:
    return await _promptly(database.glancer.ask(glance))


def _digest(seen: Seen) -> bytes:
    return hashlib.sha256(repr([tuple(row) for row in seen]).encode()).digest()


class Reading(Response):
    """An answer that is read from the database as it is sent, with an ETag.

    `build` makes the document from one snapshot, or raises a refusal. It must write nothing, as it
    is begun again, with no other bulky work beside it, if it tells `storage.sizes.expect` of more
    than a small document.

    `stamp` selects what changes whenever the document does, from rows that the caller may see. It
    is asked on every request, and while it is unchanged the document is not built again.
    """

    def __init__(
        self,
        build: Callable[[Session], BaseModel | Draft],
        stamp: Glance | None = None,
        status: int = 200,
    ) -> None:
        self._build, self._stamp = build, stamp
        self.status_code, self.background, self.raw_headers = status, None, []

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        state, reads = scope["app"].state, scope["method"] in ("GET", "HEAD")
        url = f"{scope['path']}?{scope['query_string'].decode('latin-1')}" if reads else None
        document = await self._document(state.runtime.database, state.documents, url)
        asked, headers = Headers(scope=scope), dict(document.headers)
        if reads:
            headers |= {"ETag": document.etag, "Cache-Control": "private, no-cache"}
        known = asked.get("if-none-match", "") if reads else ""
        if known == "*" or document.etag.removeprefix("W/") in known:
            response = Response(None, 304, headers | {"Vary": "Accept-Encoding"})
        elif document.file:
            headers["Content-Length"] = str(document.size)
            response = StreamingResponse(_pieces(document), self.status_code, headers, _JSON)
        elif document.gzipped and accepts_gzip(asked):
            headers |= {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
            response = Response(document.gzipped, self.status_code, headers, _JSON)
        else:
            response = Response(document.body, self.status_code, headers, _JSON)
        await response(scope, receive, send)

    async def _document(self, database: Database, kept: KeptDocuments, url: str | None) -> Document:
        if url and self._stamp:
            stamp = _digest(await glance_at(database, self._stamp))
            if document := kept.get(url, stamp):
                return document

        def write(allowance: int | None) -> Document:
            with database.snapshot() as session:
                if allowance:
                    allow(session, allowance)
                if not (url and self._stamp):
                    return self._written(session)
                # The rows may have changed since the glance, or another request came first.
                stamp = _digest(self._stamp.within(session))
                if (document := kept.get(url, stamp)) is None:
                    kept.put(url, stamp, document := self._written(session))
                return document

        try:
            return await _promptly(_small.submit(copy_context().run, write, SMALL_BYTES))
        except Bulky:
            pass
        return await asyncio.wrap_future(_bulky.submit(copy_context().run, write, None))

    def _written(self, session: Session) -> Document:
        built = self._build(session)
        document = Document(built if isinstance(built, Draft) else Draft.of(built))
        if document.size > _RECONNECT_BYTES:
            session.invalidate()
        return document


async def _pieces(document: Document) -> AsyncIterator[bytes]:
    """Callers share the file. Only the event loop reads it, so none can move another's place."""
    assert document.file
    for place in range(0, document.size, _PIECE_BYTES):
        document.file.seek(place)
        yield document.file.read(_PIECE_BYTES)
        await asyncio.sleep(0)
