"""What each POST with an Idempotency-Key made, so that sending it again is safe."""

from collections.abc import Callable
from datetime import timedelta

from sqlalchemy import delete
from sqlalchemy.orm import Session

from hyeto.core.errors import Refusal
from hyeto.storage.tables import IdempotencyRow, now

_KEPT = timedelta(days=7)


def create_once(
    session: Session, key_digest: str, request_digest: str, create: Callable[[Session], str]
) -> str:
    """Return the id of what `create` made: now, or when this key was first sent."""
    if (earlier := session.get(IdempotencyRow, key_digest)) is None:
        earlier = IdempotencyRow(
            digest=key_digest, request_digest=request_digest, made_id=create(session)
        )
        session.add(earlier)
    elif earlier.request_digest != request_digest:
        cause = "This Idempotency-Key was used for a different request."
        raise Refusal(cause, "Use a new key for each new request.", field="Idempotency-Key")
    return earlier.made_id


def forget_old_keys(session: Session) -> None:
    session.execute(delete(IdempotencyRow).where(IdempotencyRow.created_at < now() - _KEPT))
