"""One version of a schedule: the model or study again, and how far it moved."""

import numpy as np
from sqlalchemy import Select, select

from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.generators.changes import parameter_changes
from hyeto.jobs.run import Run
from hyeto.resources.common.execution import Steps
from hyeto.resources.common.resource import Inputs, Outcome, Resource
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.ddf_tables.schemas import DdfRequest
from hyeto.resources.models.compute import MODELS
from hyeto.resources.schedules.schemas import RefitRequest, RefitResult
from hyeto.resources.studies.compute import STUDIES
from hyeto.storage.tables import JobRow, ScheduleVersionRow

_LARGE_CHANGE_PERCENT = 10


def versions_of(schedule_id: str) -> Select[JobRow]:
    return (
        select(JobRow).join(ScheduleVersionRow).where(ScheduleVersionRow.schedule_id == schedule_id)
    )


def latest_good(schedule_id: str) -> Select[JobRow]:
    good = versions_of(schedule_id).where(JobRow.status == "succeeded")
    return good.order_by(ScheduleVersionRow.version.desc()).limit(1)


def prepare(inputs: Inputs, request: RefitRequest) -> RefitRequest:
    inputs.record(request.gauge_id, request.record_version)
    if request.adopted_id and request.study:
        inputs.result(STUDIES, request.adopted_id, "study_id")
    elif request.adopted_id:
        inputs.result(MODELS, request.adopted_id, "model_id")
    inputs.queue, inputs.lane = "long", f"schedule/{request.schedule_id}"
    return request


def compute(run: Run, request: RefitRequest) -> Outcome[RefitResult]:
    steps, record = (
        Steps(run, 1 if request.study else 2),
        {"record_version": request.record_version},
    )
    adopted, study_id = request.adopted_id, None
    if request.study:
        study_id = adopted or steps.do(STUDIES, request.study.model_copy(update=record)).id
        made = STUDIES.load(run.database, study_id).result
        model_id, table_id = made.model_id, made.ddf_table_id
    else:
        assert request.model
        model_id = adopted or steps.do(MODELS, request.model.model_copy(update=record)).id
        table_id = steps.do(DDF_TABLES, DdfRequest(model_id=model_id, seed=request.model.seed)).id
    result = RefitResult(
        version=request.version, model_id=model_id, study_id=study_id, ddf_table_id=table_id
    )
    result = _compared(run, request.schedule_id, result)
    warnings = list(steps.warnings)
    if abs(moved := result.largest_depth_change_percent or 0) > _LARGE_CHANGE_PERCENT:
        message = f"A depth moved by {moved:+.0f} % since version {result.compared_with}."
        warnings.append(
            ResultWarning(code="large_change", message=f"{message} Check the new data.")
        )
    return Outcome(result, "refit", warnings)


def _compared(run: Run, schedule_id: str, result: RefitResult) -> RefitResult:
    with run.database.read() as session:
        job = session.scalar(latest_good(schedule_id))
        if job is None:
            return result
        pair = RefitResult.model_validate(job.result), result
        models = (MODELS.finished(session, each.model_id).result.parameters for each in pair)
        before, after = (DDF_TABLES.finished(session, each.ddf_table_id).result for each in pair)
        changes: dict[str, object] = {"parameter_changes": parameter_changes(*models)}
    if before.durations_minutes == after.durations_minutes:
        old, new = np.maximum([before.depth_mm, after.depth_mm], 1e-3)
        percent = (100 * (new / old - 1)).round(3)
        changes["depth_change_percent"] = percent.tolist()
        changes["largest_depth_change_percent"] = float(percent.flat[np.abs(percent).argmax()])
    return result.model_copy(update=changes | {"compared_with": pair[0].version})


REFITS = Resource("refits", "refit", RefitRequest, RefitResult, prepare, compute)
