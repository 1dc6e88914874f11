"""Grouping an event set's storms into patterns."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.core.warnings import Affects, inherited
from hyeto.features.classifications.bursts import store_bursts
from hyeto.features.classifications.schemas import ClassificationRequest
from hyeto.features.event_sets import EVENT_SETS, load_events
from hyeto.hydrology.patterns.bursts import burst_shapes, bursts_to_classify
from hyeto.hydrology.patterns.classification import Classification, classify
from hyeto.hydrology.patterns.shapes import has_shape, storm_shapes
from hyeto.hydrology.series import MINUTES_PER_YEAR, whole_steps
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.work import analysis_seconds, check_work, queue_for, records_behind
from hyeto.storage import Session
from hyeto.storage.blobs import pack, write_blob
from hyeto.storage.gauges import get_gauge

LABELS = "labels"
"""The blob that holds the position of each event's pattern, or -1 if it has none."""

_SECONDS_PER_ORDINATE = 6e-5
"""The time to group one ordinate of one storm, for up to six groups."""


def prepare(inputs: Inputs, request: ClassificationRequest) -> ClassificationRequest:
    event_set = inputs.result(EVENT_SETS, request.event_set_id, "event_set_id")
    records, storms = records_behind(inputs), event_set.result.count
    if minutes := request.burst_duration_minutes:
        storms = 2 * sum(r.steps * r.step_minutes for r in records) // int(MINUTES_PER_YEAR)
        for step in {gauge.step_minutes for gauge in event_set.result.gauges}:
            if whole_steps([minutes], step, "burst_duration_minutes")[0] == 1:
                raise Refusal(
                    f"A burst of one step of {spell_duration(step)} has no shape.",
                    f"Ask for {spell_duration(2 * step)} or more, or use a finer record.",
                    field="burst_duration_minutes",
                )
    seconds = _SECONDS_PER_ORDINATE * storms * request.ordinates * max(request.groups / 6, 1)
    # Half of the events may be too short to be grouped.
    check_work(seconds / 2, "Use fewer ordinates or groups, or an event set with fewer storms.")
    inputs.queue = queue_for(seconds + analysis_seconds(records))
    return request


def compute(run: Run, request: ClassificationRequest) -> Commit[Classification]:
    event_set = EVENT_SETS.load(run.database, request.event_set_id)
    gauges = event_set.result.gauges
    with run.database.read() as session:
        regions = [get_gauge(session, gauge.gauge_id).region or "no region" for gauge in gauges]
    shapes, used, bursts, minutes = [], [], [], request.burst_duration_minutes
    for number, gauge in enumerate(gauges):
        run.progress(0.3 * number / len(gauges), "Reading events")
        if minutes:
            record = run.record(
                gauge.gauge_id, gauge.record_version, event_set.request.keep_flagged
            )
            bursts.append(bursts_to_classify(record.series, minutes))
            shapes.append(burst_shapes(bursts[-1], minutes, request.ordinates))
            used.append(np.ones(len(bursts[-1]), dtype=bool))
        else:
            events = load_events(run, request.event_set_id, gauge)
            shapes.append(storm_shapes(events, request.ordinates))
            used.append(has_shape(events))
    run.progress(0.3, "Finding patterns")
    classified = classify(shapes, request, regions=regions)
    labels = np.full(sum(map(len, used)), -1, dtype=np.int8)
    labels[np.concatenate(used)] = classified.labels
    odds = classified.classification.odds
    filled = request.replace(
        depth_edges_mm=odds.depth_edges_mm, duration_edges_minutes=odds.duration_edges_minutes
    )
    warnings = classified.warnings + inherited(event_set.warnings, Affects.PATTERNS)

    def commit(session: Session) -> Outcome[Classification]:
        write_blob(session, run.job_id, LABELS, pack(labels))
        if minutes:
            store_bursts(session, run.job_id, bursts, minutes)
        return Outcome(classified.classification, request.method, warnings, filled)

    return commit


CLASSIFICATIONS = Resource(
    "classifications", "classification", ClassificationRequest, Classification, prepare, compute
)
