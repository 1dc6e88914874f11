"""Waiting for a file that a worker makes, and answering with it."""

import asyncio
import time
from functools import partial

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from hyeto.core.errors import Busy
from hyeto.jobs.keeping import Kept, Order, Pending, Product, Query, fetch
from hyeto.jobs.runtime import Runtime

PATIENCE_SECONDS = 300
NOT_MODIFIED = {"description": "The file is still the one that If-None-Match names."}


class NoWorker(Busy):
    status = 503


async def kept_file(
    runtime: Runtime,
    product: Product[Query],
    id: str,
    query: Query,
    patience: float | None = None,
    upload: bytes | None = None,
) -> Kept:
    """Wait for as long as a worker is making the file, or `patience` seconds if none is.

    No thread or connection is held between the looks.
    """
    started = heard_at = time.monotonic()
    last, patience = Pending(), patience or PATIENCE_SECONDS
    look = partial(fetch, runtime, product, id, query, upload=upload)
    found = await run_in_threadpool(look, retry=True)
    while isinstance(found, Pending):
        if found != last:
            last, heard_at = found, time.monotonic()
        if time.monotonic() - heard_at > patience:
            raise NoWorker(
                f"No worker was free for this in {patience:g} seconds.",
                "Ask again later. If that lasts, see that workers run on both queues, or add more.",
            )
        await asyncio.sleep(min(0.01 + (time.monotonic() - started) / 10, 1))
        found = await run_in_threadpool(look, retry=False)
    return found


async def kept_bytes(
    runtime: Runtime, product: Product[Query], id: str, query: Query, upload: bytes | None = None
) -> bytes:
    file = await kept_file(runtime, product, id, query, upload=upload)
    return await run_in_threadpool(b"".join, file.pieces(runtime.database))


async def kept_response(
    request: Request, product: Product[Query], id: str, query: Query
) -> Response:
    runtime: Runtime = request.app.state.runtime

    def file_id() -> str:
        with runtime.database.read() as session:
            return Order.of(session, product, id, query).file_id

    known = request.headers.get("if-none-match")
    if known and (current := await run_in_threadpool(file_id)) in known:
        return Response(None, 304, _validators(current))
    file = await kept_file(runtime, product, id, query)
    stored = file.stored
    headers = stored.headers | _validators(file.id) | {"Content-Length": str(stored.size)}
    if file.is_one_piece:
        return Response(file.first_piece, 200, headers, stored.media_type)
    return StreamingResponse(file.pieces(runtime.database), 200, headers, stored.media_type)


def _validators(file_id: str) -> dict[str, str]:
    return {"ETag": f'"{file_id}"', "Cache-Control": "private, no-cache"}
