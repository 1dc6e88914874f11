"""Creating, changing and describing gauges."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from hyeto.core.errors import Conflict
from hyeto.core.fields import Page
from hyeto.features.gauges.schemas import Gauge, GaugeChange, NewGauge, Record
from hyeto.jobs.checks import Flags, flags_of
from hyeto.jobs.keeping import LONG_STEPS, Source
from hyeto.jobs.resource import Resources
from hyeto.jobs.schemas import JobDetail
from hyeto.storage import Database, Session
from hyeto.storage.database import add
from hyeto.storage.gauges import (
    GaugeQuery,
    get_gauge,
    get_record,
    jobs_by_version,
    list_gauges,
)
from hyeto.storage.latest_records import latest_records
from hyeto.storage.series_store import find_record
from hyeto.storage.tables import GaugeRow


def describe_gauge(session: Session, gauge: GaugeRow) -> Gauge:
    return describe_gauges(session, [gauge])[0]


def describe_gauges(session: Session, gauges: Sequence[GaugeRow]) -> list[Gauge]:
    latest = latest_records(session, [gauge.id for gauge in gauges])
    records = {gauge_id: Record.of(record) for gauge_id, record in latest.items()}
    return [Gauge.model_validate(gauge).replace(record=records.get(gauge.id)) for gauge in gauges]


def page_of_gauges(session: Session, query: GaugeQuery) -> Page[Gauge]:
    rows = list_gauges(session, query)
    return Page(items=describe_gauges(session, rows), next=rows.next)


def create_gauge(session: Session, *, details: NewGauge) -> GaugeRow:
    return add(session, GaugeRow(**details.model_dump()))


def change_gauge(session: Session, *, gauge: GaugeRow, change: GaugeChange) -> None:
    values = change.model_dump(exclude_unset=True) | {"name": change.name or gauge.name}
    offset = gauge.utc_offset_minutes
    moves_clock = offset is not None and values.get("utc_offset_minutes", offset) != offset
    if moves_clock and find_record(session, gauge.id):
        raise Conflict(
            "The gauge's record is stored on its clock, so the offset cannot change.",
            "Make another gauge with the right offset, and import the files into it.",
            field="utc_offset_minutes",
        )
    if "utc_offset_minutes" in values:
        gauge.offset_job_id = None  # The offset is the caller's own, and outlasts any import.
    for name, value in values.items():
        setattr(gauge, name, value)


@dataclass(frozen=True)
class History:
    """Where a version of a record came from, and what is doubtful in it."""

    versions: dict[int, JobDetail[Any, Any]]
    """The job that made each version up to this one, oldest first."""
    flags: Flags


def history_of(database: Database, resources: Resources, gauge_id: str, version: int) -> History:
    """This may check the whole record, so it is for a worker."""
    with database.read() as session:
        jobs = jobs_by_version(session, gauge_id, version)
        versions = {
            n: resources[job.kind].detail_type.model_validate(job) for n, job in jobs.items()
        }
    return History(versions, flags_of(database, gauge_id, version))


class OfVersion(Protocol):
    """A query that may name a version of a record."""

    @property
    def record_version(self) -> int | None: ...


def record_source(session: Session, gauge_id: str, query: OfVersion) -> Source:
    """The source of a file that shows a version of a record, and its gauge's name."""
    record = get_record(session, gauge_id, query.record_version)
    return Source(record.job_id, (record.version, get_gauge(session, gauge_id).name))


def is_long(session: Session, gauge_id: str, query: OfVersion) -> bool:
    return get_record(session, gauge_id, query.record_version).steps > LONG_STEPS
