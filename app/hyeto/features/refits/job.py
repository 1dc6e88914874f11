"""Repeating a model's fit or a study on a later record, and comparing it with the last."""

import numpy as np

from hyeto.core.warnings.records import LARGE_CHANGE
from hyeto.features.ddf_tables import DDF_TABLES, DdfRequest
from hyeto.features.models import MODELS
from hyeto.features.refits.schemas import RefitRequest, RefitResult
from hyeto.features.studies import STUDIES
from hyeto.hydrology.generators.changes import parameter_changes
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.steps import Steps
from hyeto.storage import Session
from hyeto.storage.schedules import LANE_PREFIX, drop_old_versions, newest_versions

_LARGE_CHANGE_PERCENT = 10


def prepare(inputs: Inputs, request: RefitRequest) -> RefitRequest:
    # A refusal here would stop every schedule that is due, so the steps are left to refuse.
    inputs.record(request.gauge_id, request.record_version, may_be_empty=True)
    if request.adopted_id and request.study:
        inputs.result(STUDIES, request.adopted_id, "study_id")
    elif request.adopted_id:
        inputs.result(MODELS, request.adopted_id, "model_id")
    inputs.queue, inputs.lane = "long", LANE_PREFIX + request.schedule_id
    return request


def compute(run: Run, request: RefitRequest) -> Commit[RefitResult]:
    steps, adopted, study_id = Steps(run, 1 if request.study else 2), request.adopted_id, None
    if request.study:
        study = request.study.replace(record_version=request.record_version)
        study_id = adopted or steps.do(STUDIES, study).id
        parts = STUDIES.load(run.database, study_id).result
        model_id, table_id = parts.model_id, parts.ddf_table_id
    elif request.model:
        model = request.model.replace(record_version=request.record_version)
        model_id = adopted or steps.do(MODELS, model).id
        table_id = steps.do(
            DDF_TABLES,
            DdfRequest(model_id=model_id, keep_flagged=model.keep_flagged, seed=model.seed),
        ).id
    result = RefitResult(
        version=request.version, model_id=model_id, study_id=study_id, ddf_table_id=table_id
    )
    result = _compared(run, request.schedule_id, result)
    warnings = DDF_TABLES.load(run.database, table_id).warnings
    if abs(change := result.largest_depth_change_percent or 0) > _LARGE_CHANGE_PERCENT:
        warnings.append(LARGE_CHANGE(percent=change, version=result.compared_with))

    def commit(session: Session) -> Outcome[RefitResult]:
        drop_old_versions(session, request.schedule_id, succeeding=run.job_id)
        return Outcome(result, "refit", warnings)

    return commit


def _compared(run: Run, schedule_id: str, result: RefitResult) -> RefitResult:
    """Add how the result differs from the schedule's last good version, if there is one."""
    with run.database.read() as session:
        if not (last := newest_versions(session, schedule_id, 1, succeeded=True)):
            return result
        pair = RefitResult.model_validate(last[0].result), result
        models = [MODELS.detail(session, refit.model_id).result for refit in pair]
        before, after = (DDF_TABLES.finished(session, refit.ddf_table_id).result for refit in pair)
    result = result.replace(compared_with=pair[0].version)
    if models[0] and models[1]:  # A study goes on without a model that cannot be fitted.
        result = result.replace(
            parameter_changes=parameter_changes(models[0].parameters, models[1].parameters)
        )
    if before.durations_minutes != after.durations_minutes:
        return result
    percent = after.change_percent_since(before)
    largest = float(percent.flat[np.abs(percent).argmax()])
    return result.replace(
        depth_change_percent=percent.tolist(), largest_depth_change_percent=largest
    )


REFITS = Resource("refits", "refit", RefitRequest, RefitResult, prepare, compute)
