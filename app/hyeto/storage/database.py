"""Connections and transactions, alike on SQLite and Postgres."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from sqlalchemy import URL, Engine, Executable, Select, make_url, select
from sqlalchemy.exc import ArgumentError
from sqlalchemy.orm import Session

from hyeto.core.errors import Refusal
from hyeto.core.fields import PageQuery, Rows
from hyeto.core.settings import DATABASE_TIMEOUT_SECONDS
from hyeto.storage.glances import Glancer
from hyeto.storage.sizes import rows_that_fit
from hyeto.storage.sqlite import sqlite_engine
from hyeto.storage.tables import Base

Row = TypeVar("Row", bound=Base)

_URL_FORM = (
    "Write it as postgresql://user:password@host/database, and escape signs in the password, such "
    "as @ as %40. For SQLite, name a folder instead."
)


class Database:
    """`file` is SQLite's file, or None on Postgres. `name` says where it is, with no password."""

    def __init__(
        self, url: str, timeout_seconds: float = DATABASE_TIMEOUT_SECONDS, *, bare: bool = False
    ) -> None:
        """Nothing is opened or made yet. `bare` is for a copy; see `sqlite_engine`."""
        parsed = _parse(url)
        self.file = _file_of(parsed)
        self.name = str(self.file or parsed.set(drivername="postgresql", query={}))
        try:
            if self.file:
                self.engine = sqlite_engine(parsed, self.file, bare=bare)
            else:
                self.engine = _postgres_engine(parsed, timeout_seconds)
        except ImportError as error:
            cause = f"The database's driver is not installed ({str(error).splitlines()[0]})."
            remedy = "Begin the URL with postgresql://, and run `pip install psycopg[binary]`."
            raise Refusal(cause, remedy) from None
        except (ArgumentError, ValueError):
            raise Refusal("The database's URL is not valid.", _URL_FORM) from None
        self._writer = self.engine.execution_options(writes=True)
        self._freer = self._writer.execution_options(frees=True)
        self.glancer = Glancer(self.engine)

    @contextmanager
    def read(self) -> Iterator[Session]:
        with Session(self.engine) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """Open a transaction, which is committed if the block ends without an error."""
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    @contextmanager
    def free(self) -> Iterator[Session]:
        """Open a transaction that deletes or stops work. It may use the room kept for that."""
        with Session(self._freer, expire_on_commit=False) as session, session.begin():
            yield session

    @contextmanager
    def snapshot(self) -> Iterator[Session]:
        """Like `read`, but every query sees the database as the first one did."""
        with self.read() as session:
            if not self.file:
                session.connection(execution_options={"isolation_level": "REPEATABLE READ"})
            yield session

    def ping(self) -> None:
        with self.read() as session:
            session.execute(select(1))

    def close(self) -> None:
        self.glancer.close()
        self.engine.dispose()


def valid_id(row_id: str) -> str | None:
    """Any text may come as an id, and Postgres refuses some, so its form is checked first."""
    return row_id if re.fullmatch("[0-9a-f]{32}", row_id) else None


def find(session: Session, table: type[Row], row_id: str, *, lock: bool = False) -> Row | None:
    if not valid_id(row_id):
        return None
    # A lock that leaves the key alone lets others go on referring to the row.
    return session.get(table, row_id, with_for_update={"key_share": True} if lock else None)


def add(session: Session, row: Row) -> Row:
    """Insert a row now, so that its id and its defaults are filled in."""
    session.add(row)
    session.flush()
    return row


def in_page_order(rows: Select[Row], query: PageQuery) -> Select[Row]:
    """The rows of a table that has an `id`, from the query's cursor on."""
    row_id, newest = rows.selected_columns.id, query.order == "newest"
    if query.cursor:
        rows = rows.where(row_id <= query.cursor if newest else row_id >= query.cursor)
    return rows.order_by(row_id.desc() if newest else row_id)


def paged(session: Session, rows: Select[Row], query: PageQuery) -> Rows[Row]:
    """Load one page of a table that has an `id`."""
    return rows_that_fit(session, in_page_order(rows, query), rows.selected_columns.id, query.limit)


def changed_rows(session: Session, statement: Executable) -> int:
    return session.connection().execute(statement).rowcount


def _parse(url: str) -> URL:
    """The parser's own errors are left out, as they may quote the password."""
    try:
        parsed = make_url(url)
        if parsed.get_backend_name() not in ("sqlite", "postgresql"):
            cause = f"Hyeto works on Postgres and SQLite, and not on {parsed.drivername}."
            raise Refusal(cause, _URL_FORM)
        # The rest of a password with an @ is read as the host, the database or an option.
        rest = f"{parsed.host}/ {parsed.database} {' '.join(parsed.query)}"
        is_cut = parsed.password and re.search("@.*/", rest)
        is_valid = not is_cut and not parsed.get_dialect().is_async
    except (ArgumentError, ValueError):
        is_valid = False
    if not is_valid:
        raise Refusal("The database's URL is not valid.", _URL_FORM)
    return parsed


def _file_of(url: URL) -> Path | None:
    if url.get_backend_name() != "sqlite":
        return None
    if not url.database or url.database == ":memory:":
        raise Refusal("Workers cannot share a database that is in memory.", _URL_FORM)
    return Path(url.database.removeprefix("file:") if "uri" in url.query else url.database)


def _postgres_engine(url: URL, timeout_seconds: float) -> Engine:
    # This is imported here, so that SQLite's users need not wait for the driver to load.
    from hyeto.storage.postgres import postgres_engine

    return postgres_engine(url, timeout_seconds)
