"""Reading an uploaded file, and laying it over the gauge's record."""

import hashlib
from math import inf
from typing import IO

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.features.gauges import Record
from hyeto.features.imports.merging import on_gauge_clock, on_record_steps, report_merge
from hyeto.features.imports.schemas import ImportOptions, ImportRequest, ImportResult, PeriodDepth
from hyeto.features.record_edits import take_back
from hyeto.formats.readers.files.archives import gathered
from hyeto.formats.readers.files.cost import reading_seconds
from hyeto.formats.readers.read import read_file
from hyeto.formats.readers.reading import Reading, Report
from hyeto.formats.readers.steps.ledger import balance_after
from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.quality.extremes import extreme_values
from hyeto.hydrology.quality.warnings import warnings_of
from hyeto.hydrology.series import Series, to_datetime
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.submission import submit
from hyeto.jobs.work import queue_for
from hyeto.storage import Session
from hyeto.storage.gauges import get_gauge
from hyeto.storage.series_store import Merged, find_record, merge, store_version
from hyeto.storage.tables import JobRow
from hyeto.storage.uploads import pieces_of, read_upload, store_upload

_SHOWN_STEPS = 5
_SHOWN_ACCUMULATIONS = 1000


class JudgedImportRequest(ImportRequest):
    """A request with the time that its file should take to read, which is not stored."""

    seconds: float = Field(exclude=True, allow_inf_nan=True)


def prepare(inputs: Inputs, request: ImportRequest) -> ImportRequest:
    inputs.gauge(request.gauge_id)
    inputs.lane = None if request.dry_run else f"gauge/{request.gauge_id}"
    inputs.queue = queue_for(request.seconds if isinstance(request, JudgedImportRequest) else inf)
    return request


def compute(run: Run, request: ImportRequest) -> Commit[ImportResult]:
    run.progress(0, "Reading the file")
    with run.database.read() as session:
        content = gathered(read_upload(session, run.job_id))
    reading = read_file(content, request)
    run.progress(0.8, "Storing the record")
    return commit_reading(run.job_id, request, reading)


def commit_reading(job_id: str, request: ImportRequest, reading: Reading) -> Commit[ImportResult]:
    def commit(session: Session) -> Outcome[ImportResult]:
        gauge = get_gauge(session, request.gauge_id, lock=True)
        report = Report(request, reading.column, [*reading.notes], [*reading.warnings])
        series, latest = on_gauge_clock(reading, gauge, report), find_record(session, gauge.id)
        over = latest if request.mode == "merge" else None
        fitted = on_record_steps(series, over, report) if over else series
        balance = balance_after(reading, series, fitted, report)
        merged = merge(session, gauge, fitted, over=over)
        report_merge(fitted, merged, latest, over is not None, report)
        warnings = report.warnings + warnings_of(extreme_values(series), "The file")
        result = _result(reading, series, merged, report).replace(balance=balance)
        if request.dry_run:
            return Outcome(result, reading.format, warnings)
        if gauge.utc_offset_minutes is None and reading.utc_offset_minutes is not None:
            gauge.utc_offset_minutes, gauge.offset_job_id = reading.utc_offset_minutes, job_id
        record = store_version(session, gauge, merged, job_id=job_id)
        return Outcome(
            result.replace(record=Record.of(record)), reading.format, warnings, new_record=record
        )

    return commit


def _result(reading: Reading, series: Series, merged: Merged, report: Report) -> ImportResult:
    def depth(start: int, end: int, depth_mm: float) -> PeriodDepth:
        return PeriodDepth(start=to_datetime(start), end=to_datetime(end), depth_mm=depth_mm)

    def depths(steps: IntArray) -> list[PeriodDepth]:
        starts = zip(series.minute_of(steps), series.depth_mm[steps], strict=True)
        return [depth(start, start + series.step_minutes, mm) for start, mm in starts]

    wet, shift = series.wet, series.start_minute - reading.series.start_minute
    cut = max(wet.index.size - _SHOWN_STEPS, 0)
    largest = (
        np.sort(np.argpartition(wet.depth_mm, cut)[cut:]) if cut else np.arange(wet.index.size)
    )
    return ImportResult(
        format=reading.format,
        step_minutes=series.step_minutes,
        start=to_datetime(series.start_minute),
        end=to_datetime(series.end_minute),
        total_mm=round(float(wet.depth_mm.sum()), 6),
        missing_steps=series.missing.size,
        rows=reading.rows,
        column=reading.column,
        unit=reading.unit,
        stamp=reading.stamp,
        utc_offset_minutes=reading.utc_offset_minutes,
        first_wet_steps=depths(wet.index[:_SHOWN_STEPS]),
        largest_steps=sorted(depths(wet.index[largest]), key=lambda step: -step.depth_mm),
        accumulations=[
            depth(total.start_minute + shift, total.end_minute + shift, total.depth_mm)
            for total in reading.accumulations[:_SHOWN_ACCUMULATIONS]
        ],
        bad_cells=reading.bad_cells,
        added_steps=merged.added_steps,
        changed_steps=merged.changed_steps,
        parts=reading.parts,
        notes=report.notes,
        record=None,
    )


IMPORTS = Resource(
    "imports",
    "import",
    ImportRequest,
    ImportResult,
    prepare,
    compute,
    take_back,
    belongs_to_gauge=True,
    parent_path="/gauges/{gauge_id}",
)


def size_and_digest(file: IO[bytes]) -> tuple[int, str]:
    digest = hashlib.sha256()
    for piece in pieces_of(file):
        digest.update(piece)
    if not (size := file.tell()):
        raise Refusal("The file is empty.", "Send it as the body, or as a multipart field.")
    return size, digest.hexdigest()


def describe_upload(gauge_id: str, file: IO[bytes], options: ImportOptions) -> JudgedImportRequest:
    size, digest = size_and_digest(file)
    return JudgedImportRequest.based_on(
        options,
        gauge_id=gauge_id,
        size_bytes=size,
        sha256=digest,
        seconds=reading_seconds(file, size),
    )


def submit_import(session: Session, *, request: ImportRequest, file: IO[bytes]) -> JobRow:
    """Store the job and its whole file in one transaction, for a command that works alone."""
    job = submit(session, resource=IMPORTS, request=request)
    store_upload(session, job.id, file)
    return job
