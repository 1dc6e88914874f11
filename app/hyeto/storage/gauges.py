"""Gauges, and the versions of their records. `series_store` holds the depths."""

from collections.abc import Iterable, Sequence

from sqlalchemy import ColumnElement, Select, delete, func, select
from sqlalchemy.orm import Session, aliased, defer

from hyeto.core.errors import NotFound
from hyeto.core.fields import NumberedQuery, PageQuery, Rows, Text
from hyeto.hydrology.series import Series
from hyeto.storage.database import Database, find, paged
from hyeto.storage.jobs import jobs_of_gauge, refuse_if_used
from hyeto.storage.locks import Purpose, lock_row, lock_with_jobs
from hyeto.storage.series_store import find_record, load_series
from hyeto.storage.sizes import rows_that_fit
from hyeto.storage.tables import GaugeRow, JobGaugeRow, JobRow, RecordRow


class GaugeQuery(PageQuery):
    name: Text | None = None
    region: Text | None = None


def record_lane(gauge_id: str) -> str:
    """The lane of the jobs that may change a gauge's record. A dry run is not among them."""
    return f"gauge/{gauge_id}"


def get_gauge(session: Session, gauge_id: str, *, lock: bool = False) -> GaugeRow:
    if lock:
        return hold_gauge(session, gauge_id, "change")
    return _found(find(session, GaugeRow, gauge_id), gauge_id)


def hold_gauge(session: Session, gauge_id: str, purpose: Purpose) -> GaugeRow:
    """Lock a gauge until this transaction ends. While it is held to read, its versions stay."""
    return _found(lock_row(session, GaugeRow, gauge_id, purpose), gauge_id)


def lock_history(session: Session, gauge_id: str) -> None:
    """Lock a gauge's imports and edits, and then the gauge."""
    lock_with_jobs(session, gauge_id, JobRow.lane == record_lane(gauge_id), "change")


def _found(gauge: GaugeRow | None, gauge_id: str) -> GaugeRow:
    if gauge is None:
        raise NotFound(f"There is no gauge {gauge_id!r}.", "Check the id.", field="gauge_id")
    return gauge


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
    _delete_with_jobs(session, gauge.id, JobRow.kind.in_(own_kinds), "gauge")


def delete_derived_gauge(session: Session, gauge_id: str, job_id: str) -> None:
    """Delete the gauge that a job made, unless anything was built on it or imported into it.

    Imports that stored nothing go with it: dry runs, and those that failed or were cancelled.
    """
    session.execute(delete(JobGaugeRow).filter_by(gauge_id=gauge_id, job_id=job_id))
    idle = JobRow.lane.is_(None) | JobRow.status.in_(("failed", "cancelled"))
    _delete_with_jobs(
        session, gauge_id, (JobRow.kind == "imports") & idle, "disaggregation's gauge"
    )


def _delete_with_jobs(session: Session, gauge_id: str, own: ColumnElement[bool], noun: str) -> None:
    jobs = JobRow.id.in_(jobs_of_gauge(gauge_id))
    gauge = _found(lock_with_jobs(session, gauge_id, jobs & own, "delete"), gauge_id)
    refuse_if_used(session, noun, select(JobRow.id).where(jobs, ~own))
    session.execute(delete(JobRow).where(JobRow.source_id.in_(jobs_of_gauge(gauge_id))))
    session.execute(delete(JobRow).where(jobs))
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


def version_made_by(session: Session, job_id: str) -> RecordRow | None:
    return session.scalar(select(RecordRow).filter_by(job_id=job_id))


def version_before(session: Session, record: RecordRow) -> RecordRow | None:
    earlier = select(RecordRow).filter_by(gauge_id=record.gauge_id)
    earlier = earlier.where(RecordRow.version < record.version)
    return session.scalar(earlier.order_by(RecordRow.version.desc()).limit(1))


def versions_from(session: Session, record: RecordRow) -> Sequence[RecordRow]:
    return session.scalars(select(RecordRow).where(*_from(record))).all()


def jobs_resting_on(session: Session, record: RecordRow) -> Sequence[JobRow]:
    """The imports and edits that came after a version and changed nothing, oldest first."""
    makers = select(RecordRow.job_id).where(*_from(record))
    rows = _history(record.gauge_id).where(JobRow.id.not_in(makers))
    version = JobRow.provenance["record_version"].as_integer()
    following = select(func.min(RecordRow.version)).join(JobRow, JobRow.id == RecordRow.job_id)
    if stop := session.scalar(following.where(*_from(record), JobRow.id != record.job_id)):
        rows = rows.where(version < stop)
    return session.scalars(rows.where(version >= record.version)).all()


def stored_imports(session: Session, gauge_id: str) -> Sequence[JobRow]:
    """A gauge's imports that have succeeded, oldest first, without the dry runs."""
    return session.scalars(_history(gauge_id).filter_by(kind="imports")).all()


def refuse_if_version_is_used(session: Session, record: RecordRow) -> None:
    """Refuse to delete a version if a later version or a result rests on it."""
    later = select(RecordRow.job_id).where(*_from(record), RecordRow.version != record.version)
    refuse_if_used(session, "version of the record", later)
    users = jobs_of_gauge(record.gauge_id).where(JobGaugeRow.record_version >= record.version)
    refuse_if_used(session, "version of the record", users)


def _from(record: RecordRow) -> tuple[ColumnElement[bool], ColumnElement[bool]]:
    return RecordRow.gauge_id == record.gauge_id, RecordRow.version >= record.version


def _history(gauge_id: str) -> Select[JobRow]:
    rows = select(JobRow).filter_by(lane=record_lane(gauge_id), status="succeeded")
    return rows.order_by(JobRow.id)
