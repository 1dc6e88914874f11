"""A classification's request, and its events."""

from hyeto.core.fields import EXAMPLE_ID, Reference, Seed, with_examples
from hyeto.features.event_sets import Event
from hyeto.hydrology.patterns.classification import PatternOptions


class ClassificationRequest(PatternOptions):
    """Group an event set's storms by their shape."""

    model_config = with_examples({"event_set_id": EXAMPLE_ID, "groups": 6, "method": "kmeans"})

    event_set_id: Reference
    seed: Seed = None


class ClassifiedEvent(Event):
    pattern: str | None
    """The event's pattern. It is null if the event is too short or touches missing data."""
