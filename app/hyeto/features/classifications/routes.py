"""The events of a classification."""

from typing import Annotated

from fastapi import APIRouter, Query

from hyeto.api.dependencies import RuntimeDep
from hyeto.core.fields import NumberedQuery, Page, page_of
from hyeto.features.classifications.job import CLASSIFICATIONS, LABELS
from hyeto.features.classifications.schemas import ClassifiedEvent
from hyeto.features.event_sets import stored_events
from hyeto.storage.blobs import read_blob, unpack

router = APIRouter()


@router.get("/{id}/events")
def list_classified_events(
    id: str, query: Annotated[NumberedQuery, Query()], runtime: RuntimeDep
) -> Page[ClassifiedEvent]:
    """List the event set's events, each with its pattern."""
    with runtime.database.read() as session:
        classification = CLASSIFICATIONS.finished(session, id)
        (labels,) = unpack(read_blob(session, id, LABELS))
        event_set_id = classification.request.event_set_id
        events = stored_events(session, event_set_id, query.cursor, query.limit + 1)
    names = [*(pattern.name for pattern in classification.result.patterns), None]
    return page_of(
        events,
        query.limit,
        lambda event: ClassifiedEvent.based_on(event, pattern=names[labels[event.number]]),
        "number",
    )
