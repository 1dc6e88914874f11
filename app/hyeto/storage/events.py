"""The events of an event set, as rows."""

from collections.abc import Sequence

import numpy as np
from sqlalchemy import Select, insert, select
from sqlalchemy.orm import Session, defer

from hyeto.core.fields import NumberedQuery, Rows
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.clusters import centres_of_gravity, intervals_days
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.storage.sizes import keys_that_fit
from hyeto.storage.tables import EventRow, Json


class EventTable:
    """Collects the events of several gauges, so that their records need not stay in memory."""

    def __init__(self, peak_window_minutes: int) -> None:
        self._peak_window_minutes = peak_window_minutes
        self._rows: list[Json] = []

    def add(self, events: Events, gauge_id: str, *, daily: bool) -> None:
        columns = {
            "start_minute": events.series.minute_of(events.first).tolist(),
            "duration_minutes": events.duration_minutes.tolist(),
            "depth_mm": events.depth_mm.tolist(),
            "peak_mm_per_hour": events.peak_mm_per_hour(self._peak_window_minutes).tolist(),
            "inter_event_minutes": _whole_or_null(events.inter_event_minutes),
            "touches_missing": events.touches_missing.tolist(),
        }
        if daily:
            spans = zip(events.first, events.stop, strict=True)
            columns |= {
                "centre_minute": centre_minutes(events).tolist(),
                "interval_minutes": _whole_or_null(intervals_days(events) * MINUTES_PER_DAY),
                "daily_depths_mm": [events.series.depth_mm[a:b].tolist() for a, b in spans],
            }
        for row in zip(*columns.values(), strict=True):
            self._rows.append(dict(zip(columns, row, strict=True), gauge_id=gauge_id))

    def store(self, session: Session, job_id: str) -> None:
        if rows := [row | {"job_id": job_id, "number": n} for n, row in enumerate(self._rows)]:
            session.connection().execute(insert(EventRow), rows)


def list_events(
    session: Session, job_id: str, first: int, limit: int | None, *, before_dry_run: bool = False
) -> Sequence[EventRow]:
    """The events from number `first` on; or only those that a complete dry run follows."""
    rows = _events_from(job_id, first)
    if before_dry_run:
        rows = rows.where(EventRow.inter_event_minutes > 0).options(defer(EventRow.daily_depths_mm))
    return session.scalars(rows.limit(limit)).all()


def event_numbers(session: Session, job_id: str, query: NumberedQuery) -> Rows[int]:
    """The numbers of the events on one page."""
    return keys_that_fit(session, _events_from(job_id, query.cursor), EventRow.number, query.limit)


def _events_from(job_id: str, first: int) -> Select[EventRow]:
    rows = select(EventRow).where(EventRow.job_id == job_id, EventRow.number >= first)
    return rows.order_by(EventRow.number)


def events_on(session: Session, job_id: str, gauge_id: str, series: Series) -> Events:
    """The stored events of one gauge, on the series that they were cut from."""
    query = select(EventRow.start_minute, EventRow.duration_minutes, EventRow.touches_missing)
    query = query.filter_by(job_id=job_id, gauge_id=gauge_id).order_by(EventRow.number)
    rows = np.array([tuple(row) for row in session.execute(query)], dtype=np.int64)
    start, duration, touches_missing = rows.reshape(-1, 3).T
    first = (start - series.start_minute) // series.step_minutes
    return Events(series, first, first + duration // series.step_minutes, touches_missing > 0)


def centre_minutes(events: Events) -> IntArray:
    """The centre of gravity of each daily event, in minutes since 1970."""
    since_start = np.rint(centres_of_gravity(events) * MINUTES_PER_DAY).astype(np.int64)
    return events.series.start_minute + since_start


def _whole_or_null(minutes: FloatArray) -> list[int | None]:
    return [None if np.isnan(value) else round(value) for value in minutes.tolist()]
