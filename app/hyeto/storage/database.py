"""Connections and transactions, alike on SQLite and Postgres."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import (
    Connection,
    Engine,
    Executable,
    Select,
    create_engine,
    event,
    make_url,
    select,
)
from sqlalchemy.orm import Session

from hyeto.core.fields import PageQuery
from hyeto.storage.tables import Base

Row = TypeVar("Row", bound=Base)


class Database:
    def __init__(self, url: str) -> None:
        self.is_sqlite = url.startswith("sqlite")
        self.engine = _sqlite_engine(url) if self.is_sqlite else _postgres_engine(url)
        self._writer = self.engine.execution_options(writes=True)

    @contextmanager
    def read(self) -> Iterator[Session]:
        with Session(self.engine) as session:
            yield session

    @contextmanager
    def write(self) -> Iterator[Session]:
        """Open a transaction, which is committed if the block ends without an error."""
        with Session(self._writer, expire_on_commit=False) as session, session.begin():
            yield session

    def ping(self) -> None:
        with self.read() as session:
            session.execute(select(1))

    def close(self) -> None:
        self.engine.dispose()


def find(session: Session, table: type[Row], row_id: str, *, lock: bool = False) -> Row | None:
    """Any text may come as an id, and Postgres refuses some, so its form is checked first."""
    if not re.fullmatch("[0-9a-f]{32}", row_id):
        return None
    # A lock that leaves the key alone lets others go on referring to the row.
    return session.get(table, row_id, with_for_update={"key_share": True} if lock else None)


def add(session: Session, row: Row) -> Row:
    """Insert a row now, so that its id and its defaults are filled in."""
    session.add(row)
    session.flush()
    return row


def paged(session: Session, rows: Select[Row], query: PageQuery) -> Sequence[Row]:
    """Select one page of a table that has an `id`, with one more row if another page follows."""
    row_id, newest = rows.selected_columns.id, query.order == "newest"
    if query.cursor:
        rows = rows.where(row_id <= query.cursor if newest else row_id >= query.cursor)
    rows = rows.order_by(row_id.desc() if newest else row_id)
    return session.scalars(rows.limit(query.limit + 1)).all()


def changed_rows(session: Session, statement: Executable) -> int:
    return session.connection().execute(statement).rowcount


def _postgres_engine(url: str) -> Engine:
    return create_engine(
        url, pool_pre_ping=True, pool_size=5, max_overflow=10, connect_args={"connect_timeout": 5}
    )


def _sqlite_engine(url: str) -> Engine:
    Path(make_url(url).database or "").parent.mkdir(parents=True, exist_ok=True)
    engine = create_engine(url, pool_size=10, max_overflow=-1, connect_args={"timeout": 60})

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        connection.isolation_level = None
        for pragma in ("journal_mode=WAL", "synchronous=NORMAL", "foreign_keys=ON"):
            connection.execute(f"PRAGMA {pragma}")
        # Some builds overwrite whatever is deleted, which would write every upload twice.
        connection.execute("PRAGMA secure_delete=FAST")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A transaction that reads first and writes later would fail at once rather than wait.
        writes = connection.get_execution_options().get("writes")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    return engine
