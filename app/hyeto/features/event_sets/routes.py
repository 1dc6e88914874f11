"""An event set's events, dry runs and areal clusters."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from hyeto.api.job_routes import part_of
from hyeto.api.reading import TAGGED
from hyeto.core.errors import Conflict
from hyeto.core.fields import NumberedQuery, Page, page_of
from hyeto.features.event_sets.events import stored_areal, stored_dry_runs, stored_events
from hyeto.features.event_sets.job import EVENT_SETS
from hyeto.features.event_sets.schemas import ArealEvent, DryRun, Event
from hyeto.jobs.resource import FinishedJob
from hyeto.storage import Session
from hyeto.storage.events import event_numbers
from hyeto.storage.sizes import expect

Paging = Annotated[NumberedQuery, Query()]
EventSet = FinishedJob[Any, Any]

router = APIRouter()


@router.get("/{id}/events", response_model=Page[Event], responses=TAGGED)
async def list_events(id: str, query: Paging) -> Response:
    """List the events, ordered by gauge and then by time."""

    def build(session: Session, _: EventSet) -> Page[Event]:
        numbers = event_numbers(session, id, query)
        return Page(items=stored_events(session, id, query.cursor, len(numbers)), next=numbers.next)

    return part_of(EVENT_SETS, id, build)


@router.get("/{id}/dry-runs", response_model=Page[DryRun], responses=TAGGED)
async def list_dry_runs(id: str, query: Paging) -> Response:
    """The no-rain runs between rain runs or clusters, by gauge and then by time."""

    def build(session: Session, event_set: EventSet) -> Page[DryRun]:
        if event_set.request.method == "dry_gap":
            raise Conflict(
                "The dry_gap method leaves small storms out, so its events have no dry runs.",
                "Make an event set with the method rain_run or rain_cluster.",
            )
        runs = stored_dry_runs(session, id, query.cursor, query.limit + 1)
        return page_of(runs, query.limit, lambda run: run, "after_event")

    return part_of(EVENT_SETS, id, build)


@router.get("/{id}/areal-events", response_model=Page[ArealEvent], responses=TAGGED)
async def list_areal_events(id: str, query: Paging) -> Response:
    """The clusters of the basin as a whole, by time."""

    def build(session: Session, event_set: EventSet) -> Page[ArealEvent]:
        if event_set.request.areal is None:
            raise Conflict(
                "This event set has no areal clusters.",
                'Make one of three gauges or more, with "areal": {}.',
            )
        expect(session)
        events = stored_areal(session, id, query.cursor, query.limit + 1)
        return page_of(events, query.limit, lambda event: event, "number")

    return part_of(EVENT_SETS, id, build)
