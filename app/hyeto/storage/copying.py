"""Copying a whole database, between SQLite and Postgres in either direction."""

from sqlalchemy import func, insert, select

from hyeto.core.errors import Refusal
from hyeto.storage.database import Database
from hyeto.storage.tables import Base


def copy_database(source: Database, target: Database) -> dict[str, int]:
    """Copy a database and return the row counts.

    One snapshot is copied in one transaction, so the source may be in use.
    """
    tables, counts = Base.metadata.sorted_tables, {}
    with source.read() as reading, target.write() as writing:
        if any(writing.scalar(select(func.count()).select_from(table)) for table in tables):
            raise Refusal("The target already holds data.", "Copy into an empty database.")
        snapshot = {} if source.is_sqlite else {"isolation_level": "REPEATABLE READ"}
        connection = reading.connection(execution_options=snapshot)
        for table in tables:
            batch = 16 if {"data", "result"} & set(table.columns.keys()) else 5000
            rows = connection.execute(select(table).execution_options(yield_per=batch))
            for some in rows.mappings().partitions():
                writing.connection().execute(insert(table), [dict(row) for row in some])
            counts[table.name] = writing.scalars(select(func.count()).select_from(table)).one()
    return counts
