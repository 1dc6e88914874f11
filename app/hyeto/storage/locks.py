"""The row locks that keep deleting apart from other work. SQLite has one writer, and needs none.

A transaction locks jobs first, then schedules, and a gauge last. Among jobs, a job comes before its
steps, and a gauge's jobs are taken in the order of their ids. Submitting takes only shared locks.
It may take them in any order, as no job that can be built on is locked together with a gauge.
Dropping a schedule's old versions locks them after the schedule, and so never waits for them.
"""

from typing import Literal

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import Session

from hyeto.storage.database import Row
from hyeto.storage.tables import GaugeRow, JobRow, ScheduleRow

Purpose = Literal["refer", "read", "change", "delete"]
"""What a row is locked for. Referring to it keeps out only deleting, and reading it keeps out
changing too."""

_MODES: dict[Purpose, dict[str, bool]] = {
    "refer": {"read": True, "key_share": True},
    "read": {"read": True},
    "change": {"key_share": True},
    "delete": {"key_share": False},
}


def lock_row(session: Session, table: type[Row], row_id: str, purpose: Purpose) -> Row | None:
    """Return a row as it is once the lock is held, or None if it is gone by then."""
    if not row_id.isalnum():  # Any text may come as an id, and Postgres refuses some.
        return None
    row = session.get(table, row_id, with_for_update=_MODES[purpose], populate_existing=True)
    if row is None:
        session.expire_all()  # Otherwise the session would still find a row that it had read.
    return row


def lock_with_jobs(
    session: Session, gauge_id: str, which: ColumnElement[bool], purpose: Purpose
) -> GaugeRow | None:
    """Lock some of a gauge's jobs, and then the gauge.

    A job that is submitted in between cannot be locked after the gauge, so then all the locks are
    given up and taken again.
    """
    jobs = select(JobRow.id).where(which).order_by(JobRow.id)
    schedules = select(ScheduleRow.id).filter_by(gauge_id=gauge_id).order_by(ScheduleRow.id)
    while True:
        with session.begin_nested() as attempt:
            locked = set(session.scalars(jobs.with_for_update()))
            if purpose == "delete":
                session.execute(schedules.with_for_update())
            gauge = lock_row(session, GaugeRow, gauge_id, purpose)
            if locked.issuperset(session.scalars(jobs)):
                return gauge
            attempt.rollback()
