"""Floods from a simulation."""

import numpy as np
from sqlalchemy.orm import Session

from hyeto.core.errors import Refusal
from hyeto.hydrology.runoff.balance import MassBalance
from hyeto.hydrology.runoff.doubts import STORMS_ONLY, routing_warnings
from hyeto.hydrology.runoff.flood_frequency import flood_frequency, reachable_periods
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.storm import significant
from hyeto.hydrology.runoff.work import SERIES_CELLS, Cost
from hyeto.jobs.parts import spread
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome
from hyeto.resources.models.compute import MODELS
from hyeto.resources.runoff.parts import ROUTE, RoutingPlan, read_routed
from hyeto.resources.runoff.schemas import RunoffRequest, RunoffResult
from hyeto.resources.simulations.blocks import SimulationPlan
from hyeto.resources.simulations.compute import SIMULATIONS

_MAX_UPDATES = 1e12
_LONG_UPDATES = 2e9
_PART_UPDATES = 4e8
"""A few seconds, so that progress moves and cancelled work soon stops."""


def prepare(inputs: Inputs, request: RunoffRequest) -> RunoffRequest:
    assert request.simulation_id
    simulation = inputs.result(SIMULATIONS, request.simulation_id, "simulation_id").result
    distribution = request.distribution or "empirical"
    periods = reachable_periods(simulation.years, distribution, request.return_periods_years)
    cells = request.cells_per_element or SERIES_CELLS
    cost = Cost(Network(request.catchment), simulation.step_minutes, cells)
    of_year = cost.of_year(screen=not request.route_all_rain)
    if simulation.years * of_year > _MAX_UPDATES:
        raise Refusal(
            f"{simulation.years:,} years are too much work on this catchment: with these "
            f"settings, {_MAX_UPDATES // of_year:,.0f} are allowed.",
            "Use fewer years or elements, or leave out cells_per_element and route_all_rain.",
            field="simulation_id",
        )
    inputs.queue = "long" if simulation.years * of_year > _LONG_UPDATES else "short"
    filled = {
        "cells_per_element": cells,
        "return_periods_years": periods,
        "distribution": distribution,
        "confidence": request.confidence or 0.9,
        "route_all_rain": bool(request.route_all_rain),
    }
    return request.model_copy(update=filled)


def _plan(session: Session, request: RunoffRequest, network: Network) -> RoutingPlan:
    assert request.simulation_id and request.cells_per_element
    asked = SIMULATIONS.finished(session, request.simulation_id).request
    model = MODELS.finished(session, asked.model_id).result
    fields = asked.model_dump(exclude={"model_id"})
    rain = SimulationPlan(kind=model.kind, parameters=model.parameters, **fields)
    screen, block = not request.route_all_rain, rain.simulation.block_years
    of_year = Cost(network, rain.step_minutes, request.cells_per_element).of_year(screen=screen)
    longest = int(np.clip(_PART_UPDATES / of_year, 1, block))
    return RoutingPlan(
        simulation_id=request.simulation_id,
        rain=rain,
        catchment=request.catchment,
        cells_per_element=request.cells_per_element,
        screen=screen,
        part_years=next(years for years in range(longest, 0, -1) if block % years == 0),
    )


def compute(run: Run, request: RunoffRequest) -> Outcome[RunoffResult]:
    assert request.return_periods_years and request.distribution and request.confidence
    network = Network(request.catchment)
    with run.database.read() as session:
        plan = _plan(session, request, network)
        inherited = SIMULATIONS.finished(session, plan.simulation_id).warnings
    spread(run, ROUTE, plan, plan.parts, "Routing the simulation")
    with run.database.read() as session:
        routed = read_routed(session, run.job_id)
    curve, warnings = flood_frequency(
        routed.peak_m3_per_s,
        routed.totals_mm,
        request.return_periods_years,
        distribution=request.distribution,
        confidence=request.confidence,
        rng=np.random.default_rng(request.seed),
    )
    peak = curve.peak_m3_per_s[-1] or float(routed.peak_m3_per_s.max())
    warnings += routing_warnings(network, peak, plan.rain.step_minutes)
    if not plan.rain.parameters.all_rain:
        warnings.append(STORMS_ONLY)
    result = RunoffResult(
        area_km2=significant(network.area_m2 / 1e6),
        response_minutes=significant(network.response_minutes(peak)) if peak else None,
        mass_balance=MassBalance.of([routed.volumes_m3]),
        flood_frequency=curve,
    )
    return Outcome(result, "kinematic_wave", inherited + warnings)
