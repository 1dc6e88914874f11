"""An event set as sheets."""

from sqlalchemy.orm import Session

from hyeto.formats.writers.sheets import Sheet
from hyeto.resources.common.resource import Finished
from hyeto.resources.event_sets.compute import stored_events
from hyeto.resources.event_sets.schemas import Event, EventSetRequest, EventSetResult
from hyeto.resources.gauges.service import get_gauge


def event_sheets(session: Session, found: Finished[EventSetRequest, EventSetResult]) -> list[Sheet]:
    names = {each: get_gauge(session, each).name for each in found.request.gauge_ids}
    rows = [[names[e.gauge_id], *dict(e).values()] for e in stored_events(session, found.id)]
    return [Sheet("events", ["gauge", *Event.model_fields], rows)]
