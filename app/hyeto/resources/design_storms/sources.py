"""Where a design storm's shape comes from."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.design_storms import huff
from hyeto.hydrology.design_storms.from_patterns import PatternSet
from hyeto.hydrology.design_storms.observed import Burst, heaviest_bursts
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import Events, find_events
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.synthetic import synthetic_record
from hyeto.hydrology.patterns.classification import PatternOptions, classify
from hyeto.hydrology.patterns.shapes import Shapes, join_shapes, storm_shapes
from hyeto.hydrology.series import Series
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.common.resource import load_record
from hyeto.resources.common.schemas import RecordUsed
from hyeto.resources.event_sets.compute import EVENT_SETS, load_events
from hyeto.resources.models.compute import MODELS
from hyeto.storage.database import Database

_SYNTHETIC_YEARS = 50
_STORMS_PER_PATTERN = 10
_SEED = 0
"""Fixed, so that a gauge's patterns are the same in all of its design storms."""


@dataclass(frozen=True)
class StormSource:
    """A classification, a model or a gauge, with the records behind it."""

    database: Database
    records: list[RecordUsed]
    step_minutes: int | None
    classification_id: str | None = None
    model_id: str | None = None

    @cached_property
    def patterns(self) -> tuple[PatternSet, list[ResultWarning]]:
        if self.classification_id:
            found = CLASSIFICATIONS.load(self.database, self.classification_id)
            return PatternSet(list(found.result.patterns), found.result.odds), found.warnings
        if self.model_id:
            model = MODELS.load(self.database, self.model_id)
            if isinstance(own := model.result.parameters, EventModel):
                return PatternSet(own.patterns, own.pattern_odds), model.warnings
        options = PatternOptions()
        shapes = [storm_shapes(events, options.ordinates) for events in self._events()]
        groups = sum(len(each.ordinates) for each in shapes) // _STORMS_PER_PATTERN
        options = PatternOptions(groups=min(max(groups, 1), options.groups))
        made = classify(shapes, options, np.random.default_rng(_SEED), compare=False)
        return PatternSet(
            list(made.classification.patterns), made.classification.odds
        ), made.warnings

    @cached_property
    def huff_shapes(self) -> Shapes:
        return join_shapes([storm_shapes(events, huff.PARTS) for events in self._events()])

    def bursts(self, duration_minutes: int) -> list[Burst]:
        if not self.records:
            cause = "Observed storms need a record, and this model was not fitted to one."
            raise Refusal(cause, "Give gauge_id, or use another shape.", field="shape")
        return [b for series in self._series() for b in heaviest_bursts(series, duration_minutes)]

    def _series(self) -> Iterator[Series]:
        return (load_record(self.database, each.gauge_id, each.version) for each in self.records)

    def _events(self) -> Iterator[Events]:
        if self.classification_id:
            event_set = CLASSIFICATIONS.load(
                self.database, self.classification_id
            ).request.event_set_id
            for gauge in EVENT_SETS.load(self.database, event_set).result.gauges:
                yield load_events(self.database, event_set, gauge)
            return
        records = self._series()
        if self.model_id:
            model = MODELS.load(self.database, self.model_id).result
            made = synthetic_record(model.parameters, _SYNTHETIC_YEARS, model.step_minutes, _SEED)
            records = iter([made])
        for series in records:
            yield find_events(series, EventRule().criteria_for(series))
