"""Bringing a database's tables up to date."""

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import text

from hyeto.db.database import Database
from hyeto.hydrology.values import Refusal

_LOCK_KEY = int.from_bytes(b"hyeto")


def migrate(database: Database) -> None:
    """Safe to call from many processes at once: they take turns."""
    with database.write() as session:
        if not database.is_sqlite:
            session.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _LOCK_KEY})
        config = Config(attributes={"connection": session.connection()})
        config.set_main_option("script_location", "hyeto:migrations")
        try:
            command.upgrade(config, "head")
        except CommandError as error:
            raise Refusal(
                f"This database was written by a later Hyeto, or another program ({error}).",
                "Upgrade Hyeto, or point it at another database.",
            ) from error
