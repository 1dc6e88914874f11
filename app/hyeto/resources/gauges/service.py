from sqlalchemy import delete, select
from sqlalchemy.orm import Session

from hyeto.core.errors import Conflict, NotFound
from hyeto.resources.common.schemas import RecordUsed
from hyeto.resources.common.service import refuse_if_used
from hyeto.resources.gauges.schemas import Gauge, GaugeChange, NewGauge, Record
from hyeto.storage.database import find
from hyeto.storage.series_store import delete_version, find_record
from hyeto.storage.tables import GaugeRow, JobGaugeRow, JobRow, Json, RecordRow

RECORD_KINDS = ["imports", "record-edits", "quality-reports"]
"""The work that belongs to a gauge, and goes when it does."""


def get_gauge(session: Session, gauge_id: str, *, lock: bool = False) -> GaugeRow:
    gauge = find(session, GaugeRow, gauge_id, lock=lock)
    if gauge is None:
        raise NotFound(f"There is no gauge {gauge_id!r}.", "Check the id.", field="gauge_id")
    return gauge


def get_record(session: Session, gauge_id: str, version: int | None) -> RecordRow:
    record = find_record(session, get_gauge(session, gauge_id).id, version)
    if record is None:
        raise NotFound(
            f"The gauge has no record{f' {version}' if version else ' yet'}.",
            f"See /v1/gauges/{gauge_id}/records, or import a file.",
            field="record_version",
        )
    return record


def describe(session: Session, gauge: GaugeRow) -> Gauge:
    record = find_record(session, gauge.id)
    return Gauge.model_validate(gauge).model_copy(update={"record": record and Record.of(record)})


def create_gauge(session: Session, *, details: NewGauge) -> GaugeRow:
    gauge = GaugeRow(**details.model_dump())
    session.add(gauge)
    session.flush()
    return gauge


def change_gauge(session: Session, *, gauge: GaugeRow, change: GaugeChange) -> None:
    values = change.model_dump(exclude_unset=True) | {"name": change.name or gauge.name}
    offset = gauge.utc_offset_minutes
    moves_clock = offset is not None and values.get("utc_offset_minutes", offset) != offset
    if moves_clock and find_record(session, gauge.id):
        raise Conflict(
            "The gauge's record is stored on its clock, so the offset cannot change.",
            "Make another gauge with the right offset, and import the files into it.",
            field="utc_offset_minutes",
        )
    for name, value in values.items():
        setattr(gauge, name, value)


def made_version(record: RecordRow) -> Json:
    """For the provenance of work that makes a version, and so cannot name it beforehand."""
    used = RecordUsed(gauge_id=record.gauge_id, version=record.version)
    return {"record_version": used.version, "records": [used.model_dump()]}


def forget_version(session: Session, job: JobRow) -> None:
    """Deleting the work that made a version takes the version back."""
    record = session.scalar(select(RecordRow).where(RecordRow.job_id == job.id))
    if record is None:
        return
    gauge = get_gauge(session, record.gauge_id, lock=True)
    later = RecordRow.gauge_id == gauge.id, RecordRow.version > record.version
    refuse_if_used(session, "version of the record", select(RecordRow.job_id).where(*later))
    same = JobGaugeRow.gauge_id == gauge.id, JobGaugeRow.record_version == record.version
    refuse_if_used(session, "version of the record", select(JobGaugeRow.job_id).where(*same))
    delete_version(session, record)


def delete_gauge(session: Session, *, gauge: GaugeRow) -> None:
    jobs = select(JobGaugeRow.job_id).where(JobGaugeRow.gauge_id == gauge.id)
    refuse_if_used(session, "gauge", jobs.join(JobRow).where(JobRow.kind.not_in(RECORD_KINDS)))
    session.execute(delete(JobRow).where(JobRow.id.in_(jobs)))
    session.delete(gauge)
