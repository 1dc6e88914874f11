"""Copying a whole database, between SQLite and Postgres in either direction."""

import secrets
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import (
    ColumnElement,
    Connection,
    TableClause,
    column,
    func,
    insert,
    inspect,
    select,
    table,
    true,
)

from hyeto.core.errors import Refusal
from hyeto.core.settings import sqlite_url
from hyeto.storage.database import Database
from hyeto.storage.kept import not_kept
from hyeto.storage.schema import (
    UNFINISHED,
    format_of,
    refusing,
    require_existing,
    unfinished_copies,
    upgrade,
)
from hyeto.storage.tables import Base


def copy_between(source_url: str, target_url: str, timeout_seconds: float) -> dict[str, int]:
    """Copy a database and return the row counts, or refuse and leave nothing behind."""
    source, target = (Database(url, timeout_seconds, bare=True) for url in (source_url, target_url))
    with closing(source), closing(target):
        with refusing(source, "cannot be opened"):
            require_existing(source)
        with refusing(target, f"cannot be made a copy of {source.name}"):
            if target.file is None or target.file.exists():
                return copy_database(source, target)
            with (
                _whole_or_absent(target.file) as draft,
                closing(Database(sqlite_url(draft), bare=True)) as drafted,
            ):
                return copy_database(source, drafted)


def copy_database(source: Database, target: Database) -> dict[str, int]:
    """Copy one snapshot in one transaction, so the source may be in use. Return the row counts.

    A new target gets the source's format, so the release that wrote the source can open the copy.
    """
    counts = {}
    with source.read() as from_session, target.write() as to_session:
        snapshot = {} if source.file else {"isolation_level": "REPEATABLE READ"}
        reading = from_session.connection(execution_options=snapshot)
        writing = to_session.connection()
        upgrade(writing, format_of(reading) or "head")
        if any(_count(writing, stored) for stored in _tables_in(writing)):
            raise Refusal("The target already holds data.", "Copy into an empty database.")
        tables = list(_tables_in(reading))
        has_kept_files = any("source_id" in stored.c for stored in tables)
        for stored in tables:
            wanted = not_kept(stored) if has_kept_files else true()
            batch = 16 if {"data", "result"} & set(stored.columns.keys()) else 5000
            query = select(stored).where(wanted).execution_options(yield_per=batch)
            with reading.execute(query) as rows:
                for some in rows.mappings().partitions():
                    writing.execute(insert(stored), [dict(row) for row in some])
            counts[stored.name] = copied = _count(writing, stored)
            if copied != (expected := _count(reading, stored, wanted)):
                cause = f"The copy of {stored.name} has {copied:,} rows, and not {expected:,}."
                raise Refusal(cause, "Nothing was kept. Check both databases for damage.")
    return counts


def _tables_in(connection: Connection) -> Iterator[TableClause]:
    """Hyeto's tables, without those tables and columns that the database's format lacks."""
    inspector = inspect(connection)
    for latest in Base.metadata.sorted_tables:
        if inspector.has_table(latest.name):
            names = {found["name"] for found in inspector.get_columns(latest.name)}
            yield table(latest.name, *(column(c.name, c.type) for c in latest.c if c.name in names))


def _count(connection: Connection, stored: TableClause, *wanted: ColumnElement[bool]) -> int:
    return connection.scalars(select(func.count()).select_from(stored).where(*wanted)).one()


@contextmanager
def _whole_or_absent(file: Path) -> Iterator[Path]:
    """Yield a draft that becomes `file` if the block succeeds. Failing that, it is removed."""
    new_folders = [folder for folder in file.parents if not folder.exists()]
    file.parent.mkdir(parents=True, exist_ok=True)
    # SQLite would apply the log of a deleted database to the new one.
    for leftover in (*unfinished_copies(file), Path(f"{file}-wal"), Path(f"{file}-shm")):
        leftover.unlink(missing_ok=True)
    draft = Path(f"{file}{UNFINISHED}{secrets.token_hex(4)}")
    try:
        yield draft
        draft.rename(file)
    except BaseException:
        for leftover in (draft, Path(f"{draft}-journal")):
            leftover.unlink(missing_ok=True)
        with suppress(OSError):
            for folder in new_folders:
                folder.rmdir()
        raise
