"""Connections to Postgres that give up on a server that hangs, and wait for one that works.

A stopped server keeps its sockets open and enforces none of its own time limits. A plain limit in
the client would also cut a long wait for a lock. So a call that has heard nothing for half of the
limit asks, on a new connection, whether the server is working on it. The other half of the limit
is for that answer. A call that is answered in time costs nothing more.
"""

import math
import threading
import time
from collections.abc import Callable
from contextlib import closing
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.errors import ConnectionTimeout
from sqlalchemy import URL, Engine, create_engine, event

from hyeto.storage.json_text import parse_json

Answer = TypeVar("Answer")

_TURN_SECONDS = 0.1
# A pooler makes up its clients' process ids. Behind one, any work may be the caller's.
_IS_WORKING = """
    SELECT EXISTS (
        SELECT FROM pg_stat_activity
        WHERE datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()
        AND state NOT LIKE 'idle%%' AND wait_event_type IS DISTINCT FROM 'Client'
        AND (pid = %(pid)s OR NOT EXISTS (SELECT FROM pg_stat_activity WHERE pid = %(pid)s))
    )
"""


def postgres_engine(url: URL, timeout_seconds: float) -> Engine:
    engine = create_engine(
        url,
        json_deserializer=parse_json,
        pool_pre_ping=True,
        pool_size=5,
        max_overflow=10,
        pool_timeout=3 * timeout_seconds,
        connect_args={"connect_timeout": math.ceil(timeout_seconds / 2)},
    )
    if engine.driver == "psycopg":
        server = _Server(timeout_seconds / 2)
        event.listen(engine, "do_connect", lambda _, __, ___, options: server.connect(options))
    return engine


class _Connection(psycopg.Connection[Any]):
    quiet_seconds: float
    is_worth_waiting: Callable[[int, float], bool]
    """Takes the id of the server's process, and the time at which the silence began."""

    def wait(self, gen: PQGen[Answer], *args: Any, **options: Any) -> Answer:
        """psycopg makes every exchange with the server through this method."""
        return super().wait(self._watched(gen), *args, **options)

    def _watched(self, exchange: PQGen[Answer]) -> PQGen[Answer]:
        """psycopg resumes an exchange when its socket is ready, or else ten times a second."""
        heard_at, has_hope = time.monotonic(), True
        try:
            wanted = next(exchange)
            while True:
                if ready := (yield wanted):
                    heard_at, has_hope = time.monotonic(), True
                elif not has_hope:
                    # This is one turn later, as the answer may have come during the question.
                    self.close()
                    raise ConnectionTimeout("the server stopped answering")
                elif time.monotonic() - heard_at > self.quiet_seconds:
                    has_hope = self.is_worth_waiting(self.info.backend_pid, heard_at)
                    heard_at = time.monotonic()
                wanted = exchange.send(ready)
        except StopIteration as end:
            answer: Answer = end.value
            return answer


class _Server:
    """What the threads of one process know about the server. One of them asks it at a time."""

    def __init__(self, quiet_seconds: float) -> None:
        self._quiet_seconds = quiet_seconds
        self._options: dict[str, Any] = {}
        self._asking = threading.Lock()
        self._hung_at: float | None = None

    def connect(self, options: dict[str, Any]) -> _Connection:
        # PgBouncer may give each transaction another connection, which lacks what was prepared.
        self._options = {"client_encoding": "utf8"} | options | {"prepare_threshold": None}
        if self._hung_at is not None and not self._has_recovered():
            raise ConnectionTimeout("the server does not answer")
        return self._open(self._is_worth_waiting)

    def _open(self, is_worth_waiting: Callable[[int, float], bool]) -> _Connection:
        try:
            connection = _Connection.connect(**self._options)
        except ConnectionTimeout:
            self._hung_at = time.monotonic()
            raise
        connection.quiet_seconds = self._quiet_seconds
        connection.is_worth_waiting = is_worth_waiting
        return connection

    def _has_recovered(self) -> bool:
        """While one thread waits to find out, the others fail, so that they do not pile up."""
        if self._asking.acquire(timeout=_TURN_SECONDS):
            try:
                if self._hung_at is not None:
                    self._is_working(0)
            finally:
                self._asking.release()
        return self._hung_at is None

    def _is_worth_waiting(self, pid: int, silent_since: float) -> bool:
        with self._asking:
            hung_at = self._hung_at
            return (hung_at is None or hung_at < silent_since) and self._is_working(pid)

    def _is_working(self, pid: int) -> bool:
        """Ask whether one of the server's processes is at work, and note whether it answers."""
        try:
            with closing(self._open(lambda *_: False)) as connection:
                connection.autocommit = True
                is_working = connection.execute(_IS_WORKING, {"pid": pid}).fetchone() == (True,)
        except ConnectionTimeout:
            self._hung_at = time.monotonic()
            return False
        except psycopg.Error as error:
            # A server that refuses the question, as when it has too many clients, is alive.
            is_working = bool(error.sqlstate) or "FATAL" in str(error)
        self._hung_at = None
        return is_working
