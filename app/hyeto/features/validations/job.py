"""Running the split-sample test on a record."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.features.models import MODELS
from hyeto.features.validations.schemas import (
    ResolvedValidationRequest,
    ValidationRequest,
    ValidationResult,
)
from hyeto.hydrology.frequency.inputs import FrequencyOptions
from hyeto.hydrology.frequency.methods import USES_MODEL, check_request
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.cost import usual_year_seconds
from hyeto.hydrology.generators.registry import KINDS, default_kind
from hyeto.hydrology.series import MINUTES_PER_YEAR, whole_steps
from hyeto.hydrology.validation.experiment import Experiment, rank_methods
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, check_work
from hyeto.storage.tables import RecordRow

_PAPER_DURATIONS_MINUTES = [60, 120, 360, 720, 1440]
_USUAL_FITTED_YEARS = [20, 50, 80]
_FIT_SECONDS, _SECONDS_PER_SEARCHED_STEP = 1, 1e-8


def prepare(inputs: Inputs, request: ValidationRequest) -> ResolvedValidationRequest:
    gauge_id, version, kinds = request.gauge_id, request.record_version, request.model_kinds
    if request.model_id:
        model = inputs.result(MODELS, request.model_id, "model_id")
        kinds = [model.result.kind, *(kinds or [])]
        if not gauge_id:
            gauge_id, version = model.request.gauge_id, version or model.request.record_version
    if not gauge_id:
        raise Refusal("This model was not fitted to a gauge.", "Give gauge_id.", field="model_id")
    record = inputs.record(gauge_id, version)
    step = record.step_minutes
    durations = _PAPER_DURATIONS_MINUTES if 60 % step == 0 else usual_durations(step)
    durations = request.durations_minutes or durations
    whole_steps(durations, step, "durations_minutes")
    for method in request.methods:
        check_request(method, durations, step)
    if not kinds and set(request.methods) & set(USES_MODEL):
        kinds = [default_kind(step)]
    inputs.queue = "long"
    resolved = ResolvedValidationRequest.based_on(
        request,
        gauge_id=gauge_id,
        record_version=record.version,
        durations_minutes=durations,
        methods=list(dict.fromkeys(request.methods)),
        model_kinds=list(dict.fromkeys(kinds or [])),
    )
    check_work(
        _seconds(resolved, record),
        "Use fewer replicates, simulated_years, model_kinds, fitted_years or windows.",
    )
    return resolved


def _seconds(request: ResolvedValidationRequest, record: RecordRow) -> float:
    """The time of all splits. In each, every kind of model is fitted and simulated, and the years
    that it adds to each replicate are searched for storms.
    """
    steps_per_year = MINUTES_PER_YEAR / record.step_minutes
    years = (record.steps - record.missing_steps) / steps_per_year
    each_year = usual_year_seconds(record.step_minutes, len(request.durations_minutes))
    seconds, each_method = 0.0, analysis_seconds([record])
    for fitted in request.fitted_years or _USUAL_FITTED_YEARS:
        added = max(years - fitted, 0) * request.replicates
        each_kind = _FIT_SECONDS + each_method + each_year * max(added, request.simulated_years)
        each_kind += _SECONDS_PER_SEARCHED_STEP * added * steps_per_year
        seconds += each_method + each_kind * len(request.model_kinds)
    return seconds * len(request.windows)


def compute(run: Run, request: ResolvedValidationRequest) -> Outcome[ValidationResult]:
    models = {kind: KINDS[kind].options_type() for kind in request.model_kinds}
    if request.model_id:
        model = MODELS.load(run.database, request.model_id)
        models[model.result.kind] = model.request.options or models[model.result.kind]
    record = run.record(request.gauge_id, request.record_version, request.keep_flagged)
    experiment = Experiment(
        record.series,
        request.durations_minutes,
        request.return_periods_years,
        request.methods,
        models,
        request.events,
        FrequencyOptions.based_on(request),
        request.simulated_years,
    )
    lengths = request.fitted_years or experiment.default_fitted_years()
    rng = np.random.default_rng(request.seed)
    splits = experiment.run(lengths, request.windows, rng, run.progress)
    result = ValidationResult.based_on(
        request,
        years=experiment.maxima.years.size,
        whole_record_depth_mm=experiment.whole_record_mm.tolist(),
        ranking=rank_methods(splits),
        splits=splits,
    )
    filled = request.replace(fitted_years=lengths)
    return Outcome(
        result, "split_sample", experiment.warnings(splits) + record.left_out_warnings(), filled
    )


VALIDATIONS = Resource(
    "validations", "validation", ValidationRequest, ValidationResult, prepare, compute
)
