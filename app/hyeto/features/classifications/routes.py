"""The events of a classification."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from hyeto.api.job_routes import part_of
from hyeto.api.reading import TAGGED
from hyeto.core.fields import NumberedQuery, Page, Rows, page_of
from hyeto.features.classifications.bursts import stored_bursts
from hyeto.features.classifications.job import CLASSIFICATIONS, LABELS
from hyeto.features.classifications.schemas import ClassifiedEvent
from hyeto.features.event_sets import EVENT_SETS, stored_events
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Session
from hyeto.storage.blobs import read_blob, unpack
from hyeto.storage.events import event_numbers

router = APIRouter()


@router.get("/{id}/events", response_model=Page[ClassifiedEvent], responses=TAGGED)
async def list_classified_events(id: str, query: Annotated[NumberedQuery, Query()]) -> Response:
    """List the event set's events, or the bursts that were classified, each with its pattern."""

    def build(session: Session, classification: FinishedJob[Any, Any]) -> Page[ClassifiedEvent]:
        (labels,) = unpack(read_blob(session, id, LABELS))
        event_set_id = classification.request.event_set_id
        if minutes := classification.request.burst_duration_minutes:
            gauge_ids = EVENT_SETS.finished(session, event_set_id).request.gauge_ids
            events = stored_bursts(session, id, gauge_ids, minutes, query.cursor, query.limit + 1)
        else:
            numbers = event_numbers(session, event_set_id, query)
            stored = stored_events(session, event_set_id, query.cursor, len(numbers))
            events = Rows(stored, numbers.next)
        names = [*(pattern.name for pattern in classification.result.patterns), None]
        return page_of(
            events,
            query.limit,
            lambda event: ClassifiedEvent.based_on(event, pattern=names[labels[event.number]]),
            "number",
        )

    return part_of(CLASSIFICATIONS, id, build)
