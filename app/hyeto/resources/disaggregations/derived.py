"""The warning on every result that rests on a derived record."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from hyeto.core.warnings import ResultWarning
from hyeto.storage.tables import JobGaugeRow, RecordRow


def derived_warning(gauge_id: str) -> ResultWarning:
    message = (
        f"The record of gauge {gauge_id} is derived: its daily totals were spread over shorter "
        "steps with another record's storms. Depths over less than a day were not measured, and "
        "no interval here covers the error of that."
    )
    return ResultWarning(code="derived_record", message=message)


def derived_warnings(session: Session, job_id: str) -> list[ResultWarning]:
    """A job is tied to the records of all that it was built on, so this reaches every one."""
    used = (JobGaugeRow.gauge_id == RecordRow.gauge_id) & (
        JobGaugeRow.record_version == RecordRow.version
    )
    query = select(RecordRow.gauge_id).join(JobGaugeRow, used)
    query = query.where(JobGaugeRow.job_id == job_id, RecordRow.derived)
    return [derived_warning(each) for each in sorted(set(session.scalars(query)))]
