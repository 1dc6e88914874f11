from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.quality.report import assess
from hyeto.hydrology.quality.warnings import warnings_of
from hyeto.hydrology.series import whole_steps
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome, Resource, load_record
from hyeto.resources.gauges.schemas import Record
from hyeto.resources.gauges.service import get_record
from hyeto.resources.quality_reports.schemas import QualityRequest, QualityResult

_LONG_STEPS = 20_000_000


def prepare(inputs: Inputs, request: QualityRequest) -> QualityRequest:
    record = inputs.record(request.gauge_id, request.record_version)
    step = record.step_minutes
    usual = [each for each in usual_durations(step) if each % step == 0]
    durations = request.durations_minutes or sorted({step, *usual})
    whole_steps(durations, step, "durations_minutes")
    inputs.queue = "long" if record.steps > _LONG_STEPS else "short"
    return request.model_copy(
        update={"record_version": record.version, "durations_minutes": durations}
    )


def compute(run: Run, request: QualityRequest) -> Outcome[QualityResult]:
    assert request.durations_minutes
    run.progress(0, "Checking the record")
    series = load_record(run.database, request.gauge_id, request.record_version)
    quality = assess(series, request.durations_minutes, request.year_start_month)
    with run.database.read() as session:
        record = Record.of(get_record(session, request.gauge_id, request.record_version))
    return Outcome(
        QualityResult(**dict(quality), record=record),
        "single_gauge_checks",
        warnings_of(quality.findings),
    )


QUALITY_REPORTS = Resource(
    "quality-reports", "quality report", QualityRequest, QualityResult, prepare, compute
)
