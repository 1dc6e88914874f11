"""Opening a database, and bringing its tables up to date."""

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import text
from sqlalchemy.exc import ArgumentError, OperationalError

from hyeto.core.errors import Refusal
from hyeto.storage.database import Database

_LOCK_KEY = int.from_bytes(b"hyeto")


def open_database(url: str) -> Database:
    """Connect and migrate, or refuse with the reason."""
    try:
        migrate(database := Database(url))
    except (OperationalError, ArgumentError, OSError) as error:
        raise Refusal(
            f"The database cannot be opened ({str(getattr(error, 'orig', error)).strip()}).",
            "Check its URL or folder: HYETO_DATABASE_URL or HYETO_DATA_DIR.",
        ) from None
    return database


def migrate(database: Database) -> None:
    """Safe to call from many processes at once: they take turns."""
    with database.write() as session:
        if not database.is_sqlite:
            session.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _LOCK_KEY})
        config = Config(attributes={"connection": session.connection()})
        config.set_main_option("script_location", "hyeto_migrations:.")
        try:
            command.upgrade(config, "head")
        except CommandError as error:
            raise Refusal(
                f"This database was written by a later Hyeto, or another program ({error}).",
                "Upgrade Hyeto, or point it at another database.",
            ) from error
