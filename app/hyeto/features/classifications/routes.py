"""The events of a classification."""

from typing import Annotated

from fastapi import APIRouter, Query

from hyeto.api.dependencies import RuntimeDep
from hyeto.core.fields import NumberedQuery, Page, page_of
from hyeto.features.classifications.bursts import stored_bursts
from hyeto.features.classifications.job import CLASSIFICATIONS, LABELS
from hyeto.features.classifications.schemas import ClassifiedEvent
from hyeto.features.event_sets import EVENT_SETS, stored_events
from hyeto.storage.blobs import read_blob, unpack

router = APIRouter()


@router.get("/{id}/events")
def list_classified_events(
    id: str, query: Annotated[NumberedQuery, Query()], runtime: RuntimeDep
) -> Page[ClassifiedEvent]:
    """List the event set's events, or the bursts that were classified, each with its pattern."""
    with runtime.database.read() as session:
        classification = CLASSIFICATIONS.finished(session, id)
        (labels,) = unpack(read_blob(session, id, LABELS))
        event_set_id = classification.request.event_set_id
        page = query.cursor, query.limit + 1
        if minutes := classification.request.burst_duration_minutes:
            gauge_ids = EVENT_SETS.finished(session, event_set_id).request.gauge_ids
            events = stored_bursts(session, id, gauge_ids, minutes, *page)
        else:
            events = stored_events(session, event_set_id, *page)
    names = [*(pattern.name for pattern in classification.result.patterns), None]
    return page_of(
        events,
        query.limit,
        lambda event: ClassifiedEvent.based_on(event, pattern=names[labels[event.number]]),
        "number",
    )
