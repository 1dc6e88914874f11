"""The database's clock, by which jobs are timed, as the machines' own clocks may differ."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import DateTime, Dialect, TypeDecorator, select
from sqlalchemy.ext.compiler import compiles
from sqlalchemy.orm import Session
from sqlalchemy.sql.functions import FunctionElement


class UtcTime(TypeDecorator[datetime]):
    """SQLite stores no time zone, so it is put back on reading."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and (value.astimezone(UTC) if value.tzinfo else value.replace(tzinfo=UTC))


class DatabaseNow(FunctionElement[datetime]):
    """The time at which the database evaluates this, as a value in a statement."""

    type = UtcTime()
    inherit_cache = True


@compiles(DatabaseNow)
def _on_postgres(*_: Any, **__: Any) -> str:
    return "clock_timestamp()"  # now() is the start of the transaction.


@compiles(DatabaseNow, "sqlite")
def _on_sqlite(*_: Any, **__: Any) -> str:
    return "strftime('%Y-%m-%d %H:%M:%f000', 'now')"


def database_time(session: Session) -> datetime:
    return session.scalars(select(DatabaseNow())).one()
