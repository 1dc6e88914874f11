"""The tables of a database that lasts for one command."""

from hyeto.storage.database import Database
from hyeto.storage.tables import Base


def create_tables(database: Database) -> None:
    """Make the tables without migrations, so that the database can never be upgraded."""
    with database.write() as session:
        Base.metadata.create_all(session.connection(), checkfirst=False)
