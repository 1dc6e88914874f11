"""Single queries that are sent so often that a session and a transaction would cost too much."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from sqlalchemy import Connection, Engine, Executable
from sqlalchemy.exc import DBAPIError
from sqlalchemy.orm import Session

Seen = Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Glance:
    """A query of a few small rows. Build its statement once, as that costs more than running it."""

    statement: Executable
    values: Mapping[str, object] = field(default_factory=dict)

    def within(self, session: Session) -> Seen:
        return session.connection().execute(self.statement, self.values).all()


class Glancer:
    """Runs a glance in one round trip, with no ping before it and no transaction around it.

    It keeps as many of the engine's connections as there have been glances at once.
    """

    def __init__(self, engine: Engine) -> None:
        self._engine, self._is_sqlite = engine, engine.name == "sqlite"
        self._idle: list[Connection] = []

    def take(self, glance: Glance) -> Seen:
        try:
            return self._run(self._idle.pop(), glance)
        except IndexError:
            pass
        except DBAPIError as error:
            # The server may have closed an idle connection, and still accept a new one.
            if not error.connection_invalidated:
                raise
        connection = self._engine.connect()
        if not self._is_sqlite:
            connection.execution_options(isolation_level="AUTOCOMMIT")
        return self._run(connection, glance)

    def _run(self, connection: Connection, glance: Glance) -> Seen:
        try:
            rows = connection.execute(glance.statement, glance.values).all()
            if self._is_sqlite:  # Its engine always begins a transaction.
                connection.rollback()
        except BaseException:
            connection.close()
            raise
        self._idle.append(connection)
        return rows

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()
