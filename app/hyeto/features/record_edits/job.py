"""Excluding a period from a record, or restoring it."""

from hyeto.features.record_edits.editing import edited, outcome_of, period_of
from hyeto.features.record_edits.schemas import RecordEditRequest, RecordEditResult
from hyeto.features.record_edits.taking_back import take_back
from hyeto.jobs.resource import Commit, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.storage import Session
from hyeto.storage.gauges import get_gauge, get_record, record_lane
from hyeto.storage.series_store import store_version


def prepare(inputs: Inputs, request: RecordEditRequest) -> RecordEditRequest:
    # The edit rests on no version yet: it is made to whichever is the latest when it runs.
    gauge = inputs.gauge(request.gauge_id)
    inputs.lane = record_lane(gauge.id)
    period_of(request, Inputs(inputs.session).record(gauge.id, None, may_be_empty=True))
    return request


def compute(run: Run, request: RecordEditRequest) -> Commit[RecordEditResult]:
    def commit(session: Session) -> Outcome[RecordEditResult]:
        gauge = get_gauge(session, request.gauge_id, lock=True)
        before = get_record(session, gauge.id, None)
        after = store_version(session, gauge, edited(request, before), job_id=run.job_id)
        return outcome_of(request, before, after)

    return commit


RECORD_EDITS = Resource(
    "record-edits",
    "record edit",
    RecordEditRequest,
    RecordEditResult,
    prepare,
    compute,
    take_back,
    belongs_to_gauge=True,
)
