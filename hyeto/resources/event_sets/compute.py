import numpy as np
from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from hyeto.db.database import Database
from hyeto.db.tables import EventRow, Json
from hyeto.hydrology.events.gaps import estimate_gaps
from hyeto.hydrology.events.separation import Events, find_events
from hyeto.hydrology.series import to_datetime
from hyeto.hydrology.values import Caution
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Commit, Inputs, Outcome, Resource, load_record
from hyeto.resources.event_sets.schemas import Event, EventSetRequest, EventSetResult, GaugeEvents

_LONG_STEPS = 20_000_000


def prepare(inputs: Inputs, request: EventSetRequest) -> EventSetRequest:
    versions = dict(zip(request.gauge_ids, request.record_versions or [], strict=False))
    records = [inputs.record(each, versions.get(each), "gauge_ids") for each in request.gauge_ids]
    inputs.queue = "long" if sum(record.steps for record in records) > _LONG_STEPS else "short"
    return request.model_copy(update={"record_versions": [record.version for record in records]})


def compute(run: Run, request: EventSetRequest) -> Commit[EventSetResult]:
    gauges: list[GaugeEvents] = []
    rows: list[Json] = []
    for gauge_id, version in zip(request.gauge_ids, request.record_versions or [], strict=True):
        run.progress(len(gauges) / len(request.gauge_ids), "Finding events")
        series = load_record(run.database, gauge_id, version)
        criteria = request.criteria_for(series)
        events = find_events(series, criteria)
        rows += _rows(events, criteria.peak_window_minutes, gauge_id)
        gauges.append(
            GaugeEvents(
                gauge_id=gauge_id,
                record_version=version,
                step_minutes=series.step_minutes,
                criteria=criteria,
                gap_estimates=estimate_gaps(series),
                count=len(events),
                incomplete_count=int(events.touches_missing.sum()),
                observed_years=series.observed_years,
                events_per_year=len(events) / series.observed_years,
            )
        )
    result = EventSetResult(
        count=len(rows), incomplete_count=sum(g.incomplete_count for g in gauges), gauges=gauges
    )

    def commit(session: Session) -> Outcome[EventSetResult]:
        if rows:
            numbered = [row | {"job_id": run.job_id, "number": n} for n, row in enumerate(rows)]
            session.connection().execute(insert(EventRow), numbered)
        return Outcome(result, request.method, [c for gauge in gauges for c in _cautions(gauge)])

    return commit


def _rows(events: Events, peak_window_minutes: int, gauge_id: str) -> list[Json]:
    columns = {
        "start_minute": events.series.minute_of(events.first).tolist(),
        "duration_minutes": events.duration_minutes.tolist(),
        "depth_mm": events.depth_mm.tolist(),
        "peak_mm_per_hour": events.peak_mm_per_hour(peak_window_minutes).tolist(),
        "inter_event_minutes": [
            None if np.isnan(m) else int(m) for m in events.inter_event_minutes
        ],
        "touches_missing": events.touches_missing.tolist(),
    }
    rows = zip(*columns.values(), strict=True)
    return [dict(zip(columns, row, strict=True), gauge_id=gauge_id) for row in rows]


def _cautions(gauge: GaugeEvents) -> list[Caution]:
    if not gauge.count:
        message = f"No storm at gauge {gauge.gauge_id} meets the criteria."
        return [Caution(code="no_events", message=message)]
    if gauge.incomplete_count > 0.1 * gauge.count:
        message = (
            f"{gauge.incomplete_count} of the {gauge.count} events at gauge {gauge.gauge_id} touch "
            "missing data and are left out of fits, which may then favour short storms."
        )
        return [Caution(code="many_incomplete_events", message=message)]
    return []


def stored_events(
    session: Session, event_set_id: str, first: int = 0, limit: int | None = None
) -> list[Event]:
    rows = select(EventRow).where(EventRow.job_id == event_set_id, EventRow.number >= first)
    names = [name for name in Event.model_fields if name != "start"]
    return [
        Event(start=to_datetime(row.start_minute), **{name: getattr(row, name) for name in names})
        for row in session.scalars(rows.order_by(EventRow.number).limit(limit))
    ]


def load_events(database: Database, event_set_id: str, gauge: GaugeEvents) -> Events:
    """The stored events of one gauge, on the version of its record that they were cut from."""
    series = load_record(database, gauge.gauge_id, gauge.record_version)
    query = select(EventRow.start_minute, EventRow.duration_minutes, EventRow.touches_missing)
    query = query.where(EventRow.job_id == event_set_id, EventRow.gauge_id == gauge.gauge_id)
    with database.read() as session:
        rows = [tuple(row) for row in session.execute(query.order_by(EventRow.number))]
    start, duration, touches_missing = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    first = (start - series.start_minute) // series.step_minutes
    return Events(series, first, first + duration // series.step_minutes, touches_missing > 0)


EVENT_SETS = Resource("event-sets", "event set", EventSetRequest, EventSetResult, prepare, compute)
