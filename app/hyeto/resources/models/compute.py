import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.generators.checks import check_model, failed_checks
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.registry import KINDS, PRESETS, default_kind
from hyeto.hydrology.quality.warnings import record_warnings
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome, Resource, load_record
from hyeto.resources.models.schemas import Diagnostics, ModelRequest, ModelResult

_USUAL_STEP_MINUTES = 60


def prepare(inputs: Inputs, request: ModelRequest) -> ModelRequest:
    if request.gauge_id is None:
        return request
    record = inputs.record(request.gauge_id, request.record_version)
    if MINUTES_PER_DAY % record.step_minutes:
        raise Refusal(
            f"The record's step of {record.step_minutes} minutes does not divide a day.",
            "Import it again with a step_minutes that does.",
        )
    kind = request.kind or default_kind(record.step_minutes)
    options = request.options or KINDS[kind].options_type()
    filled = {"kind": kind, "record_version": record.version, "options": options}
    return request.model_copy(update=filled)


def compute(run: Run, request: ModelRequest) -> Outcome[ModelResult]:
    if request.parameters:
        return Outcome(_result(request.parameters), "parameters", request.parameters.warnings())
    if request.preset:
        make, warnings = PRESETS[request.preset]
        model = make()
        if request.kind not in (None, model.kind):
            cause = f"The preset {request.preset} is of the kind {model.kind}."
            raise Refusal(cause, "Leave kind out.", field="kind")
        filled = request.model_copy(update={"kind": model.kind})
        return Outcome(_result(model), f"preset {request.preset}", warnings, filled)

    assert request.gauge_id and request.kind and request.options
    run.progress(0, "Fitting the model")
    series = load_record(run.database, request.gauge_id, request.record_version)
    rng = np.random.default_rng(request.seed)
    fit = KINDS[request.kind].fit(series, request.options, rng)
    doubts, series = record_warnings(series), fit.series or series
    run.progress(0.7, "Checking the model")
    checks = check_model(fit.model, series, rng)
    return Outcome(
        _result(
            fit.model, series, Diagnostics(kind=request.kind, checks=checks, fit=fit.diagnostics)
        ),
        request.kind,
        fit.warnings + fit.model.warnings() + failed_checks(checks) + doubts,
        request.model_copy(update={"options": fit.options}),
    )


def _result(
    model: Model, series: Series | None = None, diagnostics: Diagnostics | None = None
) -> ModelResult:
    usual_step = series.step_minutes if series else _USUAL_STEP_MINUTES
    return ModelResult(
        kind=model.kind,
        format_version=model.format_version,
        step_minutes=model.native_step_minutes or usual_step,
        all_rain=model.all_rain,
        observed_years=series.observed_years if series else None,
        parameters=model,
        diagnostics=diagnostics or Diagnostics(kind=model.kind),
    )


MODELS = Resource("models", "model", ModelRequest, ModelResult, prepare, compute)
