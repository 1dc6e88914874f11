"""Finding mistakes in the set-up before a process starts, so that each is told in one line."""

import asyncio
import errno
import logging
from contextlib import closing
from pathlib import Path

from hyeto.core.errors import Refusal
from hyeto.storage import Database

_log = logging.getLogger(__name__)
_BROKER_FORM = "Write it as redis://host:6379/0, and escape signs in a password, such as / as %2F."


def require_free_port(host: str, port: int) -> None:
    """Bind the address for a moment, in the way that the server will."""

    async def bind() -> None:
        (await asyncio.get_running_loop().create_server(asyncio.Protocol, host, port)).close()

    try:
        asyncio.run(bind())
    except (OSError, UnicodeError) as error:
        another = "choose another with --port or HYETO_PORT."
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            cause, remedy = f"Port {port} of {host} is in use.", f"Stop what uses it, or {another}"
        elif isinstance(error, PermissionError):
            cause, remedy = f"This user may not listen on port {port}.", f"Allow it, or {another}"
        else:
            cause = f"{host!r} is not an address of this machine."
            remedy = "Set --host or HYETO_HOST to one that is, such as 127.0.0.1."
        raise Refusal(cause, remedy) from None


def require_usable_broker(url: str) -> None:
    """Check the URL's form. The broker may be down, as jobs wait for it."""
    from kombu import Connection

    # The errors' own words are left out, as they may quote the password.
    try:
        broker = Connection(url)
        is_redis = broker.transport.driver_type == "redis"
    except ImportError:
        cause = "HYETO_BROKER_URL names a broker whose driver is not installed."
        raise Refusal(cause, _BROKER_FORM) from None
    except (KeyError, ValueError, TypeError, AttributeError):
        raise Refusal("HYETO_BROKER_URL is not the URL of a broker.", _BROKER_FORM) from None
    if "://" not in url:
        raise Refusal("HYETO_BROKER_URL has no scheme.", _BROKER_FORM)
    has_number = ((broker.virtual_host or "").strip("/") or "0").isdecimal()
    if is_redis and not has_number and "socket" not in url.partition("://")[0]:
        raise Refusal("HYETO_BROKER_URL does not end in a database's number.", _BROKER_FORM)


def warn_of_new_sqlite(url: str) -> None:
    """A worker may start before the API; but on another machine it would never see a job."""
    with closing(Database(url)) as database:
        if database.file and not database.file.exists():
            _log.warning(
                "There was no database at %s. SQLite cannot be shared between machines: unless the "
                "API uses this same file, set HYETO_DATABASE_URL to the API's Postgres.",
                database.file,
            )


def require_writable(alive_file: Path) -> None:
    """A file that is made here is removed, as it would say that the process is ready."""
    try:
        is_new = not alive_file.exists()
        alive_file.open("a").close()
        if is_new:
            alive_file.unlink()
    except OSError as error:
        cause = f"HYETO_ALIVE_FILE, {alive_file}, cannot be written ({error.strerror})."
        raise Refusal(cause, "Name a file in a folder that this user can write to.") from None
