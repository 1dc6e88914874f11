"""Events as rows, and areal clusters as arrays."""

import numpy as np
from sqlalchemy import select
from sqlalchemy.orm import Session

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.areal import ArealClusters
from hyeto.hydrology.events.runs import centres_of_gravity, intervals_days
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import MINUTES_PER_DAY, to_datetime
from hyeto.resources.event_sets.schemas import ArealEvent, DryRun, Event
from hyeto.storage.arrays import pack, read_blob, unpack
from hyeto.storage.tables import EventRow, Json

AREAL = "areal"


def event_rows(
    events: Events, gauge_id: str, peak_window_minutes: int, *, daily: bool
) -> list[Json]:
    columns = {
        "start_minute": events.series.minute_of(events.first).tolist(),
        "duration_minutes": events.duration_minutes.tolist(),
        "depth_mm": events.depth_mm.tolist(),
        "peak_mm_per_hour": events.peak_mm_per_hour(peak_window_minutes).tolist(),
        "inter_event_minutes": _whole_or_null(events.inter_event_minutes),
        "touches_missing": events.touches_missing.tolist(),
    }
    if daily:
        rain_mm = events.series.depth_mm
        columns |= {
            "centre_minute": _centre_minutes(events).tolist(),
            "interval_minutes": _whole_or_null(intervals_days(events) * MINUTES_PER_DAY),
            "daily_depths_mm": [
                rain_mm[first:stop].tolist()
                for first, stop in zip(events.first, events.stop, strict=True)
            ],
        }
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True), gauge_id=gauge_id) for row in rows]


def stored_events(
    session: Session, event_set_id: str, first: int = 0, limit: int | None = None
) -> list[Event]:
    rows = select(EventRow).where(EventRow.job_id == event_set_id, EventRow.number >= first)
    names = Event.model_fields.keys() - {"start", "centre_of_gravity"}
    return [
        Event(
            start=to_datetime(row.start_minute),
            centre_of_gravity=None if row.centre_minute is None else to_datetime(row.centre_minute),
            **{name: getattr(row, name) for name in names},
        )
        for row in session.scalars(rows.order_by(EventRow.number).limit(limit))
    ]


def stored_dry_runs(session: Session, event_set_id: str, first: int, limit: int) -> list[DryRun]:
    """Runs and clusters hold every wet day, so what lies between two of them is a dry run."""
    rows = select(EventRow).where(
        EventRow.job_id == event_set_id, EventRow.number >= first, EventRow.inter_event_minutes > 0
    )
    return [
        DryRun(
            start=to_datetime(row.start_minute + row.duration_minutes),
            duration_minutes=row.inter_event_minutes,
            gauge_id=row.gauge_id,
            after_event=row.number,
        )
        for row in session.scalars(rows.order_by(EventRow.number).limit(limit))
    ]


def pack_areal(clusters: ArealClusters) -> bytes:
    events = clusters.events
    return pack(
        events.series.minute_of(events.first),
        events.duration_minutes,
        events.depth_mm,
        clusters.gauge_depths_mm,
        events.touches_missing,
        _centre_minutes(events),
    )


def stored_areal(session: Session, event_set_id: str, first: int, limit: int) -> list[ArealEvent]:
    columns = unpack(read_blob(session, event_set_id, AREAL))
    rows = zip(*(column[first : first + limit].tolist() for column in columns), strict=True)
    return [
        ArealEvent(
            number=number,
            start=to_datetime(start),
            duration_minutes=minutes,
            depth_mm=mean_mm,
            gauge_depths_mm=[None if np.isnan(each) else each for each in gauges_mm],
            touches_missing=touches,
            centre_of_gravity=to_datetime(centre),
        )
        for number, (start, minutes, mean_mm, gauges_mm, touches, centre) in enumerate(rows, first)
    ]


def _centre_minutes(events: Events) -> IntArray:
    since_start = np.rint(centres_of_gravity(events) * MINUTES_PER_DAY).astype(np.int64)
    return events.series.start_minute + since_start


def _whole_or_null(minutes: FloatArray) -> list[int | None]:
    return [None if np.isnan(each) else round(each) for each in minutes.tolist()]
