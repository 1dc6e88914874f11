"""The local storms that give a design storm its shape."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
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
from hyeto.hydrology.generators.interface import Model
from hyeto.hydrology.generators.simulation import synthetic_record
from hyeto.hydrology.patterns.classification import PatternOptions, classify
from hyeto.hydrology.patterns.shapes import Shapes, join_shapes, storm_shapes
from hyeto.hydrology.series import Series

_SYNTHETIC_YEARS = 50
_STORMS_PER_PATTERN = 10
_SEED = 0
"""The seed is fixed, so that a gauge's patterns are the same in all of its design storms."""


@dataclass(frozen=True)
class StormSource:
    """Records, events or patterns. Each is given as a function, called only if a shape needs it.

    Records alone are enough for every shape: `StormSource(60, [lambda: series])`.
    """

    step_minutes: int | None = None
    records: Sequence[Callable[[], Series]] = ()
    events: Sequence[Callable[[], Events]] = ()
    """The events of each gauge. By default they are found in the records."""
    ready_patterns: Callable[[], PatternSet | None] = lambda: None
    """Patterns that exist already. By default the events are classified."""
    _bursts: dict[int, list[Burst]] = field(default_factory=dict, init=False)

    @cached_property
    def patterns(self) -> PatternSet:
        """The ready patterns, or else the events classified with about 10 or more to a pattern."""
        if ready := self.ready_patterns():
            return ready
        options = PatternOptions()
        shapes = [storm_shapes(events, options.ordinates) for events in self._events()]
        groups = sum(len(gauge.ordinates) for gauge in shapes) // _STORMS_PER_PATTERN
        options = PatternOptions(groups=min(max(groups, 1), options.groups))
        result = classify(shapes, options, np.random.default_rng(_SEED), compare=False)
        patterns, odds = result.classification.patterns, result.classification.odds
        return PatternSet(list(patterns), odds, result.warnings)

    @cached_property
    def huff_shapes(self) -> Shapes:
        """The dimensionless shapes of all the events, divided as Huff curves need them."""
        return join_shapes([storm_shapes(events, huff.PARTS) for events in self._events()])

    def bursts(self, minutes: int) -> list[Burst]:
        """Return the heaviest observed bursts of this duration, from all the records."""
        if not self.records:
            cause = "Observed storms need a record, and this model was not fitted to one."
            raise Refusal(cause, "Give gauge_id, or use another shape.", field="shape")
        if minutes not in self._bursts:
            by_record = (heaviest_bursts(load(), minutes) for load in self.records)
            self._bursts[minutes] = [burst for bursts in by_record for burst in bursts]
        return self._bursts[minutes]

    def _events(self) -> Iterator[Events]:
        if self.events:
            return (load() for load in self.events)
        return (_default_events(load()) for load in self.records)


def _default_events(series: Series) -> Events:
    return find_events(series, EventRule().criteria_for(series))


def model_events(model: Model, step_minutes: int) -> Events:
    """Return the events in 50 years of rain that the model simulates at this step."""
    return _default_events(synthetic_record(model, _SYNTHETIC_YEARS, step_minutes, _SEED))


def model_patterns(model: Model, warnings: list[ResultWarning]) -> PatternSet | None:
    """Return the model's own patterns with its warnings, or None if it has no patterns."""
    if isinstance(model, EventModel):
        return PatternSet(model.patterns, model.pattern_odds, warnings)
    return None
