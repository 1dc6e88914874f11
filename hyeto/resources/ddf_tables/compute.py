from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.frequency.doubts import doubts, far_extrapolation
from hyeto.hydrology.frequency.methods import USES_MODEL, Evidence, estimate_depths
from hyeto.hydrology.frequency.table import build_table, measured_durations, usual_durations
from hyeto.hydrology.generators.registry import default_kind
from hyeto.hydrology.values import FloatArray, Refusal, spell_duration
from hyeto.jobs.lifecycle import SCRATCH
from hyeto.jobs.run import Run
from hyeto.resources.common.execution import Steps
from hyeto.resources.common.resource import Inputs, Outcome, Resource, load_record
from hyeto.resources.ddf_tables.schemas import DdfRequest, DdfResult, ObservedMaxima
from hyeto.resources.models.compute import MODELS
from hyeto.resources.models.schemas import ModelRequest
from hyeto.resources.simulations.blocks import SimulationPlan, read_years, simulate
from hyeto.resources.simulations.compute import SIMULATIONS

_LONG_YEARS = 10_000


def prepare(inputs: Inputs, request: DdfRequest) -> DdfRequest:
    method = request.method or (
        "simulated" if request.model_id or request.simulation_id else "annual_maxima"
    )
    request = request.model_copy(update={"method": method, **request.defaults_for(method)})
    if request.simulation_id:
        return _prepare_from_simulation(inputs, request, request.simulation_id)
    gauge_id, version, step = request.gauge_id, request.record_version, None
    if request.model_id:
        model = inputs.result(MODELS, request.model_id, "model_id")
        step = model.result.step_minutes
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
    measured_durations(durations, step)
    fits = method in USES_MODEL and not request.model_id
    if (request.simulated_years or 0) * max(60 // step, 1) > _LONG_YEARS:
        inputs.queue = "long"
    return request.model_copy(
        update={
            "gauge_id": gauge_id,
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


@dataclass
class _Basis:
    evidence: Evidence
    step_minutes: int
    model_id: str | None = None


def _basis(run: Run, request: DdfRequest) -> _Basis:
    if request.simulation_id:
        simulation = SIMULATIONS.load(run.database, request.simulation_id)
        with run.database.read() as session:
            maxima, _ = read_years(session, simulation.id)
        stored = simulation.result.durations_minutes
        evidence = Evidence(None, lambda wanted, _: maxima[:, np.searchsorted(stored, wanted)])
        return _Basis(evidence, simulation.result.step_minutes, simulation.request.model_id)

    series = None
    if request.gauge_id and request.method != "simulated":
        series = load_record(run.database, request.gauge_id, request.record_version)
    if series and request.method not in USES_MODEL:
        return _Basis(Evidence(series), series.step_minutes)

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

    return _Basis(Evidence(series, simulated), step, model.id)


def compute(run: Run, request: DdfRequest) -> Outcome[DdfResult]:
    assert request.method and request.durations_minutes
    run.progress(0, "Estimating depths")
    basis, periods = _basis(run, request), request.return_periods_years
    estimate, maxima = estimate_depths(
        request.method,
        basis.evidence,
        measured_durations(request.durations_minutes, basis.step_minutes),
        periods,
        request,
        np.random.default_rng(request.seed),
    )
    table, cautions = build_table(
        estimate,
        request.durations_minutes,
        periods,
        step_minutes=basis.step_minutes,
        correct=request.fixed_interval_correction,
    )
    cautions += estimate.cautions + (doubts(maxima, periods) if maxima else [])
    if basis.model_id:
        model = MODELS.load(run.database, basis.model_id)
        cautions += model.cautions
        if not maxima and model.result.observed_years:
            cautions += far_extrapolation(model.result.observed_years, periods)
    result = DdfResult(
        **dict(table),
        method=request.method,
        model_id=basis.model_id,
        distribution=estimate.distribution,
        step_minutes=basis.step_minutes,
        distribution_ranking=estimate.ranking,
        gev_shape=estimate.gev_shape,
        observed_maxima=maxima and ObservedMaxima.of(maxima),
    )
    return Outcome(result, request.method, cautions)


DDF_TABLES = Resource("ddf-tables", "DDF table", DdfRequest, DdfResult, prepare, compute)
