"""Checking a version of a record."""

from hyeto.features.gauges import Record
from hyeto.features.quality_reports.schemas import (
    QualityRequest,
    QualityResult,
    ResolvedQualityRequest,
)
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.quality.report import quality_report
from hyeto.hydrology.quality.warnings import report_warnings
from hyeto.hydrology.series import whole_steps
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, queue_for
from hyeto.storage.gauges import get_record


def prepare(inputs: Inputs, request: QualityRequest) -> ResolvedQualityRequest:
    record = inputs.record(request.gauge_id, request.record_version, may_be_empty=True)
    step = record.step_minutes
    usual = [duration for duration in usual_durations(step) if duration % step == 0]
    durations = request.durations_minutes or sorted({step, *usual})
    whole_steps(durations, step, "durations_minutes")
    inputs.queue = queue_for(analysis_seconds([record]))
    return ResolvedQualityRequest.based_on(
        request, record_version=record.version, durations_minutes=durations
    )


def compute(run: Run, request: ResolvedQualityRequest) -> Outcome[QualityResult]:
    run.progress(0, "Checking the record")
    series = run.record(request.gauge_id, request.record_version, keep_flagged=True).series
    quality = quality_report(series, request.durations_minutes, request.year_start_month)
    with run.database.read() as session:
        record = Record.of(get_record(session, request.gauge_id, request.record_version))
    return Outcome(
        QualityResult.based_on(quality, record=record),
        "single_gauge_checks",
        report_warnings(quality.findings, series),
    )


QUALITY_REPORTS = Resource(
    "quality-reports",
    "quality report",
    QualityRequest,
    QualityResult,
    prepare,
    compute,
    belongs_to_gauge=True,
)
