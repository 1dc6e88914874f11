"""Estimating a table from a gauge, a model or a simulation."""

from math import sqrt

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings.records import DATA_LEFT_OUT
from hyeto.features.ddf_tables.below_step import with_rows_below_step
from hyeto.features.ddf_tables.left_out import left_out_effect_percent
from hyeto.features.ddf_tables.schemas import (
    DdfRequest,
    DdfResult,
    EstimatedDdfRequest,
    ObservedMaxima,
)
from hyeto.features.ddf_tables.sources import load_data
from hyeto.features.gauges import NeighbourQuery, nearest_suitable
from hyeto.features.models import MODELS, FinishedModel
from hyeto.features.simulations import SIMULATIONS
from hyeto.hydrology.frequency.methods import METHODS, DdfMethod, check_request, estimate_ddf
from hyeto.hydrology.frequency.periods import check_periods
from hyeto.hydrology.frequency.table import (
    measured_durations,
    usual_durations,
)
from hyeto.hydrology.generators.cost import year_seconds
from hyeto.hydrology.generators.registry import default_kind
from hyeto.hydrology.quality.warnings import maxima_warnings
from hyeto.jobs.resource import Inputs, Outcome
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, queue_for
from hyeto.storage.tables import RecordRow

_SECONDS_PER_CELL, _SECONDS_PER_MAXIMUM = 1.2e-3, 4e-7
_COUNTING_SECONDS = 0.7
"""The time to count the storms of an hourly simulation, for average recurrence intervals."""


def prepare_estimated(inputs: Inputs, request: DdfRequest) -> EstimatedDdfRequest:
    """Fill in the method, the sources and the durations, and refuse what the method cannot do."""
    check_periods(request.return_periods_years, request.frequency)
    default = "simulated" if request.model_id or request.simulation_id else "recommended"
    method = METHODS[request.method or default]
    options = method.fill_options(request)
    years = options.simulated_years or None
    request = request.replace(
        method=method.name,
        distribution=options.distribution,
        simulated_years=years,
        parameter_uncertainty=options.parameter_uncertainty,
    )
    if (request.pool_gauge_ids or request.pool_nearest) and not method.can_pool:
        cause = f"The {method.name} method does not pool."
        raise Refusal(cause, "Use recommended.", field="method")
    if request.simulation_id:
        return _prepare_from_simulation(inputs, request, method, request.simulation_id)
    gauge_id, version, step = request.gauge_id, request.record_version, 0
    if gauge_id and method.uses_record:
        inputs.record(gauge_id, version)  # so that it comes first in the provenance
    if request.model_id:
        if gauge_id and not method.uses_model:
            cause = f"The {method.name} method would not use this model."
            raise Refusal(cause, "Leave out model_id or gauge_id.", field="model_id")
        model = inputs.result(MODELS, request.model_id, "model_id")
        step = model.result.step_minutes
        request = request.replace(keep_flagged=_keep_flagged(request, method, model))
        if not method.uses_record and gauge_id not in (None, model.request.gauge_id):
            cause = f"The {method.name} method would ignore the gauge: the model is not its own."
            raise Refusal(cause, "Leave out gauge_id or model_id.", field="gauge_id")
        if not gauge_id:
            gauge_id, version = model.request.gauge_id, version or model.request.record_version
    if gauge_id:
        record = inputs.record(gauge_id, version)
        version = record.version
        if request.pool_nearest and not request.pool_gauge_ids:
            request = request.replace(pool_gauge_ids=_nearest(inputs, record, request.pool_nearest))
        if method.uses_record or not request.model_id:
            step = record.step_minutes
    elif method.uses_record:
        raise Refusal(
            f"The {method.name} method needs a record, and this model was not fitted to one.",
            "Use the simulated method, or give gauge_id too.",
            field="method",
        )
    durations = request.durations_minutes or request.default_durations(usual_durations(step), step)
    check_request(method.name, request.basis_durations(durations, step), step)
    neighbours = _pooled_records(inputs, request, gauge_id, step)
    fits_model = method.uses_model and not request.model_id
    if method.uses_model and (fits_model or method.uses_record):
        inputs.queue = "long"  # It fits a model, or may fit one again with the flagged values.
    else:
        seconds = _table_seconds(request, durations, options.simulated_years, step)
        if method.uses_record:
            seconds += analysis_seconds([record, *neighbours])
        else:
            each_year = year_seconds(model.result.parameters, step, len(durations))
            seconds += options.simulated_years * each_year
        inputs.queue = queue_for(seconds)
    return EstimatedDdfRequest.based_on(
        request,
        gauge_id=gauge_id,
        model_id=request.model_id if method.uses_model else None,
        pool_record_versions=[record.version for record in neighbours],
        pool_gauge_ids=[record.gauge_id for record in neighbours],
        record_version=version,
        durations_minutes=durations,
        model_kind=(request.model_kind or default_kind(step)) if fits_model else None,
    )


def _table_seconds(request: DdfRequest, durations: list[int], years: int, step: int) -> float:
    """The time to estimate the depths and their bounds, once the maxima have been found."""
    seconds = _SECONDS_PER_CELL * len(request.return_periods_years) + _SECONDS_PER_MAXIMUM * years
    seconds *= len(durations)
    if years and request.frequency == "ari":
        seconds += _COUNTING_SECONDS * sqrt(60 / step)
    return seconds


def _pooled_records(
    inputs: Inputs, request: DdfRequest, gauge_id: str | None, step: int
) -> list[RecordRow]:
    pooled = [other for other in dict.fromkeys(request.pool_gauge_ids) if other != gauge_id]
    versions = dict(zip(request.pool_gauge_ids, request.pool_record_versions, strict=False))
    neighbours = [inputs.record(other, versions.get(other), "pool_gauge_ids") for other in pooled]
    for neighbour in neighbours:
        if step % neighbour.step_minutes:
            cause = f"Gauge {neighbour.gauge_id}'s steps do not add up to this one's."
            raise Refusal(
                cause, "Pool gauges with the same or a finer step.", field="pool_gauge_ids"
            )
    return neighbours


def _nearest(inputs: Inputs, record: RecordRow, count: int) -> list[str]:
    query = NeighbourQuery(count=count)
    if not (
        found := nearest_suitable(inputs.session, inputs.gauge(record.gauge_id), record, query)
    ):
        raise Refusal(
            f"No gauge within {query.max_distance_km:g} km suits this one's pool.",
            "Import nearby gauges with their positions, or name some in pool_gauge_ids.",
            field="pool_nearest",
        )
    return [neighbour.gauge_id for neighbour in found]


def _keep_flagged(request: DdfRequest, method: DdfMethod, model: FinishedModel) -> bool | None:
    """A table from a model treats flagged values as that model's fit did, unless it reads the
    record itself and is told otherwise.
    """
    if not model.request.gauge_id or request.gauge_id not in (None, model.request.gauge_id):
        return request.keep_flagged
    if method.uses_record and request.keep_flagged is not None:
        return request.keep_flagged
    if request.keep_flagged and model.result.left_out:
        raise Refusal(
            "The model was fitted without the flagged values, so its table cannot keep them.",
            "Fit the model again with keep_flagged true.",
            field="keep_flagged",
        )
    return model.request.keep_flagged is not False


def _prepare_from_simulation(
    inputs: Inputs, request: DdfRequest, method: DdfMethod, simulation_id: str
) -> EstimatedDdfRequest:
    simulation = inputs.result(SIMULATIONS, simulation_id, "simulation_id")
    stored, step = simulation.result.durations_minutes, simulation.result.step_minutes
    durations = request.durations_minutes or request.default_durations(stored, step)
    basis = request.basis_durations(durations, step)
    if lacking := set(measured_durations(basis, step)) - set(stored):
        raise Refusal(
            f"The simulation has no maxima for {spell_duration(min(lacking))}.",
            f"Use its durations ({', '.join(map(str, stored))} minutes), or give model_id.",
            field="durations_minutes",
        )
    if simulation.result.years < method.min_years:
        cause = f"The simulation has under {method.min_years} years."
        raise Refusal(cause, "Simulate more.", field="simulation_id")
    model = MODELS.finished(inputs.session, simulation.request.model_id)
    inputs.queue = queue_for(_table_seconds(request, durations, simulation.result.years, step))
    return EstimatedDdfRequest.based_on(
        request,
        keep_flagged=_keep_flagged(request, method, model),
        durations_minutes=durations,
        simulated_years=simulation.result.years,
        year_start_month=simulation.request.year_start_month,
    )


def compute_estimated(run: Run, request: EstimatedDdfRequest) -> Outcome[DdfResult]:
    """Estimate the depths at a point in today's climate, with any rows under the step."""
    run.progress(0, "Estimating depths")
    data, durations = load_data(run, request), request.durations_minutes
    basis = request.basis_durations(durations, data.sources.step_minutes)
    request = request.replace(durations_minutes=basis)
    periods, rng = request.return_periods_years, np.random.default_rng(request.seed)
    analysis = estimate_ddf(
        request.method, data.sources, request.durations_minutes, periods, request, rng
    )
    warnings = analysis.warnings + data.warnings + data.model_warnings(request, rng)
    left_out, effect_percent = data.model.result.left_out if data.model else [], None
    if data.record:
        if analysis.maxima:
            month = request.year_start_month
            warnings += maxima_warnings(data.record.findings, analysis.maxima, month)
        if left_out := data.record.listed_left_out:
            effect_percent = left_out_effect_percent(run, request, data, analysis.table)
            if data.model_is_of(request):  # The table's own warning says more than its model's.
                warnings = [w for w in warnings if w.code != DATA_LEFT_OUT.code]
            warnings += data.record.left_out_warnings(effect_percent=effect_percent)
    result = DdfResult.based_on(
        analysis.table,
        method=request.method,
        model_id=data.model.id if data.model else None,
        distribution=analysis.estimate.distribution,
        step_minutes=data.sources.step_minutes,
        distribution_ranking=analysis.estimate.ranking,
        gev_shape=analysis.estimate.gev_shape,
        observed_maxima=analysis.maxima and ObservedMaxima.of(analysis.maxima),
        pooling=analysis.estimate.pooling,
        left_out=left_out,
        left_out_effect_percent=None if effect_percent is None else effect_percent.tolist(),
    )
    outcome, corrected = Outcome(result, result.method, warnings), request.fixed_interval_correction
    return with_rows_below_step(outcome, analysis.estimate, durations, corrected)
