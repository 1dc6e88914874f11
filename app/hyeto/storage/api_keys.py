"""API keys. Only a hash of each secret is stored."""

import hashlib
import secrets
from collections.abc import Sequence

from sqlalchemy import select
from sqlalchemy.orm import Session

from hyeto.core.errors import NotFound
from hyeto.core.fields import PageQuery
from hyeto.storage.database import add, find, paged
from hyeto.storage.tables import ApiKeyRow, Role, now

CACHE_SECONDS = 0.5
"""How long the API trusts what it last read of the keys."""


def digest_of(secret: str) -> str:
    """A key is 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_key(session: Session, *, name: str, role: Role) -> tuple[ApiKeyRow, str]:
    """The row, and the secret, which is not stored."""
    secret = f"hyeto_{secrets.token_urlsafe(32)}"
    return add(session, ApiKeyRow(name=name, role=role, digest=digest_of(secret))), secret


def list_keys(session: Session, query: PageQuery | None = None) -> Sequence[ApiKeyRow]:
    """Return one page of the keys, or all of them."""
    rows = select(ApiKeyRow)
    return paged(session, rows, query) if query else session.scalars(rows.order_by("id")).all()


def get_key(session: Session, key_id: str) -> ApiKeyRow:
    key = find(session, ApiKeyRow, key_id)
    if key is None:
        raise NotFound(f"There is no key {key_id!r}.", "List the keys for their ids.", field="id")
    return key


def revoke_key(session: Session, *, key_id: str) -> None:
    """The row stays, so that revoking the last key does not open the service."""
    key = get_key(session, key_id)
    key.revoked_at = key.revoked_at or now()
