"""What a route can ask FastAPI for."""

import hashlib
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, Request
from pydantic import BaseModel

from hyeto.jobs.runtime import Runtime
from hyeto.storage import Database, IntegrityError, Session
from hyeto.storage.idempotency import create_once
from hyeto.web.site import Site

MAX_WAIT_SECONDS = 300


@dataclass(frozen=True)
class Idempotency:
    """A request's Idempotency-Key, which makes it safe to send a POST again."""

    key: str
    caller: str | None
    path: str

    def create(self, database: Database, request: BaseModel, make: Callable[[Session], str]) -> str:
        """Return the id of what `make` made: now, or when this key was first sent."""

        def attempt() -> str:
            with database.write() as session:
                if not self.key:
                    return make(session)
                asked = _digest(self.path, request.model_dump_json(exclude_defaults=True))
                return create_once(session, _digest(self.caller, self.key), asked, make)

        # If the same key comes twice at once, one request loses the race and must look again.
        with suppress(IntegrityError):
            return attempt()
        return attempt()


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


async def _idempotency(
    request: Request,
    idempotency_key: Annotated[
        str,
        Header(max_length=255, description="The same key, for a week, gives the same resource."),
    ] = "",
) -> Idempotency:
    return Idempotency(idempotency_key, request.state.caller.key_id, request.url.path)


async def _wait_seconds(
    prefer: Annotated[
        str, Header(description="`wait=SECONDS` holds the answer until the work ends.")
    ] = "",
) -> float:
    match = re.search(r"\bwait\s*=\s*\"?(\d+(?:\.\d+)?)", prefer, re.IGNORECASE)
    return min(float(match[1]), MAX_WAIT_SECONDS) if match else 0


def _from_app(name: str) -> object:
    async def read(request: Request) -> object:
        return getattr(request.app.state, name)

    return Depends(read)


RuntimeDep = Annotated[Runtime, _from_app("runtime")]
SiteDep = Annotated[Site, _from_app("site")]
WaitDep = Annotated[float, Depends(_wait_seconds)]
IdempotencyDep = Annotated[Idempotency, Depends(_idempotency)]
