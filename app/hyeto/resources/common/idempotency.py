"""Making a retried POST safe."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated

from fastapi import Depends, Header, Request
from pydantic import BaseModel
from sqlalchemy import delete
from sqlalchemy.exc import IntegrityError
from sqlalchemy.orm import Session

from hyeto.core.errors import Refusal
from hyeto.storage.database import Database
from hyeto.storage.tables import IdempotencyRow, now

_KEPT = timedelta(days=7)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@dataclass(frozen=True)
class Idempotency:
    key: str | None
    caller: str | None
    path: str

    def create(self, database: Database, request: BaseModel, make: Callable[[Session], str]) -> str:
        """The id of what `make` made: now, or when this key was first sent."""
        try:
            return self._create(database, request, make)
        except IntegrityError:
            # The same key came twice at once, and the other request's commit came first.
            return self._create(database, request, make)

    def _create(
        self, database: Database, request: BaseModel, make: Callable[[Session], str]
    ) -> str:
        with database.write() as session:
            if not self.key:
                return make(session)
            digest = _digest(self.caller, self.key)
            asked = _digest(self.path, request.model_dump_json(exclude_defaults=True))
            earlier = session.get(IdempotencyRow, digest)
            if earlier is None:
                earlier = IdempotencyRow(digest=digest, request_digest=asked, made_id=make(session))
                session.add(earlier)
            elif earlier.request_digest != asked:
                raise Refusal(
                    "This Idempotency-Key was used for a different request.",
                    "Use a new key for each new request.",
                    field="Idempotency-Key",
                )
            return earlier.made_id


async def _idempotency(
    request: Request,
    idempotency_key: Annotated[
        str,
        Header(max_length=255, description="The same key, for a week, gives the same resource."),
    ] = "",
) -> Idempotency:
    return Idempotency(idempotency_key, request.state.caller.key_id, request.url.path)


Once = Annotated[Idempotency, Depends(_idempotency)]


def forget_old_keys(session: Session) -> None:
    session.execute(delete(IdempotencyRow).where(IdempotencyRow.created_at < now() - _KEPT))
