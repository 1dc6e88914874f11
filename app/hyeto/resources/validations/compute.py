from itertools import count, product

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.frequency.methods import USES_MODEL, FrequencyOptions, check_request
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.registry import KINDS, default_kind
from hyeto.hydrology.quality.warnings import maxima_warnings
from hyeto.hydrology.series import whole_steps
from hyeto.hydrology.validation.experiment import Experiment, rank_methods
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome, Resource, load_record
from hyeto.resources.models.compute import MODELS
from hyeto.resources.validations.schemas import ValidationRequest, ValidationResult

_PAPER_DURATIONS_MINUTES = [60, 120, 360, 720, 1440]


def prepare(inputs: Inputs, request: ValidationRequest) -> ValidationRequest:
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
    return request.model_copy(
        update={
            "gauge_id": gauge_id,
            "record_version": record.version,
            "durations_minutes": durations,
            "methods": list(dict.fromkeys(request.methods)),
            "model_kinds": list(dict.fromkeys(kinds or [])),
        }
    )


def compute(run: Run, request: ValidationRequest) -> Outcome[ValidationResult]:
    assert request.gauge_id and request.durations_minutes
    models = {kind: KINDS[kind].options_type() for kind in request.model_kinds or []}
    if request.model_id:
        model = MODELS.load(run.database, request.model_id)
        models[model.result.kind] = model.request.options or models[model.result.kind]
    experiment = Experiment(
        load_record(run.database, request.gauge_id, request.record_version),
        request.durations_minutes,
        request.return_periods_years,
        request.methods,
        models,
        request.events,
        FrequencyOptions(**request.model_dump(include=set(FrequencyOptions.model_fields))),
    )
    lengths = request.fitted_years or experiment.usual_lengths()
    cases, fits = list(product(lengths, request.windows)), count()

    def tick() -> None:
        run.progress(next(fits) / (len(cases) * len(models)), "Fitting and simulating")

    rng = np.random.default_rng(request.seed)
    splits = [experiment.split(years, window, rng, tick) for years, window in cases]
    result = ValidationResult(
        durations_minutes=request.durations_minutes,
        return_periods_years=request.return_periods_years,
        years=experiment.maxima.years.size,
        whole_record_depth_mm=experiment.gev_mm(experiment.maxima.depth_mm).tolist(),
        ranking=rank_methods(splits),
        splits=splits,
    )
    left_out = max(split.left_out_years for split in splits)
    warnings = maxima_warnings(experiment.series, experiment.maxima, request.year_start_month)
    if rare := tuple(period for period in request.return_periods_years if period > left_out):
        message = (
            f"At most {left_out} years are left out, so scores from {rare[0]:g} years on turn on "
            "one or two storms. Do not choose a method by a small difference."
        )
        warnings.append(
            ResultWarning(code="noisy_scores", message=message, return_periods_years=rare)
        )
    warnings += [
        ResultWarning(code="method_refused", message=f"{trial.method}: {trial.refusal}")
        for split in splits
        for trial in split.trials
        if trial.refusal
    ]
    filled = request.model_copy(update={"fitted_years": lengths})
    return Outcome(result, "split_sample", warnings, filled)


VALIDATIONS = Resource(
    "validations", "validation", ValidationRequest, ValidationResult, prepare, compute
)
