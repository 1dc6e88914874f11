from dataclasses import replace

from sqlalchemy import select
from sqlalchemy.orm import Session

from hyeto.db.arrays import read_blobs
from hyeto.db.series_store import delete_version, find_record, store_version
from hyeto.db.tables import GaugeRow, JobGaugeRow, JobRow, RecordRow
from hyeto.formats.readers.assemble import MOST_STEPS
from hyeto.formats.readers.read import read_file
from hyeto.formats.readers.reading import Reading
from hyeto.hydrology.series import Series, to_datetime
from hyeto.hydrology.values import Caution, Refusal, spell_duration
from hyeto.jobs.lifecycle import SCRATCH
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Commit, Inputs, Outcome, Resource
from hyeto.resources.common.schemas import RecordUsed
from hyeto.resources.common.service import refuse_if_used
from hyeto.resources.gauges.schemas import Record
from hyeto.resources.gauges.service import get_gauge
from hyeto.resources.imports.schemas import ImportRequest, ImportResult

UPLOAD = SCRATCH + "upload"

_LONG_BYTES = 50 * 2**20


def prepare(inputs: Inputs, request: ImportRequest) -> ImportRequest:
    inputs.gauge(request.gauge_id)
    inputs.queue = "long" if request.size_bytes > _LONG_BYTES else "short"
    return request


def compute(run: Run, request: ImportRequest) -> Commit[ImportResult]:
    run.progress(0, "Reading the file")
    with run.database.read() as session:
        content = b"".join(read_blobs(session, run.job_id, UPLOAD))
    reading = read_file(content, request)
    run.progress(0.8, "Storing the record")

    def commit(session: Session) -> Outcome[ImportResult]:
        gauge = get_gauge(session, request.gauge_id, lock=True)
        series, notes, cautions = _on_gauge_clock(reading, gauge), [], []
        over = find_record(session, gauge.id) if request.mode == "merge" else None
        if over:
            _require_same_steps(series, over)
        stored = store_version(session, gauge, series, over=over, job_id=run.job_id)
        if not stored.is_new:
            notes.append("The record already held all of this, so no version was made.")
        if stored.changed_steps:
            message = (
                f"The file replaced {stored.changed_steps:,} stored depths with other values. "
                "The version before still has them."
            )
            cautions.append(Caution(code="depths_replaced", message=message))
        result = ImportResult(
            format=reading.format,
            step_minutes=series.step_minutes,
            start=to_datetime(series.start_minute),
            end=to_datetime(series.end_minute),
            total_mm=round(float(series.wet.depth_mm.sum()), 6),
            missing_steps=series.missing.size,
            rows=reading.rows,
            notes=reading.notes + notes,
            record=Record.of(stored.record),
        )
        used = RecordUsed(gauge_id=gauge.id, version=stored.record.version)
        provenance = {"record_version": used.version, "records": [used.model_dump()]}
        return Outcome(result, reading.format, reading.cautions + cautions, provenance=provenance)

    return commit


def _on_gauge_clock(reading: Reading, gauge: GaugeRow) -> Series:
    """A gauge without an offset takes the file's."""
    if reading.utc_offset_minutes is None:
        return reading.series
    if gauge.utc_offset_minutes is None:
        gauge.utc_offset_minutes = reading.utc_offset_minutes
    shift = gauge.utc_offset_minutes - reading.utc_offset_minutes
    return replace(reading.series, start_minute=reading.series.start_minute + shift)


def _require_same_steps(series: Series, record: RecordRow) -> None:
    step = record.step_minutes
    remedy = "Import it into another gauge, or use mode=replace."
    if series.step_minutes != step:
        raise Refusal(
            f"The file's step is {spell_duration(series.step_minutes)}, and the record's is "
            f"{spell_duration(step)}.",
            remedy,
        )
    if shift := (series.start_minute - record.start_minute) % step:
        raise Refusal(f"The file's steps begin {shift} minutes after the record's.", remedy)
    end = max(series.end_minute, record.start_minute + record.steps * step)
    if (end - min(series.start_minute, record.start_minute)) // step > MOST_STEPS:
        raise Refusal(f"With the file, the record would span over {MOST_STEPS:,} steps.", remedy)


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


IMPORTS = Resource(
    "imports", "import", ImportRequest, ImportResult, prepare, compute, forget_version
)
