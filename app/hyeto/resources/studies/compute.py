from itertools import product
from typing import TypeVar

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.frequency.methods import USES_MODEL, check_request
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.daily.fitting import DailyOptions
from hyeto.hydrology.generators.daily.model import DailyClusterModel
from hyeto.hydrology.generators.event.fitting import EventOptions
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.registry import default_kind
from hyeto.jobs.run import Run
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.classifications.schemas import ClassificationRequest
from hyeto.resources.common.execution import Steps
from hyeto.resources.common.resource import Inputs, Outcome, Resource
from hyeto.resources.ddf_tables.compute import DDF_TABLES
from hyeto.resources.ddf_tables.schemas import DdfRequest
from hyeto.resources.design_storms.compute import DESIGN_STORMS
from hyeto.resources.design_storms.schemas import DesignStormRequest
from hyeto.resources.event_sets.compute import EVENT_SETS
from hyeto.resources.event_sets.for_study import events_to_classify, study_events, study_method
from hyeto.resources.models.compute import MODELS
from hyeto.resources.models.schemas import ModelRequest
from hyeto.resources.studies.schemas import StudyRequest, StudyResult

Number = TypeVar("Number", int, float)


def _within(
    wanted: list[Number] | None, usual: list[Number], table: list[Number], name: str
) -> list[Number]:
    """The storms' durations or periods, which the table must reach."""
    if wanted and not table[0] <= wanted[0] <= wanted[-1] <= table[-1]:
        cause = f"{name} must lie within the table's {table[0]:g} to {table[-1]:g}."
        raise Refusal(cause, "Widen the table, or change the storms.", field=name)
    return wanted or [each for each in usual if table[0] <= each <= table[-1]] or table[-1:]


def prepare(inputs: Inputs, request: StudyRequest) -> StudyRequest:
    record = inputs.record(request.gauge_id, request.record_version)
    step = record.step_minutes
    durations = request.durations_minutes or usual_durations(step)
    check_request(request.method, durations, step)
    inputs.queue = "long"
    usual = [4320, 7200] if step >= 720 else [60, 360, 1440]
    return request.model_copy(
        update={
            "record_version": record.version,
            "event_method": request.event_method or study_method(step, request.events),
            "model_kind": request.model_kind or default_kind(step),
            "durations_minutes": durations,
            "storm_durations_minutes": _within(
                request.storm_durations_minutes, usual, durations, "storm_durations_minutes"
            ),
            "storm_return_periods_years": _within(
                request.storm_return_periods_years,
                [10.0, 100.0],
                request.return_periods_years,
                "storm_return_periods_years",
            ),
        }
    )


def compute(run: Run, request: StudyRequest) -> Outcome[StudyResult]:
    cells = list(
        product(request.storm_durations_minutes or [], request.storm_return_periods_years or [])
    )
    steps, seed = Steps(run, 5 + len(cells)), request.seed
    record = request.model_dump(include={"gauge_id", "record_version", "seed"})
    event_set = steps.do(
        EVENT_SETS,
        study_events(
            request.gauge_id,
            request.record_version,
            request.event_method,
            request.events,
            request.days,
        ),
    )
    # The model comes before the patterns, as its refusal says best why a record will not do.
    options: Value | None = None
    if request.model_kind == EventModel.kind:
        options = EventOptions(events=request.events, patterns=request.patterns)
    elif request.model_kind == DailyClusterModel.kind:
        options = DailyOptions(**dict(request.days))
    model = steps.do(MODELS, ModelRequest(**record, kind=request.model_kind, options=options))
    storms_id, patterns = events_to_classify(run.database, steps, event_set, request.patterns)
    classification = steps.do(
        CLASSIFICATIONS,
        ClassificationRequest(**dict(patterns), event_set_id=storms_id, seed=seed),
    )
    table = steps.do(
        DDF_TABLES,
        DdfRequest(
            **record,
            model_id=model.id if request.method in USES_MODEL else None,
            method=request.method,
            durations_minutes=request.durations_minutes,
            return_periods_years=request.return_periods_years,
            fixed_interval_correction=request.fixed_interval_correction,
            year_start_month=request.year_start_month,
        ),
    )
    storms = [
        steps.do(
            DESIGN_STORMS,
            DesignStormRequest(
                ddf_table_id=table.id,
                classification_id=classification.id,
                duration_minutes=duration,
                return_period_years=period,
                seed=seed,
            ),
        )
        for duration, period in cells
    ]
    result = StudyResult(
        event_set_id=event_set.id,
        classification_id=classification.id,
        model_id=model.id,
        ddf_table_id=table.id,
        design_storm_ids=[storm.id for storm in storms],
    )
    return Outcome(result, request.method, steps.warnings)


STUDIES = Resource("studies", "study", StudyRequest, StudyResult, prepare, compute)
