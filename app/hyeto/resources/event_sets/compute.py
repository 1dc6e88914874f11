import numpy as np
from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.events.areal import ArealClusters, areal_clusters
from hyeto.hydrology.events.clusters import DAILY_METHODS
from hyeto.hydrology.events.daily_statistics import DailyStatistics, daily_statistics, law_warnings
from hyeto.hydrology.events.days import (
    WET_THRESHOLD_MM,
    DayRule,
    check_day_start,
    drizzle_warnings,
    sum_to_days,
    without_drizzle,
)
from hyeto.hydrology.events.gaps import estimate_gaps
from hyeto.hydrology.events.separation import Events, find_events
from hyeto.hydrology.quality.warnings import record_warnings
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import Commit, Inputs, Outcome, Resource, load_record
from hyeto.resources.event_sets.schemas import (
    ArealEvents,
    EventCounts,
    EventSetRequest,
    EventSetResult,
    GaugeEvents,
)
from hyeto.resources.event_sets.store import AREAL, event_rows, pack_areal
from hyeto.storage.database import Database
from hyeto.storage.tables import BlobRow, EventRow, Json

_LONG_STEPS = 20_000_000
_LONG_DAYS = 500_000
"""Runs and clusters keep every wet day, so they make far more rows for their steps."""


def prepare(inputs: Inputs, request: EventSetRequest) -> EventSetRequest:
    versions = dict(zip(request.gauge_ids, request.record_versions or [], strict=False))
    records = [inputs.record(each, versions.get(each), "gauge_ids") for each in request.gauge_ids]
    all_daily = all(record.step_minutes == MINUTES_PER_DAY for record in records)
    method = request.method or ("rain_cluster" if all_daily else "dry_gap")
    filled = {"method": method, "record_versions": [record.version for record in records]}
    long = sum(record.steps for record in records) > _LONG_STEPS
    if method in DAILY_METHODS:
        for record in records:
            check_day_start(record.start_minute, record.step_minutes, request.day_start_hour)
        long |= sum(r.steps * r.step_minutes for r in records) > _LONG_DAYS * MINUTES_PER_DAY
    inputs.queue = "long" if long else "short"
    request = EventSetRequest.model_validate(dict(request) | filled)
    if method in DAILY_METHODS and request.wet_threshold_mm is None:
        return request.model_copy(update={"wet_threshold_mm": WET_THRESHOLD_MM})
    return request


def compute(run: Run, request: EventSetRequest) -> Commit[EventSetResult]:
    assert request.method
    method, threshold_mm = request.method, request.wet_threshold_mm or 0
    gauges: list[GaugeEvents] = []
    rows: list[Json] = []
    warnings: list[ResultWarning] = []
    basin: list[Series] = []
    for gauge_id, version in zip(request.gauge_ids, request.record_versions or [], strict=True):
        run.progress(len(gauges) / len(request.gauge_ids), "Finding events")
        series = load_record(run.database, gauge_id, version)
        warnings += record_warnings(series, gauge_id if len(request.gauge_ids) > 1 else None)
        criteria = estimates = daily = None
        if method in DAILY_METHODS:
            series = sum_to_days(series, request.day_start_hour)
            basin.append(series)
            events = DAILY_METHODS[method](without_drizzle(series, threshold_mm))
            daily = daily_statistics(events, threshold_mm)
            warnings += drizzle_warnings(series, threshold_mm, f"gauge {gauge_id}")
            warnings += law_warnings(daily, f"gauge {gauge_id}")
        else:
            criteria, estimates = request.criteria_for(series), estimate_gaps(series)
            events = find_events(series, criteria)
        rows += event_rows(events, gauge_id, request.peak_window_minutes, daily=daily is not None)
        gauges.append(
            GaugeEvents(
                **dict(_counts(events)),
                gauge_id=gauge_id,
                record_version=version,
                step_minutes=series.step_minutes,
                criteria=criteria,
                gap_estimates=estimates,
                daily=daily,
            )
        )
        warnings += _warnings(gauges[-1])
    areal = request.areal and areal_clusters(basin, request.areal, threshold_mm)
    result = EventSetResult(
        count=len(rows),
        incomplete_count=sum(gauge.incomplete_count for gauge in gauges),
        gauges=gauges,
        areal=_describe_areal(areal, threshold_mm) if areal else None,
    )
    if areal and result.areal:
        warnings += areal.warnings + law_warnings(result.areal.daily, "the basin")

    def commit(session: Session) -> Outcome[EventSetResult]:
        if rows:
            numbered = [row | {"job_id": run.job_id, "number": n} for n, row in enumerate(rows)]
            session.connection().execute(insert(EventRow), numbered)
        if areal:
            session.add(BlobRow(job_id=run.job_id, name=AREAL, number=0, data=pack_areal(areal)))
        return Outcome(result, method, warnings)

    return commit


def _counts(events: Events) -> EventCounts:
    return EventCounts(
        count=len(events),
        incomplete_count=events.touches_missing.sum(),
        observed_years=events.series.observed_years,
        events_per_year=len(events) / events.series.observed_years,
    )


def _describe_areal(clusters: ArealClusters, wet_threshold_mm: float) -> ArealEvents:
    known = clusters.correlations[~np.isnan(clusters.correlations)]
    return ArealEvents(
        **dict(_counts(clusters.events)),
        median_correlation=np.median(known) if known.size else None,
        undefined_correlations=clusters.correlations.size - known.size,
        daily=daily_statistics(clusters.events, wet_threshold_mm),
    )


def _warnings(gauge: GaugeEvents) -> list[ResultWarning]:
    if not gauge.count:
        message = f"No storm at gauge {gauge.gauge_id} meets the criteria."
        return [ResultWarning(code="no_events", message=message)]
    if gauge.incomplete_count > 0.1 * gauge.count:
        message = (
            f"{gauge.incomplete_count} of the {gauge.count} events at gauge {gauge.gauge_id} touch "
            "missing data and are left out of fits, which may then favour short storms."
        )
        return [ResultWarning(code="many_incomplete_events", message=message)]
    return []


def day_rule(daily: DailyStatistics) -> DayRule:
    """The rule that gives these days again. Days that begin off the hour had none given."""
    hour = None if daily.day_start.minute else daily.day_start.hour
    return DayRule(wet_threshold_mm=daily.wet_threshold_mm, day_start_hour=hour)


def load_events(database: Database, event_set_id: str, gauge: GaugeEvents) -> Events:
    """The stored events of one gauge, on the version of its record that they were cut from."""
    series = load_record(database, gauge.gauge_id, gauge.record_version)
    if gauge.daily:
        series = day_rule(gauge.daily).days_of(series)
    query = select(EventRow.start_minute, EventRow.duration_minutes, EventRow.touches_missing)
    query = query.where(EventRow.job_id == event_set_id, EventRow.gauge_id == gauge.gauge_id)
    with database.read() as session:
        rows = [tuple(row) for row in session.execute(query.order_by(EventRow.number))]
    start, duration, touches_missing = np.array(rows, dtype=np.int64).reshape(-1, 3).T
    first = (start - series.start_minute) // series.step_minutes
    return Events(series, first, first + duration // series.step_minutes, touches_missing > 0)


EVENT_SETS = Resource("event-sets", "event set", EventSetRequest, EventSetResult, prepare, compute)
