"""Measuring rows before they are loaded, to bound a page and the memory that a reader takes."""

import math
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Select, Text, cast, func, literal, select
from sqlalchemy.orm import Session
from sqlalchemy.orm.interfaces import ORMOption

from hyeto.core.fields import Rows
from hyeto.storage.tables import ApiKeyRow, Base, EventRow, GaugeRow, JobRow, RecordRow, ScheduleRow

Row = TypeVar("Row", bound=Base)

MAX_PAGE_BYTES = 8 * 2**20

_FIXED_BYTES = 400
"""About what the names and the small fields of one item take."""
_ALLOWANCE = "allowance"


class Bulky(Exception):
    """A session was about to load more than it is allowed."""


def allow(session: Session, size_bytes: int) -> None:
    """Make `expect` raise `Bulky` once this session has loaded so much."""
    session.info[_ALLOWANCE] = size_bytes


def has_allowance(session: Session) -> bool:
    return _ALLOWANCE in session.info


def expect(session: Session, size_bytes: float = math.inf) -> None:
    """Say how much is about to be loaded. Without a size, it may be any amount."""
    if has_allowance(session):
        session.info[_ALLOWANCE] -= size_bytes
        if session.info[_ALLOWANCE] < 0:
            raise Bulky


def _size(*columns: Any) -> ColumnElement[int]:
    """The length of a row's text. It equals the bytes for JSON, which is stored as ASCII."""
    lengths = (func.coalesce(func.length(cast(column, Text)), 0) for column in columns)
    return sum(lengths, literal(_FIXED_BYTES))


_LATEST_EXCLUSIONS = (
    select(RecordRow.exclusions)
    .where(RecordRow.gauge_id == GaugeRow.id)
    .order_by(RecordRow.version.desc())
    .limit(1)
    .scalar_subquery()
)
_SUMMARY = JobRow.warnings, JobRow.error, JobRow.provenance
JOB_SUMMARY_SIZE = _size(*_SUMMARY)
SIZES: dict[type[Base], ColumnElement[int]] = {
    ApiKeyRow: _size(ApiKeyRow.name),
    EventRow: _size(EventRow.daily_depths_mm),
    GaugeRow: _size(GaugeRow.name, GaugeRow.region, GaugeRow.description, _LATEST_EXCLUSIONS),
    JobRow: _size(*_SUMMARY, JobRow.request, JobRow.result),
    RecordRow: _size(RecordRow.exclusions),
    ScheduleRow: _size(ScheduleRow.name, ScheduleRow.template),
}
"""About how many bytes a row of each table adds to a page."""


def keys_that_fit(
    session: Session, rows: Select[Row], key: Any, limit: int, size: Any = None
) -> Rows[Any]:
    """The keys of one page of ordered rows: at least one, and no more than fit in its bytes.

    The database must read a row to measure it, so rows are measured in batches that start small.
    """
    size = SIZES[rows.column_descriptions[0]["entity"]] if size is None else size
    listed = rows.with_only_columns(key, maintain_column_froms=True)
    keys = session.scalars(listed.limit(limit + 1)).all()
    sizes: dict[Any, int] = {}
    count = total = measured = 0
    while count < min(limit, len(keys)):
        if count == measured:
            measured = min(count + min(count + 10, 128), limit)
            batch = listed.add_columns(size).where(key.in_(keys[count:measured]))
            sizes = {row[0]: row[1] for row in session.execute(batch)}
        # A row that has been deleted meanwhile has no size.
        if count and total + sizes.get(keys[count], 0) > MAX_PAGE_BYTES:
            break
        total += sizes.get(keys[count], 0)
        count += 1
    expect(session, total)
    return Rows(keys[:count], str(keys[count]) if count < len(keys) else None)


def rows_that_fit(
    session: Session, rows: Select[Row], key: Any, limit: int, *options: ORMOption, size: Any = None
) -> Rows[Row]:
    """Load the rows of `keys_that_fit`. The `options` say which of their columns to leave out."""
    keys = keys_that_fit(session, rows, key, limit, size)
    return Rows(session.scalars(rows.where(key.in_(keys)).options(*options)), keys.next)
