from typing import Annotated

from fastapi import Query

from hyeto.resources.classifications.compute import CLASSIFICATIONS, LABELS
from hyeto.resources.classifications.export import pattern_sheets
from hyeto.resources.classifications.schemas import ClassifiedEvent
from hyeto.resources.common.downloads import add_sheet_export
from hyeto.resources.common.routes import RuntimeDep, work_router
from hyeto.resources.common.schemas import NumberedQuery, Page
from hyeto.resources.event_sets.routes import list_events
from hyeto.storage.arrays import read_blob, unpack

router = work_router(CLASSIFICATIONS)
add_sheet_export(router, CLASSIFICATIONS, pattern_sheets)


@router.get("/{id}/events")
def list_classified_events(
    id: str, query: Annotated[NumberedQuery, Query()], runtime: RuntimeDep
) -> Page[ClassifiedEvent]:
    """The event set's events, each with its pattern."""
    with runtime.database.read() as session:
        classification = CLASSIFICATIONS.finished(session, id)
        (labels,) = unpack(read_blob(session, id, LABELS))
    names = [*(pattern.name for pattern in classification.result.patterns), None]
    page = list_events(classification.request.event_set_id, query, runtime)
    items = [ClassifiedEvent(**dict(e), pattern=names[labels[e.number]]) for e in page.items]
    return Page(items=items, next=page.next)
