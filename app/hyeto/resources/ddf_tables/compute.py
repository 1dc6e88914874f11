from collections.abc import Iterator

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.doubts import far_extrapolation
from hyeto.hydrology.frequency.methods import USES_MODEL, Sources, check_request, estimate_ddf
from hyeto.hydrology.frequency.table import measured_durations, usual_durations
from hyeto.hydrology.generators.checks import check_model, failed_checks
from hyeto.hydrology.generators.registry import default_kind
from hyeto.hydrology.quality.warnings import maxima_warnings
from hyeto.hydrology.series import Series
from hyeto.jobs.lifecycle import SCRATCH
from hyeto.jobs.run import Run
from hyeto.resources.common.execution import Steps
from hyeto.resources.common.resource import Inputs, Outcome, Resource, load_record
from hyeto.resources.ddf_tables.posted import compute_posted, prepare_posted
from hyeto.resources.ddf_tables.schemas import DdfRequest, DdfResult, ObservedMaxima
from hyeto.resources.models.compute import MODELS
from hyeto.resources.models.schemas import ModelRequest
from hyeto.resources.simulations.blocks import SimulationPlan, read_years, simulate
from hyeto.resources.simulations.compute import SIMULATIONS

_LONG_YEARS = 10_000
_STORM_MINUTES = 3 * 1440


def prepare(inputs: Inputs, request: DdfRequest) -> DdfRequest:
    if request.depth_mm:
        return prepare_posted(inputs, request)
    method = request.method or (
        "simulated" if request.model_id or request.simulation_id else "recommended"
    )
    request = request.model_copy(update={"method": method, **request.defaults_for(method)})
    if request.pool_gauge_ids and method != "recommended":
        raise Refusal(f"The {method} method does not pool.", "Use recommended.", field="method")
    if request.simulation_id:
        return _prepare_from_simulation(inputs, request, request.simulation_id)
    gauge_id, version, step = request.gauge_id, request.record_version, None
    if gauge_id and method != "simulated":
        inputs.record(gauge_id, version)  # so that it comes first in the provenance
    if request.model_id:
        if gauge_id and method not in USES_MODEL:
            cause = f"The {method} method would not use this model."
            raise Refusal(cause, "Leave out model_id or gauge_id.", field="model_id")
        model = inputs.result(MODELS, request.model_id, "model_id")
        step = model.result.step_minutes
        if method == "simulated" and gauge_id not in (None, model.request.gauge_id):
            cause = "The simulated method would not use this gauge, as the model is not its own."
            raise Refusal(cause, "Leave out gauge_id or model_id.", field="gauge_id")
        if not gauge_id:
            gauge_id, version = model.request.gauge_id, version or model.request.record_version
    if gauge_id:
        record = inputs.record(gauge_id, version)
        version = record.version
        step = step if step and method == "simulated" else record.step_minutes
    elif method != "simulated":
        raise Refusal(
            f"The {method} method needs a record, and this model was not fitted to one.",
            "Use the simulated method, or give gauge_id too.",
            field="method",
        )
    assert step
    durations = request.durations_minutes or usual_durations(step)
    check_request(method, durations, step)
    pooled = [each for each in dict.fromkeys(request.pool_gauge_ids) if each != gauge_id]
    versions = dict(zip(request.pool_gauge_ids, request.pool_record_versions, strict=False))
    neighbours = [inputs.record(each, versions.get(each), "pool_gauge_ids") for each in pooled]
    for each in neighbours:
        if step % each.step_minutes:
            cause = f"Gauge {each.gauge_id}'s steps do not add up to this one's."
            raise Refusal(
                cause, "Pool gauges with the same step, or finer.", field="pool_gauge_ids"
            )
    fits = method in USES_MODEL and not request.model_id
    if (request.simulated_years or 0) * max(60 // step, 1) > _LONG_YEARS or len(pooled) > 5:
        inputs.queue = "long"
    return request.model_copy(
        update={
            "gauge_id": gauge_id,
            "model_id": request.model_id if method in USES_MODEL else None,
            "pool_record_versions": [record.version for record in neighbours],
            "pool_gauge_ids": pooled,
            "record_version": version,
            "durations_minutes": durations,
            "model_kind": (request.model_kind or default_kind(step)) if fits else None,
        }
    )


def _prepare_from_simulation(inputs: Inputs, request: DdfRequest, simulation_id: str) -> DdfRequest:
    simulation = inputs.result(SIMULATIONS, simulation_id, "simulation_id")
    stored = simulation.result.durations_minutes
    durations = request.durations_minutes or stored
    if lacking := set(measured_durations(durations, simulation.result.step_minutes)) - set(stored):
        raise Refusal(
            f"The simulation has no maxima for {spell_duration(min(lacking))}.",
            f"Use its durations ({', '.join(map(str, stored))} minutes), or give model_id.",
            field="durations_minutes",
        )
    if simulation.result.years < 10:
        raise Refusal("The simulation has under 10 years.", "Simulate more.", field="simulation_id")
    return request.model_copy(
        update={
            "durations_minutes": durations,
            "simulated_years": simulation.result.years,
            "year_start_month": simulation.request.year_start_month,
        }
    )


def _sources(run: Run, request: DdfRequest) -> tuple[Sources, str | None]:
    """What the table rests on, and the id of any model among it."""
    if request.simulation_id:
        simulation = SIMULATIONS.load(run.database, request.simulation_id)
        with run.database.read() as session:
            maxima, _ = read_years(session, simulation.id)
        stored, step = simulation.result.durations_minutes, simulation.result.step_minutes
        sources = Sources(step, None, lambda wanted, _: maxima[:, np.searchsorted(stored, wanted)])
        return sources, simulation.request.model_id

    series = None
    if request.gauge_id and request.method != "simulated":
        series = load_record(run.database, request.gauge_id, request.record_version)
        if request.method not in USES_MODEL:
            neighbours = _neighbours(run, request)
            return Sources(series.step_minutes, series, None, request.gauge_id, neighbours), None

    if request.model_id:
        model = MODELS.load(run.database, request.model_id)
    else:
        shared = request.model_dump(include={"gauge_id", "record_version", "seed"})
        model = Steps(run, 2).do(MODELS, ModelRequest(kind=request.model_kind, **shared))
    step = series.step_minutes if series else model.result.step_minutes

    def simulated(durations_minutes: list[int], years: int) -> FloatArray:
        plan = SimulationPlan(
            kind=model.result.kind,
            parameters=model.result.parameters,
            years=years,
            step_minutes=step,
            durations_minutes=durations_minutes,
            seed=request.seed,
            year_start_month=request.year_start_month,
            maxima_name=SCRATCH + "maxima",
        )
        return simulate(run, plan)[0]

    return Sources(step, series, simulated), model.id


def _neighbours(run: Run, request: DdfRequest) -> Iterator[tuple[str, Series]]:
    records = list(zip(request.pool_gauge_ids, request.pool_record_versions, strict=True))
    for number, (gauge_id, version) in enumerate(records):
        run.progress(number / len(records), "Pooling gauges")
        yield gauge_id, load_record(run.database, gauge_id, version)


def compute(run: Run, request: DdfRequest) -> Outcome[DdfResult]:
    if request.depth_mm:
        return compute_posted(run, request)
    assert request.method and request.durations_minutes
    run.progress(0, "Estimating depths")
    sources, model_id = _sources(run, request)
    periods, rng = request.return_periods_years, np.random.default_rng(request.seed)
    made = estimate_ddf(request.method, sources, request.durations_minutes, periods, request, rng)
    warnings = made.warnings + maxima_warnings(
        sources.series, made.maxima, request.year_start_month
    )
    if model_id:
        model = MODELS.load(run.database, model_id)
        warnings += model.warnings
        if sources.series and model.request.gauge_id != request.gauge_id:
            warnings += failed_checks(check_model(model.result.parameters, sources.series, rng))
        long = tuple(each for each in request.durations_minutes if each > _STORM_MINUTES)
        if long and not model.result.all_rain:
            message = "This model makes the larger storms alone, so depths over three days are low."
            warnings.append(
                ResultWarning(code="storms_only", message=message, durations_minutes=long)
            )
        if not made.maxima and model.result.observed_years:
            warnings += far_extrapolation(model.result.observed_years, periods)
    result = DdfResult(
        **dict(made.table),
        method=request.method,
        model_id=model_id,
        distribution=made.estimate.distribution,
        step_minutes=sources.step_minutes,
        distribution_ranking=made.estimate.ranking,
        gev_shape=made.estimate.gev_shape,
        observed_maxima=made.maxima and ObservedMaxima.of(made.maxima),
        pooling=made.pooling,
    )
    return Outcome(result, request.method, warnings)


DDF_TABLES = Resource("ddf-tables", "DDF table", DdfRequest, DdfResult, prepare, compute)
