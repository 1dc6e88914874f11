"""What an edit does to a version's exclusions."""

from hyeto.core.errors import Refusal
from hyeto.core.warnings.records import NOTHING_CHANGED
from hyeto.features.gauges import Record
from hyeto.features.record_edits.schemas import RecordEditRequest, RecordEditResult
from hyeto.hydrology.arrays import ceil_div
from hyeto.hydrology.series import to_datetime, to_minute
from hyeto.jobs.resource import Outcome
from hyeto.storage.series_store import Excluded, Merged, exclusions_of, with_exclusions
from hyeto.storage.tables import RecordRow


def edited(request: RecordEditRequest, record: RecordRow) -> Merged:
    period, old = period_of(request, record), exclusions_of(record)
    if request.action == "restore":
        new = [part for exclusion in old for part in _outside(exclusion, [period])]
    else:
        new = sorted([*old, *_outside(period, old)], key=lambda exclusion: exclusion.start_minute)
    return with_exclusions(record, new)


def outcome_of(
    request: RecordEditRequest, before: RecordRow, after: RecordRow
) -> Outcome[RecordEditResult]:
    state = "was not" if request.action == "restore" else "was already"
    warnings = [NOTHING_CHANGED(state=state)] if after.version == before.version else []
    result = RecordEditResult(
        changed_steps=abs(after.missing_steps - before.missing_steps),
        changed_mm=round(abs(after.total_mm - before.total_mm), 6),
        record=Record.of(after),
    )
    return Outcome(result, request.action, warnings, new_record=after)


def period_of(request: RecordEditRequest, record: RecordRow) -> Excluded:
    """The request's period, widened to whole steps, and cut to the record."""
    origin, step = record.start_minute, record.step_minutes
    end = to_minute(request.end) + (request.end.second > 0)
    first = max((to_minute(request.start) - origin) // step, 0)
    stop = min(ceil_div(end - origin, step), record.steps)
    if stop <= first:
        raise Refusal(
            f"The period is outside the record, which runs from {to_datetime(origin)} to "
            f"{to_datetime(origin + record.steps * step)}.",
            "Give a period that overlaps it.",
            field="start",
        )
    return Excluded(
        start_minute=origin + first * step, end_minute=origin + stop * step, reason=request.reason
    )


def _outside(period: Excluded, others: list[Excluded]) -> list[Excluded]:
    """The parts of a period that none of the others, which are in order, covers."""
    starts = [
        period.start_minute,
        *(max(exclusion.end_minute, period.start_minute) for exclusion in others),
    ]
    ends = [
        *(min(exclusion.start_minute, period.end_minute) for exclusion in others),
        period.end_minute,
    ]
    return [
        Excluded(start_minute=start, end_minute=end, reason=period.reason)
        for start, end in zip(starts, ends, strict=True)
        if start < end
    ]
