"""Opening a database, and bringing its tables up to date."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.util import CommandError
from sqlalchemy import Connection, inspect, literal, select, text
from sqlalchemy.exc import DBAPIError

from hyeto.core.errors import Refusal
from hyeto.core.settings import Settings
from hyeto.storage.database import Database
from hyeto.storage.faults import code_of, is_disk_full
from hyeto.storage.tables import Base, GaugeRow

UNFINISHED = ".unfinished-"
"""A copy has this in its file's name until it is whole."""

_LOCK_KEY = int.from_bytes(b"hyeto")
_CHECK_THE_PLACE = "Check its URL or folder: HYETO_DATABASE_URL or HYETO_DATA_DIR."
_RESTORE = "Restore a backup, or use another folder."
_REMEDIES = {
    "SQLITE_NOTADB": _RESTORE,
    "SQLITE_CORRUPT": _RESTORE,
    "SQLITE_BUSY": "Stop the program that has locked it.",
    "42501": "Make Hyeto's user the owner of the database and of its tables.",
    "25006": "Use the primary server, and a user that may write.",
    "42P07": "Give Hyeto a database of its own.",
}


def open_database(settings: Settings, *, must_exist: bool = False) -> Database:
    """Connect and migrate, or refuse with the reason."""
    database = Database(settings.resolved_database_url, settings.database_timeout_seconds)
    with ExitStack() as on_failure, refusing(database, "cannot be opened"):
        on_failure.callback(database.close)
        if must_exist:
            require_existing(database)
        _refuse_unfinished_copy(database)
        migrate(database)
        with database.read() as session:
            for table in Base.metadata.sorted_tables:
                session.execute(select(literal(1)).select_from(table).limit(1))
        on_failure.pop_all()
    return database


@contextmanager
def refusing(database: Database, failure: str) -> Iterator[None]:
    """Turn an error of the database or of its folder into one line, with a remedy."""
    try:
        yield
    except (DBAPIError, OSError) as error:
        reason = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        remedy = _REMEDIES.get(code_of(error) or "", _CHECK_THE_PLACE)
        if is_disk_full(error):
            reason, remedy = "its disk is full", "Make room on the disk."
        elif database.file and remedy == _CHECK_THE_PLACE:
            remedy = "Name a folder that this user can write to. The service's is HYETO_DATA_DIR."
        raise Refusal(f"The database {database.name} {failure} ({reason}).", remedy) from None


def require_existing(database: Database) -> None:
    """Refuse a place that holds no database of Hyeto's, and leave it as it is."""
    _refuse_unfinished_copy(database)
    if database.file is None or (database.file.is_file() and database.file.stat().st_size):
        with database.read() as session:
            connection = session.connection()
            if format_of(connection) and inspect(connection).has_table(GaugeRow.__tablename__):
                return
    raise Refusal(f"There is no Hyeto database at {database.name}.", _CHECK_THE_PLACE)


def unfinished_copies(file: Path) -> list[Path]:
    beside = file.parent.glob(f"*{UNFINISHED}*")
    return [path for path in beside if path.name.startswith(file.name + UNFINISHED)]


def _refuse_unfinished_copy(database: Database) -> None:
    if (file := database.file) and not file.exists() and unfinished_copies(file):
        cause = f"The copy in {file.parent} was never finished."
        raise Refusal(cause, "Run `hyeto copy` again, or use another backup.")


def format_of(connection: Connection) -> str | None:
    """The number of the last migration that was applied, or None if there was none."""
    return MigrationContext.configure(connection).get_current_revision()


def migrate(database: Database) -> None:
    """Safe to call from many processes at once: they take turns."""
    if database.file:
        database.file.parent.mkdir(parents=True, exist_ok=True)
    with database.write() as session:
        upgrade(session.connection(), "head")


def upgrade(connection: Connection, to_format: str) -> None:
    """Apply migrations in the caller's transaction."""
    if connection.dialect.name == "postgresql":
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _LOCK_KEY})
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "hyeto_migrations:.")
    try:
        command.upgrade(config, to_format)
    except CommandError as error:
        raise Refusal(
            f"This database was written by a later Hyeto, or another program ({error}).",
            "Upgrade Hyeto, or point it at another database.",
        ) from error
