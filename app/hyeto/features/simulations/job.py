"""Simulating years of rain from a model."""

from hyeto.core.errors import Conflict, Refusal
from hyeto.core.warnings import ResultWarning, inherited
from hyeto.features.models import MODELS, ModelResult, limits_of
from hyeto.features.simulations.blocks import SIMULATE, SimulationPlan, simulate
from hyeto.features.simulations.schemas import (
    ResolvedSimulationRequest,
    SimulationRequest,
    SimulationResult,
)
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.cost import year_seconds
from hyeto.hydrology.series import MINUTES_PER_YEAR
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import queue_for
from hyeto.storage import Session

_KEPT_YEARS = 1000
_MAX_KEPT_STEPS = 10**9


def _plan(request: ResolvedSimulationRequest, model: ModelResult) -> SimulationPlan:
    return SimulationPlan.based_on(request, kind=model.kind, parameters=model.parameters)


def prepare(inputs: Inputs, request: SimulationRequest) -> ResolvedSimulationRequest:
    model = inputs.result(MODELS, request.model_id, "model_id").result
    step = request.step_minutes or model.step_minutes
    keep = request.years <= _KEPT_YEARS if request.keep_series is None else request.keep_series
    durations = request.durations_minutes or usual_durations(step)
    resolved = ResolvedSimulationRequest.based_on(
        request, step_minutes=step, durations_minutes=durations, keep_series=keep
    )
    if keep and request.years * MINUTES_PER_YEAR / step > _MAX_KEPT_STEPS:
        raise Refusal(
            f"A kept series may have {_MAX_KEPT_STEPS:,} steps.",
            "Use fewer years or a longer step, or set keep_series to false.",
            field="keep_series",
        )
    simulation = _plan(resolved, model).simulation  # It refuses a step that the model cannot have.
    each_year = year_seconds(simulation.model, step, len(durations), kept=keep)
    inputs.queue = queue_for(request.years * each_year)
    return resolved


def compute(run: Run, request: ResolvedSimulationRequest) -> Outcome[SimulationResult]:
    model = MODELS.load(run.database, request.model_id)
    plan = _plan(request, model.result)
    summary = plan.simulation.summarise(*simulate(run, plan))
    result = SimulationResult.based_on(
        plan,
        steps=summary.steps,
        mean_annual_maximum_mm=summary.mean_annual_maximum_mm,
        mean_annual_total_mm=summary.mean_annual_total_mm,
    )
    warnings = limits_of(model).series_warnings(plan.step_minutes) + summary.warnings
    return Outcome(result, model.result.kind, warnings)


def simulation_warnings(session: Session, simulation_id: str) -> list[ResultWarning]:
    """The warnings that a finished simulation passes on. An older one may lack that of its step."""
    simulation = SIMULATIONS.finished(session, simulation_id)
    limits = limits_of(MODELS.finished(session, simulation.request.model_id))
    return inherited(simulation.warnings) + limits.step_warnings(simulation.result.step_minutes)


def stored_plan(session: Session, simulation_id: str) -> SimulationPlan:
    """The plan of a finished simulation."""
    request = SIMULATIONS.finished(session, simulation_id).request
    return _plan(request, MODELS.finished(session, request.model_id).result)


def kept_plan(session: Session, simulation_id: str) -> SimulationPlan:
    """The plan of a finished simulation whose series is stored."""
    if not (plan := stored_plan(session, simulation_id)).keep_series:
        raise Conflict(
            "This simulation's series was not kept.",
            f"Send its request again with keep_series true; the seed {plan.seed} gives the "
            "same years.",
        )
    return plan


SIMULATIONS = Resource(
    "simulations",
    "simulation",
    SimulationRequest,
    SimulationResult,
    prepare,
    compute,
    tasks=[SIMULATE],
)
