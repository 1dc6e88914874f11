"""The latest version of each gauge's record, which is shown with the gauge."""

from collections.abc import Iterable

from sqlalchemy import func, select
from sqlalchemy.orm import Session, aliased, defer

from hyeto.storage.database import valid_id
from hyeto.storage.glances import ROW_IDS, Glance
from hyeto.storage.tables import GaugeRow, RecordRow

_other = aliased(RecordRow)
_IS_LATEST = (RecordRow.gauge_id == GaugeRow.id) & (
    RecordRow.version
    == select(func.max(_other.version)).where(_other.gauge_id == GaugeRow.id).scalar_subquery()
)
_STAMP = (
    select(*GaugeRow.__table__.columns, RecordRow.version, RecordRow.job_id)
    .outerjoin_from(GaugeRow, RecordRow, _IS_LATEST)
    .where(GaugeRow.id.in_(ROW_IDS))
)


def latest_records(session: Session, gauge_ids: Iterable[str]) -> dict[str, RecordRow]:
    """The latest versions by gauge, without their lists of chunks."""
    rows = select(RecordRow).join(GaugeRow, _IS_LATEST).where(GaugeRow.id.in_(gauge_ids))
    return {row.gauge_id: row for row in session.scalars(rows.options(defer(RecordRow.chunks)))}


def gauge_stamp(gauge_id: str) -> Glance:
    """What changes whenever a gauge or its record does."""
    return Glance(_STAMP, valid_id(gauge_id) or "")
