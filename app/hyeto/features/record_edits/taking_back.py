"""Taking back what an import or an edit did, so that the record is the replay of the work left.

Later work that changed nothing may have done so only because of the job that is deleted. It is
therefore done again, on the version before. An import's file is not kept, but all its depths are
in the version that it left unchanged, and they are taken from there.
"""

from dataclasses import replace
from itertools import takewhile

from hyeto.core.errors import Conflict, Refusal
from hyeto.core.values import LocalTime, Value
from hyeto.core.warnings.records import NOTHING_CHANGED
from hyeto.features.gauges import Record
from hyeto.features.record_edits.editing import edited, outcome_of
from hyeto.features.record_edits.schemas import RecordEditRequest
from hyeto.hydrology.series import to_minute
from hyeto.jobs.schemas import RecordUsed
from hyeto.storage import Session, gauges
from hyeto.storage.jobs import spell_jobs
from hyeto.storage.series_store import Merged, delete_version, merge_stored, store_version
from hyeto.storage.tables import GaugeRow, JobRow, Json, RecordRow

NO_VERSION_MADE = "The record already holds all of this, so no version is made."


class _File(Value):
    """What an import's request and result say about its file, on the gauge's clock."""

    sha256: str
    start: LocalTime
    end: LocalTime
    step_minutes: int
    missing_steps: int
    total_mm: float

    @classmethod
    def of(cls, job: JobRow) -> "_File":
        stored = job.request | _result(job)
        return cls(**{name: stored[name] for name in cls.model_fields})


def take_back(session: Session, job: JobRow) -> None:
    """Take back the version that a job made and the offset that it gave, or refuse."""
    gauge = gauges.get_gauge(session, job.request["gauge_id"])
    if record := gauges.version_made_by(session, job.id):
        _take_back_version(session, gauge, job, record)
    if gauge.offset_job_id == job.id:
        _take_back_offset(session, gauge, job)


def _take_back_version(session: Session, gauge: GaugeRow, job: JobRow, record: RecordRow) -> None:
    """Hand the version to a later job that would have made the same, or else delete it."""
    # An earlier release could leave later versions whose jobs are deleted. They go with this one.
    going = gauges.versions_from(session, record)
    first = latest = gauges.version_before(session, record)
    resting = gauges.jobs_resting_on(session, record)
    for number, later in enumerate(resting):
        before, merged = latest, _done_again(session, gauge, later, job, record, latest)
        if merged is None:
            names = spell_jobs([(later.kind, later.id)])
            raise Conflict(
                f"{names} came later and changed nothing, and cannot be done again without this.",
                "Delete it first.",
            )
        if latest is first and merged.equals(record):
            record.job_id = later.id
            _restate(later, merged, before, record)
            for other in resting[number + 1 :]:
                if other.provenance["record_version"] == record.version:
                    _point_at(other, record)
            return
        if latest is None or not merged.equals(latest):
            if latest is first:
                gauges.refuse_if_version_is_used(session, record)
            latest = store_version(session, gauge, replace(merged, is_new=True), job_id=later.id)
        _restate(later, merged, before, latest)
    if latest is first:
        gauges.refuse_if_version_is_used(session, record)
    for version in going:
        delete_version(session, version)


def _done_again(
    session: Session,
    gauge: GaugeRow,
    later: JobRow,
    deleted: JobRow,
    record: RecordRow,
    latest: RecordRow | None,
) -> Merged | None:
    """What a job that left `record` unchanged makes of `latest`, or None if that is not known."""
    if later.kind != "imports":
        request = RecordEditRequest.model_validate(later.request)
        try:
            return edited(request, latest) if latest else None
        except Refusal:
            return None
    file, step = _File.of(later), record.step_minutes
    is_repeat = deleted.kind == "imports" and file == _File.of(deleted)
    if later.provenance["record_version"] != record.version and not is_repeat:
        return None  # An earlier release deleted the version that had its depths.
    over = latest if later.request["mode"] == "merge" else None
    if over and (over.step_minutes != step or (over.start_minute - record.start_minute) % step):
        return None
    if not over and file.step_minutes != step:
        return None  # Only the sums of its finer steps were stored.
    start, end = to_minute(file.start), to_minute(file.end)
    span = start - (start - record.start_minute) % step, end + (record.start_minute - end) % step
    merged = merge_stored(session, gauge, record, span, over=over)
    # Where the file has a gap, the record may have a depth that is the deleted job's alone.
    taken = merged.added_steps + merged.changed_steps + merged.repeated_steps
    is_whole = file.step_minutes == step and taken == (end - start) // step - file.missing_steps
    return merged if is_whole or is_repeat or merged.equals(latest) else None


def _restate(job: JobRow, merged: Merged, before: RecordRow | None, after: RecordRow) -> None:
    """Make a job's result say what it did when it was done again."""
    if after is not before and job.kind == "imports":
        job.result = _result(job) | {
            "added_steps": merged.added_steps,
            "changed_steps": merged.changed_steps,
            "notes": [note for note in _result(job)["notes"] if note != NO_VERSION_MADE],
        }
    elif after is not before and before:
        outcome = outcome_of(RecordEditRequest.model_validate(job.request), before, after)
        job.result = outcome.result.model_dump(mode="json")
        job.warnings = [each for each in job.warnings if each["code"] != NOTHING_CHANGED.code]
    _point_at(job, after)


def _point_at(job: JobRow, record: RecordRow) -> None:
    used = RecordUsed(gauge_id=record.gauge_id, version=record.version).model_dump()
    job.result = _result(job) | {"record": Record.of(record).model_dump(mode="json")}
    job.provenance = job.provenance | {"record_version": record.version, "records": [used]}


def _take_back_offset(session: Session, gauge: GaugeRow, job: JobRow) -> None:
    """Pass the offset to the next import whose file has one, or else leave the gauge without."""
    others = [
        other
        for other in gauges.stored_imports(session, gauge.id)
        if other.id != job.id and _offset(other) is not None
    ]
    if moved := list(takewhile(lambda other: _offset(other) != gauge.utc_offset_minutes, others)):
        raise Conflict(
            "The times of these were moved to the UTC offset that this import gave the gauge: "
            f"{spell_jobs([(other.kind, other.id) for other in moved])}.",
            "Delete them first, or keep the offset by sending it in a PATCH of the gauge.",
        )
    gauge.offset_job_id = others[0].id if others else None
    if not others:
        gauge.utc_offset_minutes = None


def _offset(job: JobRow) -> int | None:
    offset: int | None = _result(job)["utc_offset_minutes"]
    return offset


def _result(job: JobRow) -> Json:
    assert job.result is not None
    return job.result
