"""Cutting records into events."""

from hyeto.core.warnings import ResultWarning
from hyeto.features.event_sets.events import store_areal
from hyeto.features.event_sets.schemas import (
    EventSetRequest,
    EventSetResult,
    GaugeEvents,
    ResolvedEventSetRequest,
)
from hyeto.hydrology.events.areal import areal_clusters
from hyeto.hydrology.events.days import WET_THRESHOLD_MM, DayRule, check_day_start, sum_to_days
from hyeto.hydrology.events.event_set import DAILY_METHODS, extract_events
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, queue_for
from hyeto.storage import Session
from hyeto.storage.events import EventTable


def prepare(inputs: Inputs, request: EventSetRequest) -> ResolvedEventSetRequest:
    versions = dict(zip(request.gauge_ids, request.record_versions or [], strict=False))
    records = [
        inputs.record(gauge_id, versions.get(gauge_id), "gauge_ids")
        for gauge_id in request.gauge_ids
    ]
    all_daily = all(record.step_minutes == MINUTES_PER_DAY for record in records)
    method = request.method or ("rain_cluster" if all_daily else "dry_gap")
    threshold_mm = request.wet_threshold_mm
    if method in DAILY_METHODS:
        threshold_mm = WET_THRESHOLD_MM if threshold_mm is None else threshold_mm
        for record in records:
            check_day_start(record.start_minute, record.step_minutes, request.day_start_hour)
    inputs.queue = queue_for(analysis_seconds(records))
    return ResolvedEventSetRequest.based_on(
        request,
        method=method,
        record_versions=[record.version for record in records],
        wet_threshold_mm=threshold_mm,
    )


def compute(run: Run, request: ResolvedEventSetRequest) -> Commit[EventSetResult]:
    method, threshold_mm = request.method, request.wet_threshold_mm or 0
    daily = method in DAILY_METHODS
    rule = DayRule.based_on(request, wet_threshold_mm=threshold_mm) if daily else request
    gauges: list[GaugeEvents] = []
    table = EventTable(request.peak_window_minutes)
    warnings: list[ResultWarning] = []
    basin: list[Series] = []
    for gauge_id, version in zip(request.gauge_ids, request.record_versions, strict=True):
        run.progress(len(gauges) / len(request.gauge_ids), "Finding events")
        record = run.record(gauge_id, version, request.keep_flagged)
        warnings += record.warnings(gauge_id if len(request.gauge_ids) > 1 else None)
        extracted = extract_events(record.series, method, rule, f"gauge {gauge_id}")
        warnings += extracted.warnings
        table.add(extracted.events, gauge_id, daily=daily)
        gauges.append(
            GaugeEvents.based_on(
                extracted.description,
                gauge_id=gauge_id,
                record_version=version,
                left_out=record.listed_left_out,
            )
        )
        if request.areal:
            basin.append(sum_to_days(record.series, request.day_start_hour))
    areal = request.areal and areal_clusters(basin, request.areal, threshold_mm)
    result = EventSetResult(
        count=sum(gauge.count for gauge in gauges),
        incomplete_count=sum(gauge.incomplete_count for gauge in gauges),
        gauges=gauges,
        areal=areal.description if areal else None,
    )
    if areal:
        warnings += areal.warnings

    def commit(session: Session) -> Outcome[EventSetResult]:
        table.store(session, run.job_id)
        if areal:
            store_areal(session, run.job_id, areal)
        return Outcome(result, method, warnings)

    return commit


EVENT_SETS = Resource("event-sets", "event set", EventSetRequest, EventSetResult, prepare, compute)
