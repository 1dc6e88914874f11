from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.resources.common.schemas import EXAMPLE_ID, Reference, Seed, with_examples
from hyeto.resources.event_sets.schemas import Event


class ClassificationRequest(PatternOptions):
    """Group an event set's storms by their shape."""

    model_config = with_examples({"event_set_id": EXAMPLE_ID, "groups": 6, "method": "kmeans"})

    event_set_id: Reference
    seed: Seed = None


class ClassifiedEvent(Event):
    pattern: str | None
    """Null if the event is too short, or touches missing data."""
