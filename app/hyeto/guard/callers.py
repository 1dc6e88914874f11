"""Who holds a key."""

import time
from dataclasses import dataclass

from fastapi.concurrency import run_in_threadpool
from sqlalchemy import select

from hyeto.core.settings import Settings
from hyeto.resources.api_keys.service import CACHE_SECONDS, digest_of
from hyeto.storage.database import Database
from hyeto.storage.tables import ApiKeyRow, Role


@dataclass(frozen=True)
class Caller:
    role: Role
    key_id: str | None
    """None while no key is set."""


def read_callers(database: Database, settings: Settings) -> dict[str, Caller | None]:
    """By the digest of their keys; None for a revoked key."""
    with database.read() as session:
        callers = {
            key.digest: None if key.revoked_at else Caller(key.role, key.id)
            for key in session.scalars(select(ApiKeyRow))
        }
    if settings.admin_key:
        callers[digest_of(settings.admin_key.get_secret_value())] = Caller("admin", "settings")
    return callers


class CallerCache:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._callers: dict[str, Caller | None] = {}
        self._read_at = -CACHE_SECONDS

    async def current(self, database: Database) -> dict[str, Caller | None]:
        if (asked := time.monotonic()) - self._read_at >= CACHE_SECONDS:
            callers = await run_in_threadpool(read_callers, database, self._settings)
            if asked > self._read_at:
                self._callers, self._read_at = callers, asked
        return self._callers
