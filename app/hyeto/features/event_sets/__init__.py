"""The storm events of one gauge or many."""

from hyeto.feature import Feature
from hyeto.features.event_sets.events import event_sheets, load_events, stored_events
from hyeto.features.event_sets.job import EVENT_SETS
from hyeto.features.event_sets.plots import PLOTS
from hyeto.features.event_sets.schemas import Event, EventSetRequest, EventSetResult

__all__ = [
    "EVENT_SETS",
    "Event",
    "EventSetRequest",
    "EventSetResult",
    "load_events",
    "stored_events",
]

FEATURE = Feature(__name__, EVENT_SETS, PLOTS, event_sheets)
