"""Loads the classification, model or gauge whose storms give a design storm its shape."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from hyeto.features.classifications import CLASSIFICATIONS
from hyeto.features.ddf_tables import DdfResult
from hyeto.features.design_storms.schemas import DesignStormRequest
from hyeto.features.event_sets import EVENT_SETS, load_events
from hyeto.features.models import MODELS
from hyeto.hydrology.design_storms.from_patterns import PatternSet
from hyeto.hydrology.design_storms.source import StormSource, model_events, model_patterns
from hyeto.hydrology.series import Series
from hyeto.jobs.resource import FinishedJob
from hyeto.jobs.run import Run
from hyeto.jobs.schemas import RecordUsed


def load_source(
    run: Run, request: DesignStormRequest, table: FinishedJob[Any, DdfResult] | None
) -> StormSource:
    """Return the source that the request names, or else the table's model or gauge."""
    database = run.database

    def load(used: RecordUsed) -> Series:
        return run.record(used.gauge_id, used.version, request.keep_flagged).series

    def loaders(records: list[RecordUsed]) -> list[Callable[[], Series]]:
        return [partial(load, used) for used in records]

    if request.gauge_id:
        # The gauge was noted first at submission, with the version that it had then.
        return StormSource(load(run.records[0]).step_minutes, loaders(run.records[:1]))
    if request.classification_id:
        classification = CLASSIFICATIONS.load(database, request.classification_id)
        event_set = EVENT_SETS.load(database, classification.request.event_set_id)
        gauges = event_set.result.gauges
        return StormSource(
            max(gauge.step_minutes for gauge in gauges),
            loaders(classification.provenance.records),
            [partial(load_events, run, event_set.id, gauge) for gauge in gauges],
            lambda: PatternSet(
                list(classification.result.patterns),
                classification.result.odds,
                classification.warnings,
            ),
        )
    # A table's model is loaded only if the shape needs it.
    model_id = request.model_id or (table.result.model_id if table else None)
    model = cache(lambda: MODELS.load(database, str(model_id)))
    if table and not request.model_id:
        step, records = table.result.step_minutes, table.provenance.records[:1]
    else:
        step, records = model().result.step_minutes, model().provenance.records
    if not model_id:
        return StormSource(step, loaders(records))
    return StormSource(
        step,
        loaders(records),
        [lambda: model_events(model().result.parameters, model().result.step_minutes)],
        lambda: model_patterns(model().result.parameters, model().warnings),
    )
