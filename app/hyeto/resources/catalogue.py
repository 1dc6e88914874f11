"""Every kind of work."""

from typing import Any

from hyeto.jobs.parts import Task
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.common.resource import AnyResource
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.design_storms.compute import DESIGN_STORMS
from hyeto.resources.disaggregations.compute import DISAGGREGATIONS
from hyeto.resources.event_sets.compute import EVENT_SETS
from hyeto.resources.imports.compute import IMPORTS
from hyeto.resources.models.compute import MODELS
from hyeto.resources.quality_reports.compute import QUALITY_REPORTS
from hyeto.resources.record_edits.compute import RECORD_EDITS
from hyeto.resources.runoff.compute import RUNOFF
from hyeto.resources.runoff.parts import ROUTE
from hyeto.resources.schedules.refits import REFITS
from hyeto.resources.simulations.blocks import SIMULATE
from hyeto.resources.simulations.compute import SIMULATIONS
from hyeto.resources.studies.compute import STUDIES
from hyeto.resources.validations.compute import VALIDATIONS

_RESOURCES: list[AnyResource] = [
    IMPORTS,
    QUALITY_REPORTS,
    RECORD_EDITS,
    EVENT_SETS,
    CLASSIFICATIONS,
    MODELS,
    SIMULATIONS,
    DISAGGREGATIONS,
    DDF_TABLES,
    DESIGN_STORMS,
    VALIDATIONS,
    RUNOFF,
    STUDIES,
    REFITS,
]
RESOURCES = {resource.kind: resource for resource in _RESOURCES}

_TASKS: list[Task[Any]] = [SIMULATE, ROUTE]
TASKS = {task.name: task for task in _TASKS}
