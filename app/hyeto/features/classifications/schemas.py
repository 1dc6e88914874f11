"""A classification's request, and its events."""

from hyeto.core.fields import EXAMPLE_ID, Reference, Seed, with_examples
from hyeto.core.values import DurationMinutes
from hyeto.features.event_sets import Event
from hyeto.hydrology.patterns.classification import PatternOptions


class ClassificationRequest(PatternOptions):
    """Group an event set's storms, or its gauges' bursts of one duration, by their shape."""

    model_config = with_examples({"event_set_id": EXAMPLE_ID, "groups": 6, "method": "kmeans"})

    event_set_id: Reference
    """The id of the event set."""
    burst_duration_minutes: DurationMinutes | None = None
    """Classify the wettest windows of this duration at the event set's gauges, two for each year,
    instead of its events. The duration must be at least two whole steps of each record."""
    seed: Seed = None


class ClassifiedEvent(Event):
    pattern: str | None
    """The event's pattern. It is null if the event is too short or touches missing data."""
