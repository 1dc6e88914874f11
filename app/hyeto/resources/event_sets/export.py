"""An event set as sheets."""

from sqlalchemy.orm import Session

from hyeto.formats.writers.sheets import Sheet
from hyeto.resources.common.resource import Finished
from hyeto.resources.event_sets.schemas import Event, EventSetRequest, EventSetResult
from hyeto.resources.event_sets.store import stored_events
from hyeto.resources.gauges.service import get_gauge


def event_sheets(session: Session, found: Finished[EventSetRequest, EventSetResult]) -> list[Sheet]:
    names = {each: get_gauge(session, each).name for each in found.request.gauge_ids}
    fields = [name for name in Event.model_fields if name != "daily_depths_mm"]
    rows = [
        [names[event.gauge_id], *(getattr(event, name) for name in fields)]
        for event in stored_events(session, found.id)
    ]
    return [Sheet("events", ["gauge", *fields], rows)]
