from typing import get_args

import numpy as np
from sqlalchemy.orm import Session

from hyeto.hydrology.patterns.classification import Classification, classify
from hyeto.hydrology.patterns.shapes import has_shape, storm_shapes
from hyeto.hydrology.quality.findings import Kind
from hyeto.jobs.run import Run
from hyeto.resources.classifications.schemas import ClassificationRequest
from hyeto.resources.common.resource import Commit, Inputs, Outcome, Resource
from hyeto.resources.event_sets.compute import EVENT_SETS, load_events
from hyeto.resources.gauges.service import get_gauge
from hyeto.storage.arrays import pack
from hyeto.storage.tables import BlobRow

LABELS = "labels"
"""The position of each event's pattern, or -1."""

_LONG_EVENTS = 20_000


def prepare(inputs: Inputs, request: ClassificationRequest) -> ClassificationRequest:
    event_set = inputs.result(EVENT_SETS, request.event_set_id, "event_set_id")
    inputs.queue = "long" if event_set.result.count > _LONG_EVENTS else "short"
    return request


def compute(run: Run, request: ClassificationRequest) -> Commit[Classification]:
    event_set = EVENT_SETS.load(run.database, request.event_set_id)
    gauges = event_set.result.gauges
    doubts = [each for each in event_set.warnings if each.code in get_args(Kind)]
    with run.database.read() as session:
        regions = [get_gauge(session, each.gauge_id).region or "no region" for each in gauges]
    shapes, used = [], []
    for number, gauge in enumerate(gauges):
        run.progress(0.3 * number / len(gauges), "Reading events")
        events = load_events(run.database, request.event_set_id, gauge)
        shapes.append(storm_shapes(events, request.ordinates))
        used.append(has_shape(events))
    run.progress(0.3, "Finding patterns")
    classified = classify(shapes, request, np.random.default_rng(request.seed), regions=regions)
    labels = np.full(sum(map(len, used)), -1, dtype=np.int8)
    labels[np.concatenate(used)] = classified.labels
    edges = classified.classification.odds.model_dump(
        include={"depth_edges_mm", "duration_edges_minutes"}
    )

    def commit(session: Session) -> Outcome[Classification]:
        session.add(BlobRow(job_id=run.job_id, name=LABELS, number=0, data=pack(labels)))
        filled = request.model_copy(update=edges)
        return Outcome(
            classified.classification, request.method, classified.warnings + doubts, filled
        )

    return commit


CLASSIFICATIONS = Resource(
    "classifications", "classification", ClassificationRequest, Classification, prepare, compute
)
