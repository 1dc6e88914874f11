from sqlalchemy.orm import Session

from hyeto.core.errors import Conflict, Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import MINUTES_PER_YEAR
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome, Resource
from hyeto.resources.models.compute import MODELS
from hyeto.resources.models.schemas import ModelResult
from hyeto.resources.simulations.blocks import SimulationPlan, simulate
from hyeto.resources.simulations.schemas import SimulationRequest, SimulationResult
from hyeto.storage.tables import Queue

_KEPT_YEARS = 1000
_MAX_KEPT_STEPS = 10**9
_LONG_BLOCKS = 40


def queue_for(simulation: Simulation) -> Queue:
    return "long" if simulation.blocks > _LONG_BLOCKS else "short"


def _plan(request: SimulationRequest, model: ModelResult) -> SimulationPlan:
    fields = request.model_dump(exclude={"model_id"})
    return SimulationPlan(kind=model.kind, parameters=model.parameters, **fields)


def prepare(inputs: Inputs, request: SimulationRequest) -> SimulationRequest:
    model = inputs.result(MODELS, request.model_id, "model_id").result
    step = request.step_minutes or model.step_minutes
    keep = request.years <= _KEPT_YEARS if request.keep_series is None else request.keep_series
    durations = request.durations_minutes or usual_durations(step)
    request = request.model_copy(
        update={"step_minutes": step, "durations_minutes": durations, "keep_series": keep}
    )
    if keep and request.years * MINUTES_PER_YEAR / step > _MAX_KEPT_STEPS:
        raise Refusal(
            f"A kept series may have {_MAX_KEPT_STEPS:,} steps.",
            "Use fewer years or a longer step, or set keep_series to false.",
            field="keep_series",
        )
    inputs.queue = queue_for(_plan(request, model).simulation)
    return request


def compute(run: Run, request: SimulationRequest) -> Outcome[SimulationResult]:
    model = MODELS.load(run.database, request.model_id)
    plan = _plan(request, model.result)
    maxima, totals = simulate(run, plan)
    edges = plan.simulation.block_edges()
    result = SimulationResult(
        years=plan.years,
        step_minutes=plan.step_minutes,
        steps=edges[-1] - edges[0],
        durations_minutes=plan.durations_minutes,
        mean_annual_maximum_mm=maxima.mean(axis=0).tolist(),
        mean_annual_total_mm=totals.mean(),
    )
    warnings = list(model.warnings)
    if not model.result.all_rain:
        message = "This model makes the larger storms alone, so totals over long times are too low."
        warnings.append(ResultWarning(code="storms_only", message=message))
    return Outcome(result, model.result.kind, warnings)


def kept_simulation(session: Session, simulation_id: str) -> Simulation:
    """A finished simulation whose series is stored."""
    request = SIMULATIONS.finished(session, simulation_id).request
    if not request.keep_series:
        raise Conflict(
            "This simulation's series was not kept.",
            f"Send its request again with keep_series true; the seed {request.seed} gives the "
            "same years.",
        )
    return _plan(request, MODELS.finished(session, request.model_id).result).simulation


SIMULATIONS = Resource(
    "simulations", "simulation", SimulationRequest, SimulationResult, prepare, compute
)
