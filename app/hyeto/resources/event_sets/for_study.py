"""The event sets of a study, whose method follows the record's step."""

from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.pattern_plan import plan_patterns
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.hydrology.series import MINUTES_PER_DAY
from hyeto.resources.common.execution import Steps
from hyeto.resources.common.resource import Finished, load_record
from hyeto.resources.event_sets.compute import EVENT_SETS, day_rule
from hyeto.resources.event_sets.schemas import EventMethod, EventSetRequest, EventSetResult
from hyeto.storage.database import Database


def study_method(step_minutes: int, storms: EventRule) -> EventMethod:
    """Clusters for a daily record, unless the request defines its storms in its own way."""
    daily = step_minutes == MINUTES_PER_DAY and storms == EventRule()
    return "rain_cluster" if daily else "dry_gap"


def study_events(
    gauge_id: str, version: int | None, method: EventMethod | None, storms: EventRule, days: DayRule
) -> EventSetRequest:
    rule = storms if method == "dry_gap" else days
    return EventSetRequest(
        **dict(rule), method=method, gauge_ids=[gauge_id], record_versions=[version]
    )


def events_to_classify(
    database: Database,
    steps: Steps,
    event_set: Finished[EventSetRequest, EventSetResult],
    options: PatternOptions,
) -> tuple[str, PatternOptions]:
    """The id of an event set and options that suit it. This may take a step of its own."""
    request, gauge = event_set.request, event_set.result.gauges[0]
    if gauge.daily is None:
        return event_set.id, options
    series = load_record(database, gauge.gauge_id, gauge.record_version)
    plan = plan_patterns(series, day_rule(gauge.daily), str(request.method), options)
    steps.warnings += plan.warnings
    if plan.storms is None:
        return event_set.id, plan.options
    spells = study_events(gauge.gauge_id, gauge.record_version, "dry_gap", plan.storms, DayRule())
    return steps.do(EVENT_SETS, spells).id, plan.options
