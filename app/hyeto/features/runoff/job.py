"""Routing design storms, a simulation or a record through a catchment."""

import numpy as np

from hyeto.features.ddf_tables import DDF_TABLES
from hyeto.features.design_storms import DESIGN_STORMS
from hyeto.features.models import MODELS, real_years_of
from hyeto.features.runoff.parts import ROUTE, RoutingPlan, read_routed
from hyeto.features.runoff.records import prepare_record, route_gauge
from hyeto.features.runoff.schemas import (
    RecordRunoffRequest,
    ResolvedRunoffRequest,
    RunoffRequest,
    SimulatedRunoffRequest,
    StormRunoffRequest,
)
from hyeto.features.simulations import SIMULATIONS, simulation_warnings, stored_plan
from hyeto.hydrology.design_storms.shapes import SHAPES
from hyeto.hydrology.runoff.ensemble import StormSet
from hyeto.hydrology.runoff.flood_frequency import reachable_periods
from hyeto.hydrology.runoff.floods import RunoffResult, floods_from_storms, floods_from_years
from hyeto.hydrology.runoff.inheritance import warnings_from_simulation, warnings_from_storms
from hyeto.hydrology.runoff.limits import (
    LONG_JOB_UPDATES,
    SERIES_CELLS,
    RoutingCost,
    check_storms,
    storm_cells,
)
from hyeto.hydrology.runoff.network import Network
from hyeto.jobs.parts import spread
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run


def prepare(inputs: Inputs, request: RunoffRequest) -> ResolvedRunoffRequest:
    if request.gauge_id:
        return prepare_record(inputs, request, request.gauge_id)
    if request.simulation_id:
        return _prepare_simulation(inputs, request, request.simulation_id)
    return _prepare_storms(inputs, request)


def compute(
    run: Run, request: ResolvedRunoffRequest
) -> Outcome[RunoffResult] | Commit[RunoffResult]:
    if isinstance(request, RecordRunoffRequest):
        return route_gauge(run, request)
    if isinstance(request, SimulatedRunoffRequest):
        return _route_simulation(run, request)
    return _route_storms(run, request)


def _prepare_storms(inputs: Inputs, request: RunoffRequest) -> StormRunoffRequest:
    field = "design_storm_id" if request.design_storm_id else "design_storm_ids"
    cells = request.cells_per_element or storm_cells(len(request.catchment.elements))
    sources = (inputs.result(DESIGN_STORMS, storm_id, field) for storm_id in request.storm_ids)
    storm_sets = (StormSet(s.id, s.result.step_minutes, s.result.hyetographs) for s in sources)
    updates = check_storms(Network(request.catchment), storm_sets, cells, field)
    inputs.queue = "long" if updates > LONG_JOB_UPDATES else "short"
    return StormRunoffRequest.based_on(request, cells_per_element=cells)


def _route_storms(run: Run, request: StormRunoffRequest) -> Outcome[RunoffResult]:
    sources = [DESIGN_STORMS.load(run.database, storm_id) for storm_id in request.storm_ids]
    storm_sets = [
        StormSet(s.id, s.result.step_minutes, s.result.hyetographs, SHAPES[s.request.shape].nested)
        for s in sources
    ]
    result, warnings = floods_from_storms(
        request.catchment,
        storm_sets,
        request.cells_per_element,
        lambda share: run.progress(share, "Routing design storms"),
    )
    network = Network(request.catchment)
    for source, storms in zip(sources, storm_sets, strict=True):
        asked, table, step = source.request, None, None
        if asked.ddf_table_id:
            table = DDF_TABLES.load(run.database, asked.ddf_table_id).result
            if not (asked.classification_id or asked.model_id or asked.gauge_id or table.model_id):
                step = table.step_minutes
        warnings += warnings_from_storms(source.warnings, network, result, storms, table, step)
    return Outcome(result, "kinematic_wave", warnings)


def _prepare_simulation(
    inputs: Inputs, request: RunoffRequest, simulation_id: str
) -> SimulatedRunoffRequest:
    simulation = inputs.result(SIMULATIONS, simulation_id, "simulation_id").result
    distribution = request.distribution or "empirical"
    periods = reachable_periods(simulation.years, distribution, request.return_periods_years)
    cells = request.cells_per_element or SERIES_CELLS
    cost = RoutingCost(Network(request.catchment), simulation.step_minutes, cells)
    updates = cost.check_years(simulation.years, screen=not request.route_all_rain)
    inputs.queue = "long" if updates > LONG_JOB_UPDATES else "short"
    return SimulatedRunoffRequest.based_on(
        request,
        cells_per_element=cells,
        return_periods_years=periods,
        distribution=distribution,
        confidence=request.confidence or 0.9,
        route_all_rain=bool(request.route_all_rain),
    )


def _route_simulation(run: Run, request: SimulatedRunoffRequest) -> Outcome[RunoffResult]:
    with run.database.read() as session:
        rain = stored_plan(session, request.simulation_id)
        simulation = SIMULATIONS.finished(session, request.simulation_id)
        real_years = real_years_of(session, MODELS.finished(session, simulation.request.model_id))
        earlier = simulation_warnings(session, simulation.id)
    network, screen = Network(request.catchment), not request.route_all_rain
    cost = RoutingCost(network, rain.step_minutes, request.cells_per_element)
    part_years = cost.years_per_part(rain.simulation.block_years, screen=screen)
    plan = RoutingPlan.based_on(request, rain=rain, screen=screen, part_years=part_years)
    spread(run, ROUTE, plan, plan.parts, "Routing the simulation")
    with run.database.read() as session:
        routed = read_routed(session, run.job_id)
    result, warnings = floods_from_years(
        request.catchment,
        routed,
        request.return_periods_years,
        step_minutes=plan.rain.step_minutes,
        all_rain=plan.rain.parameters.all_rain,
        distribution=request.distribution,
        confidence=request.confidence,
        rng=np.random.default_rng(request.seed),
        real_years=real_years,
    )
    peaks = np.quantile(routed.peak_m3_per_s, [0.5, 1]).tolist()
    warnings += warnings_from_simulation(earlier, network, peaks, rain.durations_minutes)
    return Outcome(result, "kinematic_wave", warnings)


RUNOFF = Resource(
    "runoff", "runoff result", RunoffRequest, RunoffResult, prepare, compute, tasks=[ROUTE]
)
