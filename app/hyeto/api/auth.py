"""Who may do what. Every path needs a key, unless it is named here."""

import asyncio
import time
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from ipaddress import ip_address
from urllib.parse import urlsplit

from fastapi import Request, Response
from starlette.types import ASGIApp, Receive, Scope, Send

from hyeto.api import sign_in
from hyeto.api.problems import outage_response, problem_response
from hyeto.core.errors import Problem, Refusal
from hyeto.core.logs import KEY_ID
from hyeto.core.settings import Settings
from hyeto.storage import OUTAGES, Database
from hyeto.storage.api_keys import CACHE_SECONDS, digest_of, list_keys
from hyeto.storage.tables import Role

OPEN_PATHS = ("/healthz", "/readyz")

_ROLES: list[Role] = ["read", "write", "admin"]
_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_MAKE_A_KEY = "Make one with `hyeto keys create NAME --role admin`, or set HYETO_ADMIN_KEY."


@dataclass(frozen=True)
class Caller:
    role: Role
    key_id: str | None
    """The id of the caller's API key, or None while the service has no key."""


def read_callers(database: Database, settings: Settings) -> dict[str, Caller | None]:
    """The callers, by the digests of their keys. A revoked key has None."""
    with database.read() as session:
        callers = {
            key.digest: None if key.revoked_at else Caller(key.role, key.id)
            for key in list_keys(session)
        }
    if settings.admin_key:
        callers[digest_of(settings.admin_key.get_secret_value())] = Caller("admin", "settings")
    return callers


class CallerCache:
    """Requests share one reading of the keys for `CACHE_SECONDS`, even while it is under way.

    The next reading begins when half of that time is over, so that steady callers never wait.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._threads = ThreadPoolExecutor(20, "keys")
        self._readings: list[tuple[float, Future[dict[str, Caller | None]]]] = []

    async def current(self, database: Database) -> dict[str, Caller | None]:
        asked_at = time.monotonic()
        readings = [
            (begun_at, reading)
            for begun_at, reading in self._readings
            if asked_at - begun_at < CACHE_SECONDS and not (reading.done() and reading.exception())
        ]
        if not readings or asked_at - readings[-1][0] >= CACHE_SECONDS / 2:
            begun = self._threads.submit(read_callers, database, self._settings)
            readings.append((asked_at, begun))
        self._readings = readings
        for _, reading in reversed(readings):
            if reading.done():
                return reading.result()
        return await asyncio.shield(asyncio.wrap_future(readings[0][1]))


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ip_address(host or "").is_loopback
    except ValueError:
        return False


def require_key_or_loopback(settings: Settings, host: str) -> None:
    with closing(Database(settings.resolved_database_url)) as database:
        if not (is_loopback(host) or read_callers(database, settings)):
            raise Refusal(f"No key is set, so Hyeto will not listen on {host}.", _MAKE_A_KEY)


def _forbidden(cause: str, remedy: str) -> Response:
    return problem_response(Problem.saying(403, cause, remedy))


def _split(url: str) -> tuple[str | None, str | None]:
    """The host with its port, and without."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return None, None
    return parts.netloc.lower(), parts.hostname


class Authentication:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._origins, self._cache = app, settings.cors_origins, CallerCache(settings)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan" or scope["path"] in OPEN_PATHS:
            return await self._app(scope, receive, send)
        request = Request(scope, receive)
        try:
            callers = await self._cache.current(request.app.state.runtime.database)
        except OUTAGES as error:
            return await outage_response(error)(scope, receive, send)
        verdict = await self._with_keys(request, callers) if callers else self._keyless(request)
        if isinstance(verdict, Response):
            return await verdict(scope, receive, send)
        request.state.caller = verdict
        KEY_ID.set(verdict.key_id)
        return await self._app(scope, receive, send)

    def _keyless(self, request: Request) -> Caller | Response:
        """While no key is set, answer only requests from this machine.

        The Host check stops a web page that has pointed its own name at this machine, and the
        Origin check stops any other page.
        """
        _, host = _split(f"//{request.headers.get('host', '')}")
        if not (request.client and is_loopback(request.client.host) and is_loopback(host)):
            return _forbidden("No key is set, so Hyeto answers on localhost only.", _MAKE_A_KEY)
        origin = request.headers.get("origin")
        if origin and origin not in self._origins and not _same_origin(request):
            return _forbidden("That origin is not allowed.", "Add it to HYETO_CORS_ORIGINS.")
        return Caller("admin", None)

    async def _with_keys(
        self, request: Request, callers: dict[str, Caller | None]
    ) -> Caller | Response:
        path, unsafe = request.scope["path"], request.method not in _SAFE_METHODS
        scheme, _, secret = request.headers.get("authorization", "").partition(" ")
        by_header = scheme.lower() == "bearer"
        signs_in = (request.method, path) == ("POST", "/sign-in")
        if signs_in:
            secret = await sign_in.posted_key(request)
        elif not by_header:
            secret = request.cookies.get(sign_in.COOKIE, "")
        caller = callers.get(digest_of(secret.strip()))
        if caller is None:
            if not path.startswith("/v1") and "text/html" in request.headers.get("accept", ""):
                return sign_in.sign_in_page(refused=bool(secret))
            cause = "The key is unknown or revoked." if secret else "This service needs a key."
            problem = Problem.saying(401, cause, "Send the header Authorization: Bearer KEY.")
            return problem_response(problem, {"WWW-Authenticate": "Bearer"})
        if unsafe and not by_header and not _same_origin(request):
            return _forbidden("A cookie works from Hyeto's own pages only.", "Send the key.")
        if signs_in or (request.method, path) == ("POST", "/sign-out"):
            return sign_in.remember(request, secret if signs_in else None)
        needed: Role = "admin" if path.startswith("/v1/api-keys") else "write" if unsafe else "read"
        if _ROLES.index(caller.role) < _ROLES.index(needed):
            return _forbidden(f"This is a {caller.role} key.", f"Use a key with the role {needed}.")
        return caller


def _same_origin(request: Request) -> bool:
    origin, _ = _split(request.headers.get("origin", ""))
    return bool(origin) and origin == request.headers.get("host", "").lower()
