"""Running a study's steps: events, a model, patterns, a table and design storms."""

from itertools import product
from typing import TypeVar

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.features.classifications import CLASSIFICATIONS, ClassificationRequest
from hyeto.features.ddf_tables import DDF_TABLES, DdfRequest
from hyeto.features.design_storms import DESIGN_STORMS, DesignStormRequest
from hyeto.features.event_sets import EVENT_SETS, EventSetRequest
from hyeto.features.models import MODELS, ModelRequest
from hyeto.features.studies.schemas import ResolvedStudyRequest, StudyRequest, StudyResult
from hyeto.hydrology.events.event_set import EventMethod, default_event_method
from hyeto.hydrology.frequency.methods import USES_MODEL, check_request
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.daily.fitting import DailyOptions
from hyeto.hydrology.generators.daily.model import DailyClusterModel
from hyeto.hydrology.generators.event.fitting import EventOptions
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.registry import default_kind
from hyeto.hydrology.patterns.plan import plan_patterns
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.steps import Steps

Number = TypeVar("Number", int, float)


def _within(
    wanted: list[Number] | None, usual: list[Number], table: list[Number], name: str
) -> list[Number]:
    """The storms' durations or periods, which the table must reach."""
    if wanted and not table[0] <= wanted[0] <= wanted[-1] <= table[-1]:
        cause = f"{name} must lie within the table's {table[0]:g} to {table[-1]:g}."
        raise Refusal(cause, "Widen the table, or change the storms.", field=name)
    return (
        wanted
        or [duration for duration in usual if table[0] <= duration <= table[-1]]
        or table[-1:]
    )


def prepare(inputs: Inputs, request: StudyRequest) -> ResolvedStudyRequest:
    record = inputs.record(request.gauge_id, request.record_version)
    step = record.step_minutes
    durations = request.durations_minutes or usual_durations(step)
    check_request(request.method, durations, step)
    inputs.queue = "long"
    usual = [4320, 7200] if step >= 720 else [60, 360, 1440]
    return ResolvedStudyRequest.based_on(
        request,
        record_version=record.version,
        event_method=request.event_method or default_event_method(step, request.events),
        model_kind=request.model_kind or default_kind(step),
        durations_minutes=durations,
        storm_durations_minutes=_within(
            request.storm_durations_minutes, usual, durations, "storm_durations_minutes"
        ),
        storm_return_periods_years=_within(
            request.storm_return_periods_years,
            [10.0, 100.0],
            request.return_periods_years,
            "storm_return_periods_years",
        ),
    )


def _events(request: ResolvedStudyRequest, method: EventMethod, rule: Value) -> EventSetRequest:
    return EventSetRequest.based_on(
        rule, method=method, gauge_ids=[request.gauge_id], record_versions=[request.record_version]
    )


def _model(request: ResolvedStudyRequest) -> ModelRequest:
    options: Value | None = None
    if request.model_kind == EventModel.kind:
        options = EventOptions(events=request.events, patterns=request.patterns)
    elif request.model_kind == DailyClusterModel.kind:
        options = DailyOptions.based_on(request.days)
    return ModelRequest.based_on(request, kind=request.model_kind, options=options)


def compute(run: Run, request: ResolvedStudyRequest) -> Outcome[StudyResult]:
    cells = list(product(request.storm_durations_minutes, request.storm_return_periods_years))
    steps, seed, method = Steps(run, 5 + len(cells)), request.seed, request.event_method
    rule = request.events if method == "dry_gap" else request.days
    event_set = classified = steps.do(EVENT_SETS, _events(request, method, rule))
    # The model comes before the patterns, as its refusal says best why a record will not do.
    model = steps.do(MODELS, _model(request))
    patterns = request.patterns
    if daily := event_set.result.gauges[0].daily:
        series = run.record(request.gauge_id, request.record_version, request.keep_flagged).series
        plan = plan_patterns(series, daily.day_rule, method, patterns)
        patterns = plan.options
        if plan.storms:  # Too few daily events are long enough, so wet spells are classified.
            classified = steps.do(EVENT_SETS, _events(request, "dry_gap", plan.storms))
    classification = steps.do(
        CLASSIFICATIONS,
        ClassificationRequest.based_on(patterns, event_set_id=classified.id, seed=seed),
    )
    model_id = model.id if request.method in USES_MODEL else None
    table = steps.do(DDF_TABLES, DdfRequest.based_on(request, model_id=model_id, model_kind=None))
    sources = {"ddf_table_id": table.id, "classification_id": classification.id, "seed": seed}
    storms = [
        steps.do(
            DESIGN_STORMS, DesignStormRequest(**sources, duration_minutes=d, return_period_years=p)
        )
        for d, p in cells
    ]
    result = StudyResult(
        event_set_id=event_set.id,
        classification_id=classification.id,
        model_id=model.id,
        ddf_table_id=table.id,
        design_storm_ids=[storm.id for storm in storms],
    )
    return Outcome(result, request.method, table.warnings)


STUDIES = Resource("studies", "study", StudyRequest, StudyResult, prepare, compute)
