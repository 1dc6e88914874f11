"""Routing design storms, a simulation or a record through a catchment."""

import numpy as np

from hyeto.features.models import MODELS, real_years_of
from hyeto.features.runoff.parts import ROUTE, RoutingPlan, read_routed
from hyeto.features.runoff.records import prepare_record, route_gauge
from hyeto.features.runoff.schemas import (
    RecordRunoffRequest,
    ResolvedRunoffRequest,
    RunoffRequest,
    SimulatedRunoffRequest,
)
from hyeto.features.runoff.storms import prepare_storms, route_storms
from hyeto.features.simulations import SIMULATIONS, simulation_warnings, stored_plan
from hyeto.hydrology.generators.cost import year_seconds
from hyeto.hydrology.runoff.flood_frequency import reachable_periods
from hyeto.hydrology.runoff.floods import RunoffResult, floods_from_years
from hyeto.hydrology.runoff.inheritance import warnings_from_simulation
from hyeto.hydrology.runoff.limits import (
    SERIES_CELLS,
    UPDATES_PER_SECOND,
    RoutingCost,
)
from hyeto.hydrology.runoff.network import Network
from hyeto.jobs.parts import spread
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import queue_for


def prepare(inputs: Inputs, request: RunoffRequest) -> ResolvedRunoffRequest:
    if request.gauge_id:
        return prepare_record(inputs, request, request.gauge_id)
    if request.simulation_id:
        return _prepare_simulation(inputs, request, request.simulation_id)
    return prepare_storms(inputs, request)


def compute(
    run: Run, request: ResolvedRunoffRequest
) -> Outcome[RunoffResult] | Commit[RunoffResult]:
    if isinstance(request, RecordRunoffRequest):
        return route_gauge(run, request)
    if isinstance(request, SimulatedRunoffRequest):
        return _route_simulation(run, request)
    return route_storms(run, request)


def _prepare_simulation(
    inputs: Inputs, request: RunoffRequest, simulation_id: str
) -> SimulatedRunoffRequest:
    simulation = inputs.result(SIMULATIONS, simulation_id, "simulation_id").result
    distribution = request.distribution or "empirical"
    periods = reachable_periods(simulation.years, distribution, request.return_periods_years)
    cells = request.cells_per_element or SERIES_CELLS
    cost = RoutingCost(Network(request.catchment), simulation.step_minutes, cells)
    updates = cost.check_years(simulation.years, screen=not request.route_all_rain)
    model = stored_plan(inputs.session, simulation_id).parameters
    drawing = simulation.years * year_seconds(model, simulation.step_minutes, 1)
    inputs.queue = queue_for(updates / UPDATES_PER_SECOND + drawing)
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
