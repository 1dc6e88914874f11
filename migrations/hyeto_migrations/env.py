"""Alembic's entry point.

`hyeto.storage.schema.migrate` supplies a connection within its own transaction. The `alembic`
command has none, so it uses the database that the settings name.
"""

from contextlib import closing
from typing import Literal

from alembic import context
from sqlalchemy import Connection

from hyeto.core.settings import Settings
from hyeto.storage.clock import UtcTime
from hyeto.storage.database import Database
from hyeto.storage.tables import Base


def render_item(kind: str, item: object, _: object) -> str | Literal[False]:
    """Write our own column type as the plain one, so that a migration imports nothing of ours."""
    return "sa.DateTime(timezone=True)" if kind == "type" and isinstance(item, UtcTime) else False


def run_migrations(connection: Connection) -> None:
    context.configure(
        connection, target_metadata=Base.metadata, render_as_batch=True, render_item=render_item
    )
    with context.begin_transaction():
        context.run_migrations()


if given := context.config.attributes.get("connection"):
    run_migrations(given)
else:
    with (
        closing(Database(Settings().resolved_database_url)) as database,
        database.write() as session,
    ):
        run_migrations(session.connection())
