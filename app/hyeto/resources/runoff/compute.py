from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Inputs, Outcome, Resource
from hyeto.resources.runoff import simulated, storms
from hyeto.resources.runoff.schemas import RunoffRequest, RunoffResult


def prepare(inputs: Inputs, request: RunoffRequest) -> RunoffRequest:
    return (simulated.prepare if request.simulation_id else storms.prepare)(inputs, request)


def compute(run: Run, request: RunoffRequest) -> Outcome[RunoffResult]:
    return (simulated.compute if request.simulation_id else storms.compute)(run, request)


RUNOFF = Resource("runoff", "runoff result", RunoffRequest, RunoffResult, prepare, compute)
