"""An event set's events, dry runs and areal clusters."""

from typing import Annotated

from fastapi import APIRouter, Query

from hyeto.api.dependencies import RuntimeDep
from hyeto.core.errors import Conflict
from hyeto.core.fields import NumberedQuery, Page, page_of
from hyeto.features.event_sets.events import stored_areal, stored_dry_runs, stored_events
from hyeto.features.event_sets.job import EVENT_SETS
from hyeto.features.event_sets.schemas import ArealEvent, DryRun, Event

Paging = Annotated[NumberedQuery, Query()]

router = APIRouter()


@router.get("/{id}/events")
def list_events(id: str, query: Paging, runtime: RuntimeDep) -> Page[Event]:
    """List the events, ordered by gauge and then by time."""
    with runtime.database.read() as session:
        event_set = EVENT_SETS.finished(session, id)
        events = stored_events(session, event_set.id, query.cursor, query.limit + 1)
    return page_of(events, query.limit, lambda event: event, "number")


@router.get("/{id}/dry-runs")
def list_dry_runs(id: str, query: Paging, runtime: RuntimeDep) -> Page[DryRun]:
    """The no-rain runs between rain runs or clusters, by gauge and then by time."""
    with runtime.database.read() as session:
        if EVENT_SETS.finished(session, id).request.method == "dry_gap":
            raise Conflict(
                "The dry_gap method leaves small storms out, so its events have no dry runs.",
                "Make an event set with the method rain_run or rain_cluster.",
            )
        runs = stored_dry_runs(session, id, query.cursor, query.limit + 1)
    return page_of(runs, query.limit, lambda run: run, "after_event")


@router.get("/{id}/areal-events")
def list_areal_events(id: str, query: Paging, runtime: RuntimeDep) -> Page[ArealEvent]:
    """The clusters of the basin as a whole, by time."""
    with runtime.database.read() as session:
        if EVENT_SETS.finished(session, id).request.areal is None:
            raise Conflict(
                "This event set has no areal clusters.",
                'Make one of three gauges or more, with "areal": {}.',
            )
        events = stored_areal(session, id, query.cursor, query.limit + 1)
    return page_of(events, query.limit, lambda event: event, "number")
