"""An event set's stored events, as the API and later jobs read them."""

from typing import Any

import numpy as np

from hyeto.features.event_sets.schemas import ArealEvent, DryRun, Event, EventSetResult, GaugeEvents
from hyeto.formats.writers.sheets import Sheet
from hyeto.hydrology.events.areal import ArealClusters
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import to_datetime
from hyeto.jobs.resource import FinishedJob
from hyeto.jobs.run import Run
from hyeto.storage import Session
from hyeto.storage.blobs import pack, read_blob, unpack, write_blob
from hyeto.storage.events import centre_minutes, events_on, list_events
from hyeto.storage.gauges import gauge_names

_AREAL = "areal"


def load_events(run: Run, event_set_id: str, gauge: GaugeEvents) -> Events:
    """The events of one gauge, on the version of its record that they were cut from."""
    # No complete event holds a step that was left out, so the whole record serves for any set.
    series = run.record(gauge.gauge_id, gauge.record_version, keep_flagged=True).series
    if gauge.daily:
        series = gauge.daily.day_rule.days_of(series)
    with run.database.read() as session:
        return events_on(session, event_set_id, gauge.gauge_id, series)


def stored_events(
    session: Session, event_set_id: str, first: int = 0, limit: int | None = None
) -> list[Event]:
    names = Event.model_fields.keys() - {"start", "centre_of_gravity"}
    return [
        Event(
            start=to_datetime(row.start_minute),
            centre_of_gravity=None if row.centre_minute is None else to_datetime(row.centre_minute),
            **{name: getattr(row, name) for name in names},
        )
        for row in list_events(session, event_set_id, first, limit)
    ]


def stored_dry_runs(session: Session, event_set_id: str, first: int, limit: int) -> list[DryRun]:
    """Runs and clusters hold every wet day, so what lies between two of them is a dry run."""
    return [
        DryRun(
            start=to_datetime(row.start_minute + row.duration_minutes),
            duration_minutes=row.inter_event_minutes,
            gauge_id=row.gauge_id,
            after_event=row.number,
        )
        for row in list_events(session, event_set_id, first, limit, before_dry_run=True)
    ]


def store_areal(session: Session, event_set_id: str, clusters: ArealClusters) -> None:
    events = clusters.events
    columns = pack(
        events.series.minute_of(events.first),
        events.duration_minutes,
        events.depth_mm,
        clusters.gauge_depths_mm,
        events.touches_missing,
        centre_minutes(events),
    )
    write_blob(session, event_set_id, _AREAL, columns)


def stored_areal(session: Session, event_set_id: str, first: int, limit: int) -> list[ArealEvent]:
    columns = unpack(read_blob(session, event_set_id, _AREAL))
    rows = zip(*(column[first : first + limit].tolist() for column in columns), strict=True)
    return [
        ArealEvent(
            number=number,
            start=to_datetime(start),
            duration_minutes=minutes,
            depth_mm=mean_mm,
            gauge_depths_mm=[None if np.isnan(gauge_mm) else gauge_mm for gauge_mm in gauges_mm],
            touches_missing=touches,
            centre_of_gravity=to_datetime(centre),
        )
        for number, (start, minutes, mean_mm, gauges_mm, touches, centre) in enumerate(rows, first)
    ]


def event_sheets(session: Session, job: FinishedJob[Any, EventSetResult]) -> list[Sheet]:
    names = gauge_names(session, job.request.gauge_ids)
    fields = [name for name in Event.model_fields if name != "daily_depths_mm"]
    rows = [
        [names[event.gauge_id], *(getattr(event, name) for name in fields)]
        for event in stored_events(session, job.id)
    ]
    return [Sheet("events", ["gauge", *fields], rows)]
