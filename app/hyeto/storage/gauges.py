"""Gauges, and the versions of their records. `series_store` holds the depths."""

from collections.abc import Iterable, Sequence

from sqlalchemy import delete, func, select
from sqlalchemy.orm import Session, aliased, defer

from hyeto.core.errors import NotFound
from hyeto.core.fields import NumberedQuery, PageQuery, Rows, Text
from hyeto.hydrology.series import Series
from hyeto.storage.database import Database, find, paged
from hyeto.storage.jobs import jobs_of_gauge, refuse_if_used
from hyeto.storage.series_store import delete_version, find_record, load_series
from hyeto.storage.sizes import rows_that_fit
from hyeto.storage.tables import GaugeRow, JobGaugeRow, JobRow, RecordRow


class GaugeQuery(PageQuery):
    name: Text | None = None
    region: Text | None = None


def get_gauge(session: Session, gauge_id: str, *, lock: bool = False) -> GaugeRow:
    if (gauge := find(session, GaugeRow, gauge_id, lock=lock)) is None:
        raise NotFound(f"There is no gauge {gauge_id!r}.", "Check the id.", field="gauge_id")
    return gauge


def hold_versions(session: Session, gauge_id: str) -> None:
    """Keep the record's versions from being deleted until this transaction ends."""
    session.execute(select(GaugeRow.id).where(GaugeRow.id == gauge_id).with_for_update(read=True))


def list_gauges(session: Session, query: GaugeQuery) -> Rows[GaugeRow]:
    wanted = query.model_dump(include={"name", "region"}, exclude_none=True)
    return paged(session, select(GaugeRow).filter_by(**wanted), query)


def measured_between_latitudes(
    session: Session, south: float, north: float
) -> Sequence[tuple[GaugeRow, RecordRow]]:
    """The gauges in a band of latitude whose latest record was measured, each with that record."""
    version = aliased(RecordRow)
    latest = select(func.max(version.version)).where(version.gauge_id == GaugeRow.id)
    rows = select(GaugeRow, RecordRow).join(RecordRow).options(defer(RecordRow.chunks))
    rows = rows.where(RecordRow.version == latest.scalar_subquery(), ~RecordRow.derived)
    placed = GaugeRow.latitude.between(south, north), GaugeRow.longitude.is_not(None)
    return session.execute(rows.where(*placed, ~GaugeRow.synthetic).order_by(GaugeRow.id)).all()


def gauge_names(session: Session, gauge_ids: Iterable[str]) -> dict[str, str]:
    named = select(GaugeRow.id, GaugeRow.name).where(GaugeRow.id.in_(set(gauge_ids)))
    return {row.id: row.name for row in session.execute(named)}


def delete_gauge(session: Session, gauge: GaugeRow, own_kinds: Iterable[str]) -> None:
    """Delete a gauge with its jobs of `own_kinds`. Any other job on it prevents that."""
    jobs = jobs_of_gauge(gauge.id)
    refuse_if_used(session, "gauge", jobs.join(JobRow).where(JobRow.kind.not_in(own_kinds)))
    session.execute(delete(JobRow).where(JobRow.source_id.in_(jobs)))
    session.execute(delete(JobRow).where(JobRow.id.in_(jobs)))
    session.delete(gauge)


def delete_derived_gauge(session: Session, gauge_id: str, job_id: str) -> None:
    """Delete the gauge that a job made, unless anything was built on it or imported into it."""
    gauge = get_gauge(session, gauge_id, lock=True)
    session.execute(delete(JobGaugeRow).filter_by(gauge_id=gauge_id, job_id=job_id))
    refuse_if_used(session, "disaggregation's gauge", jobs_of_gauge(gauge_id))
    session.delete(gauge)


def get_record(session: Session, gauge_id: str, version: int | None = None) -> RecordRow:
    if (record := find_record(session, get_gauge(session, gauge_id).id, version)) is None:
        raise NotFound(
            f"The gauge has no record{f' {version}' if version else ' yet'}.",
            f"See /v1/gauges/{gauge_id}/records, or import a file.",
            field="record_version",
        )
    return record


def load_record(database: Database, gauge_id: str, version: int) -> Series:
    """All the depths of one version, read in a transaction of its own."""
    with database.read() as session:
        return load_series(session, get_record(session, gauge_id, version))


def list_records(session: Session, gauge_id: str, query: NumberedQuery) -> Sequence[RecordRow]:
    rows = select(RecordRow).filter_by(gauge_id=get_gauge(session, gauge_id).id)
    rows = rows.where(RecordRow.version >= query.cursor).order_by(RecordRow.version)
    return rows_that_fit(session, rows, RecordRow.version, query.limit, defer(RecordRow.chunks))


def jobs_by_version(session: Session, gauge_id: str, last_version: int) -> dict[int, JobRow]:
    """The job that made each version of a record up to `last_version`, oldest first."""
    rows = select(RecordRow.version, JobRow).join(JobRow, JobRow.id == RecordRow.job_id)
    rows = rows.where(RecordRow.gauge_id == gauge_id, RecordRow.version <= last_version)
    return {row[0]: row[1] for row in session.execute(rows.order_by(RecordRow.version))}


def take_back_version(session: Session, job: JobRow) -> None:
    """Delete the version that a job made, unless a later version or a result rests on it."""
    if (record := session.scalar(select(RecordRow).filter_by(job_id=job.id))) is None:
        return
    gauge = get_gauge(session, record.gauge_id, lock=True)
    later = RecordRow.gauge_id == gauge.id, RecordRow.version > record.version
    refuse_if_used(session, "version of the record", select(RecordRow.job_id).where(*later))
    users = jobs_of_gauge(gauge.id).where(JobGaugeRow.record_version == record.version)
    refuse_if_used(session, "version of the record", users)
    delete_version(session, record)
