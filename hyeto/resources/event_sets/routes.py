from typing import Annotated

from fastapi import Query

from hyeto.resources.common.downloads import add_sheet_export
from hyeto.resources.common.routes import Service, work_router
from hyeto.resources.common.schemas import NumberedQuery, Page, page_of
from hyeto.resources.event_sets.compute import EVENT_SETS, stored_events
from hyeto.resources.event_sets.export import event_sheets
from hyeto.resources.event_sets.schemas import Event

router = work_router(EVENT_SETS)
add_sheet_export(router, EVENT_SETS, event_sheets)


@router.get("/{id}/events")
def list_events(id: str, query: Annotated[NumberedQuery, Query()], runtime: Service) -> Page[Event]:
    """By gauge, and then by time."""
    with runtime.database.read() as session:
        event_set = EVENT_SETS.finished(session, id)
        events = stored_events(session, event_set.id, query.cursor, query.limit + 1)
    return page_of(events, query.limit, lambda event: event, lambda event: event.number)
