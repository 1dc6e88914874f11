"""Where a design storm's shape comes from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hyeto.db.database import Database
from hyeto.hydrology.design_storms.from_patterns import PatternSet
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import Events, find_events
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.synthetic import synthetic_record
from hyeto.hydrology.patterns.classification import PatternOptions, classify
from hyeto.hydrology.patterns.shapes import storm_shapes
from hyeto.hydrology.values import Caution
from hyeto.resources.classifications.compute import CLASSIFICATIONS
from hyeto.resources.common.resource import load_record
from hyeto.resources.common.schemas import RecordUsed
from hyeto.resources.models.compute import MODELS

_SYNTHETIC_YEARS = 50
_SEED = 0
"""Fixed, so that a gauge's patterns are the same in all of its design storms."""


@dataclass
class StormSource:
    """A classification, a model or a gauge's record: the first of them that is given."""

    database: Database
    classification_id: str | None
    model_id: str | None
    record: RecordUsed | None

    @cached_property
    def events(self) -> Events:
        if self.model_id:
            model = MODELS.load(self.database, self.model_id).result
            series = synthetic_record(model.parameters, _SYNTHETIC_YEARS, model.step_minutes, _SEED)
        else:
            assert self.record
            series = load_record(self.database, self.record.gauge_id, self.record.version)
        return find_events(series, EventRule().criteria_for(series))

    @cached_property
    def patterns(self) -> tuple[PatternSet, list[Caution]]:
        if self.classification_id:
            found = CLASSIFICATIONS.load(self.database, self.classification_id)
            return PatternSet(list(found.result.patterns), found.result.odds), found.cautions
        if self.model_id:
            model = MODELS.load(self.database, self.model_id)
            if isinstance(own := model.result.parameters, EventModel):
                return PatternSet(own.patterns, own.pattern_odds), model.cautions
        options = PatternOptions()
        shapes = storm_shapes(self.events, options.ordinates)
        made = classify([shapes], options, np.random.default_rng(_SEED), compare=False)
        return PatternSet(
            list(made.classification.patterns), made.classification.odds
        ), made.cautions
