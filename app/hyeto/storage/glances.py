"""Small queries that are sent so often that a session and a transaction would cost too much."""

import threading
from collections import defaultdict
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Engine, Executable, bindparam
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

Seen = Sequence[Sequence[Any]]

ROW_IDS: Any = bindparam("ids", expanding=True)
"""Stands in a statement for the ids of the rows that are asked for."""


@dataclass(frozen=True)
class Glance:
    """A query of a few small rows. Build its statement once, as that costs more than running it."""

    statement: Executable
    row_id: str | None = None
    """The one row that is wanted. The statement then uses `ROW_IDS`, and selects the id first."""

    def within(self, session: Session) -> Seen:
        return session.connection().execute(self.statement, {"ids": [self.row_id]}).all()


_Asked = list[tuple[str | None, Future[Seen]]]


class Glancer:
    """Runs glances on one connection, with no ping before them and no transaction around them.

    The glances that come while it is busy are run together, with one query for each statement. So
    the more callers there are, the less each costs. No answer is older than its question.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine, self._is_sqlite = engine, engine.name == "sqlite"
        self._connection: Connection | None = None
        self._thread, self._lock = ThreadPoolExecutor(1, "glances"), threading.Lock()
        self._asked: dict[Executable, _Asked] = defaultdict(list)

    def ask(self, glance: Glance) -> Future[Seen]:
        answer = Future[Seen]()
        with self._lock:
            if not self._asked:
                self._thread.submit(self._answer_all)
            self._asked[glance.statement].append((glance.row_id, answer))
        return answer

    def close(self) -> None:
        self._thread.submit(self._disconnect).result()

    def _answer_all(self) -> None:
        with self._lock:
            batch, self._asked = self._asked, defaultdict(list)
        for statement, asked in batch.items():
            if asked := [each for each in asked if each[1].set_running_or_notify_cancel()]:
                self._answer(statement, asked)

    def _answer(self, statement: Executable, asked: _Asked) -> None:
        try:
            rows = self._select(statement, list({row_id for row_id, _ in asked}))
        except Exception as error:
            for _, answer in asked:
                answer.set_exception(error)
        else:
            by_id = {row[0]: [row] for row in rows}
            for row_id, answer in asked:
                answer.set_result(rows if row_id is None else by_id.get(row_id, []))

    def _select(self, statement: Executable, ids: list[str | None]) -> Seen:
        is_new = self._connection is None
        if self._connection is None:
            self._connection = self._engine.connect()
            if not self._is_sqlite:
                self._connection.execution_options(isolation_level="AUTOCOMMIT")
        try:
            rows = self._connection.execute(statement, {"ids": ids}).all()
            if self._is_sqlite:  # Its engine always begins a transaction.
                self._connection.rollback()
        except Exception as error:
            self._disconnect()
            # The server may have closed an idle connection, and still accept a new one.
            if is_new or not (isinstance(error, DBAPIError) and error.connection_invalidated):
                raise
            return self._select(statement, ids)
        return rows

    def _disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            connection.close()
