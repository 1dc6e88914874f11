"""Every kind of work, and the one function that all workers call to do it."""

from typing import Any

from sqlalchemy import select

from hyeto.db.tables import JobRow
from hyeto.jobs import lifecycle
from hyeto.jobs.parts import Task
from hyeto.jobs.run import Run, Watcher
from hyeto.jobs.runtime import Runtime
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.common.execution import execute
from hyeto.resources.common.resource import AnyResource
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.design_storms.compute import DESIGN_STORMS
from hyeto.resources.event_sets.compute import EVENT_SETS
from hyeto.resources.imports.compute import IMPORTS
from hyeto.resources.models.compute import MODELS
from hyeto.resources.simulations.blocks import SIMULATE
from hyeto.resources.simulations.compute import SIMULATIONS
from hyeto.resources.studies.compute import STUDIES
from hyeto.resources.validations.compute import VALIDATIONS

_RESOURCES: list[AnyResource] = [
    IMPORTS,
    EVENT_SETS,
    CLASSIFICATIONS,
    MODELS,
    SIMULATIONS,
    DDF_TABLES,
    DESIGN_STORMS,
    VALIDATIONS,
    STUDIES,
]
RESOURCES = {resource.kind: resource for resource in _RESOURCES}

_TASKS: list[Task[Any]] = [SIMULATE]
TASKS = {task.name: task for task in _TASKS}


def run_job(runtime: Runtime, job_id: str, worker: str, watcher: Watcher | None = None) -> bool:
    """Run a job to its end, unless it is no longer queued. Says whether it was."""
    with runtime.database.write() as session:
        token = lifecycle.claim(session, job_id, worker)
        if token is None:
            return False
        kind, lane = session.execute(select(JobRow.kind, JobRow.lane).filter_by(id=job_id)).one()
    run = Run(runtime, job_id, token, watcher)
    with run.heartbeat():
        execute(run, RESOURCES[kind])
    if lane:
        behind = select(JobRow.id, JobRow.queue).filter_by(lane=lane, status="queued")
        with runtime.database.read() as session:
            for row in session.execute(behind.order_by(JobRow.id).limit(1)):
                runtime.dispatcher.run(*row)
    return True
