"""Fitting a model to a record, or storing a preset or posted parameters."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings.models import STORMS_ONLY
from hyeto.features.models.schemas import (
    Diagnostics,
    FitRequest,
    GivenModelRequest,
    ModelRequest,
    ModelResult,
)
from hyeto.hydrology.generators.checks import fit_and_check
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.limits import ModelLimits
from hyeto.hydrology.generators.registry import KINDS, PRESETS, default_kind
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.jobs.resource import FinishedJob, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.storage import Session
from hyeto.storage.gauges import get_record
from hyeto.storage.origins import origin_of

FinishedModel = FinishedJob[FitRequest | GivenModelRequest, ModelResult]

_USUAL_STEP_MINUTES = 60


def prepare(inputs: Inputs, request: ModelRequest) -> FitRequest | GivenModelRequest:
    if request.gauge_id is None:
        return GivenModelRequest.based_on(request)
    record = inputs.record(request.gauge_id, request.record_version)
    if MINUTES_PER_DAY % record.step_minutes:
        raise Refusal(
            f"The record's step of {record.step_minutes} minutes does not divide a day.",
            "Import it again with a step_minutes that does.",
        )
    kind = request.kind or default_kind(record.step_minutes)
    options = request.options or KINDS[kind].options_type()
    inputs.queue = "long"  # A search takes from half a second to many, and none can tell which.
    return FitRequest.based_on(request, kind=kind, record_version=record.version, options=options)


def compute(run: Run, request: FitRequest | GivenModelRequest) -> Outcome[ModelResult]:
    if isinstance(request, GivenModelRequest):
        return _given(request)
    run.progress(0, "Fitting the model")
    record = run.record(request.gauge_id, request.record_version, request.keep_flagged)
    rng = np.random.default_rng(request.seed)
    checked = fit_and_check(KINDS[request.kind], record.series, request.options, rng, run.progress)
    fit, warnings = checked.fit, checked.warnings + record.warnings()
    diagnostics = Diagnostics(kind=request.kind, checks=checked.checks, fit=fit.diagnostics)
    result = _result(fit.model, checked.record, diagnostics)
    with run.database.read() as session:
        origin = origin_of(session, get_record(session, request.gauge_id, request.record_version))
    if origin:
        result = result.replace(
            observed_years=origin.years_behind(result.step_minutes),
            all_rain=result.all_rain and not origin.storms_only,
        )
        warnings += [STORMS_ONLY()] if origin.storms_only else []
    if not fit.model.native_step_minutes:  # Its scales may be coarser than its default step.
        warnings += ModelLimits(fit.model, fit.options).step_warnings(result.step_minutes)
    result = result.replace(left_out=record.listed_left_out)
    return Outcome(result, request.kind, warnings, request.replace(options=fit.options))


def _given(request: GivenModelRequest) -> Outcome[ModelResult]:
    if request.parameters:
        return Outcome(_result(request.parameters), "parameters", request.parameters.warnings())
    preset = PRESETS[str(request.preset)]
    model = preset.build()
    if request.kind not in (None, model.kind):
        cause = f"The preset {request.preset} is of the kind {model.kind}."
        raise Refusal(cause, "Leave kind out.", field="kind")
    filled = request.replace(kind=model.kind)
    return Outcome(_result(model), f"preset {request.preset}", preset.warnings, filled)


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


def limits_of(model: FinishedModel) -> ModelLimits:
    """A stored model with what is known of its fit."""
    result = model.result
    options = model.request.options
    return ModelLimits(result.parameters, options, result.diagnostics.checks, model.warnings)


def real_years_of(session: Session, model: FinishedModel) -> float | None:
    """The measured years behind a model, or None if they are not known.

    A derived record is asked again, because older models counted its years as observed.
    """
    if model.request.gauge_id:
        record = get_record(session, model.request.gauge_id, model.request.record_version)
        if origin := origin_of(session, record):
            return origin.years_behind(model.result.step_minutes)
    return model.result.observed_years


MODELS = Resource("models", "model", ModelRequest, ModelResult, prepare, compute)
