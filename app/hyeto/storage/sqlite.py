"""Connections to SQLite, and the room that its file takes on the disk.

Even deleting needs room, as every change goes first to the write-ahead log. So the database stops
growing a little before the disk is full. In case something else fills the disk, a reserve file
holds room that only deleting may use.
"""

import os
import shutil
import sqlite3
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from hyeto.storage.json_text import parse_json

_MB = 2**20
_MARGIN_BYTES = 8 * _MB
"""The database leaves this much of the disk to its log."""
_RESERVE_BYTES = 16 * _MB
_SLACK_BYTES = 8 * _MB
"""So much unused room stays in the database and in its log, as it would soon be needed again."""
_SHRINK_PAGES = 1024
_MAX_REBUILT_BYTES = 1024 * _MB


def sqlite_engine(url: URL, file: Path, *, bare: bool) -> Engine:
    """A `bare` engine leaves the file's kind of journal as it is, and keeps no room free."""
    engine = create_engine(
        url,
        pool_size=10,
        max_overflow=-1,
        connect_args={"timeout": 60},
        json_deserializer=parse_json,
    )

    @event.listens_for(engine, "connect")
    def configure(connection: sqlite3.Connection, _: Any) -> None:
        connection.isolation_level = None
        if not bare and not _beside(file, "shm").exists():
            _release_reserve(file)  # The first connection has to make the log's index.
        if not _pragma(connection, "page_count"):
            connection.execute("PRAGMA auto_vacuum=INCREMENTAL")
        logged = ["journal_mode=WAL", "synchronous=NORMAL", f"journal_size_limit={_SLACK_BYTES}"]
        for pragma in ("foreign_keys=ON", *([] if bare else logged)):
            connection.execute(f"PRAGMA {pragma}")
        # Some builds overwrite whatever is deleted, which would write every upload twice.
        connection.execute("PRAGMA secure_delete=FAST")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        # A transaction that reads first and writes later would fail at once rather than wait.
        options = connection.get_execution_options()
        connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("writes") else "BEGIN")
        if options.get("writes") and not bare:
            driver = connection.connection.driver_connection
            assert driver is not None
            _allot_room(driver, file, frees=bool(options.get("frees")))

    return engine


def prepare_for_service(file: Path) -> None:
    """Start a reserve, and let a file of an earlier release shrink, if that is quick to do."""
    with suppress(OSError):
        _beside(file, "reserve").touch()
    with suppress(sqlite3.OperationalError), closing(_connect(file)) as connection:
        pages = _pragma(connection, "page_count") - _pragma(connection, "freelist_count")
        used = pages * _pragma(connection, "page_size")
        is_small = used < min(_MAX_REBUILT_BYTES, _free_bytes(file) // 3)
        if is_small and not _pragma(connection, "auto_vacuum"):
            connection.executescript("PRAGMA auto_vacuum=INCREMENTAL; VACUUM")


def shrink(file: Path, until: float) -> None:
    """Give unused room back to the disk in short steps, up to a time of the monotonic clock."""
    with closing(_connect(file)) as connection:
        slack = 0 if _free_bytes(file) < 2 * _MARGIN_BYTES else _SLACK_BYTES
        slack_pages = slack // _pragma(connection, "page_size")

        def has_spare_pages() -> bool:
            can_shrink = bool(_pragma(connection, "auto_vacuum"))
            return can_shrink and _pragma(connection, "freelist_count") > slack_pages

        if not has_spare_pages() and _size(_beside(file, "wal")) <= _SLACK_BYTES:
            return
        # While a reader needs the log, the checkpoint reports 1, and each step would lengthen it.
        while not _pragma(connection, "wal_checkpoint(TRUNCATE)"):
            if not has_spare_pages() or time.monotonic() > until:
                return
            _release_reserve(file)
            # `execute` would stop after one page.
            connection.executescript(f"PRAGMA incremental_vacuum({_SHRINK_PAGES})")


def _allot_room(connection: sqlite3.Connection, file: Path, *, frees: bool) -> None:
    """Limit a transaction to what fits twice: in the log, and then in the database itself.

    The caller holds the write lock, so that no other process takes the reserve's room back.
    """
    (_release_reserve if frees else _fill_reserve)(file)
    page_bytes, pages = _pragma(connection, "page_size"), _pragma(connection, "page_count")
    only_in_log = max(pages * page_bytes - _size(file), 0)
    room = _free_bytes(file) - only_in_log - (0 if frees else _MARGIN_BYTES)
    limit = pages + max(room, 0) // 2 // page_bytes
    connection.execute(f"PRAGMA max_page_count={min(limit, 2**32 - 2)}")


def _fill_reserve(file: Path) -> None:
    reserve = _beside(file, "reserve")
    with suppress(OSError):
        while reserve.stat().st_size < _RESERVE_BYTES and _free_bytes(file) > 2 * _MB:
            with reserve.open("ab") as end:
                end.write(os.urandom(_MB))  # A disk that compresses would keep no room for zeros.


def _release_reserve(file: Path) -> None:
    if _free_bytes(file) < _RESERVE_BYTES:
        with suppress(OSError):
            os.truncate(_beside(file, "reserve"), 0)


def _connect(file: Path) -> sqlite3.Connection:
    """A connection for upkeep, which gives way to other work."""
    return sqlite3.connect(file, timeout=0.1, isolation_level=None)


def _pragma(connection: sqlite3.Connection, name: str) -> int:
    return int(connection.execute(f"PRAGMA {name}").fetchall()[0][0])


def _beside(file: Path, ending: str) -> Path:
    return file.with_name(f"{file.name}-{ending}")


def _size(file: Path) -> int:
    try:
        return file.stat().st_size
    except FileNotFoundError:
        return 0


def _free_bytes(file: Path) -> int:
    """Some file systems report no size at all, and those are taken to have room."""
    with suppress(OSError):
        if (disk := shutil.disk_usage(file.parent)).total:
            return disk.free
    return sys.maxsize
