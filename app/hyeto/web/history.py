"""Where a version of a record came from, and what is doubtful in it."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import select

from hyeto.hydrology.quality.findings import Finding
from hyeto.hydrology.quality.report import find_all
from hyeto.resources.catalogue import RESOURCES
from hyeto.resources.common.schemas import Work
from hyeto.resources.gauges.service import get_record
from hyeto.storage.database import Database
from hyeto.storage.series_store import load_series
from hyeto.storage.tables import JobRow, RecordRow


@dataclass(frozen=True)
class History:
    versions: dict[int, Work[Any, Any]]
    """The work that made each version up to this one, oldest first."""
    findings: list[Finding]


def history_of(database: Database, gauge_id: str, version: int) -> History:
    made = (
        select(RecordRow.version, JobRow)
        .join(JobRow, JobRow.id == RecordRow.job_id)
        .where(RecordRow.gauge_id == gauge_id, RecordRow.version <= version)
        .order_by(RecordRow.version)
    )
    with database.read() as session:
        versions = {
            number: RESOURCES[job.kind].work_type.model_validate(job)
            for number, job in session.execute(made)
        }
        series = load_series(session, get_record(session, gauge_id, version))
    return History(versions, find_all(series))
