"""What a computed resource must define, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic

from sqlalchemy import select
from sqlalchemy.orm import Session

from hyeto import __version__
from hyeto.core.errors import Conflict, NotFound, Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.series import Series
from hyeto.jobs.lifecycle import OPEN, Abandoned
from hyeto.jobs.run import Run
from hyeto.resources.common.schemas import Provenance, RecordUsed, RequestT, ResultT, Work
from hyeto.storage.database import Database, find
from hyeto.storage.series_store import find_record, load_series
from hyeto.storage.tables import GaugeRow, JobRow, Json, Queue, RecordRow


@dataclass(frozen=True)
class Outcome(Generic[ResultT]):
    result: ResultT
    method: str
    warnings: list[ResultWarning] = field(default_factory=list)
    request: Value | None = None
    """The request again, if the work has filled in more of it."""
    provenance: Json = field(default_factory=dict)
    """Fields of the provenance that only the work could know."""


Commit = Callable[[Session], Outcome[ResultT]]
"""The last part of the work, done in the transaction that ends the job."""


@dataclass(frozen=True)
class Resource(Generic[RequestT, ResultT]):
    kind: str
    """Its collection's name in the API."""
    noun: str
    request_type: type[RequestT]
    result_type: type[ResultT]
    prepare: Callable[["Inputs", RequestT], RequestT]
    """Runs at submission, and must be quick: checks references and fills in defaults."""
    compute: Callable[[Run, RequestT], Outcome[ResultT] | Commit[ResultT]]
    before_delete: Callable[[Session, JobRow], None] | None = None

    @property
    def work_type(self) -> type[Work[RequestT, ResultT]]:
        return Work[self.request_type, self.result_type]  # type: ignore[name-defined]

    def row(self, session: Session, job_id: str) -> JobRow:
        job = find(session, JobRow, job_id)
        if job is None or job.kind != self.kind:
            raise NotFound(f"There is no {self.noun} {job_id!r}.", "Check the id.", field="id")
        return job

    def work(self, session: Session, job_id: str) -> Work[RequestT, ResultT]:
        return self.work_type.model_validate(self.row(session, job_id))

    def finished(self, session: Session, job_id: str) -> "Finished[RequestT, ResultT]":
        job = self.row(session, job_id)
        if job.status != "succeeded":
            raise Conflict(
                f"The {self.noun} {job_id} has no result: its status is {job.status}.",
                "Wait for it with Prefer: wait=60." if job.status in OPEN else "Make another.",
            )
        return Finished(
            job.id,
            self.request_type.model_validate(job.request),
            self.result_type.model_validate(job.result),
            [ResultWarning.model_validate(each) for each in job.warnings],
            Provenance.model_validate(job.provenance),
        )

    def load(self, database: Database, job_id: str) -> "Finished[RequestT, ResultT]":
        with database.read() as session:
            return self.finished(session, job_id)


AnyResource = Resource[Any, Any]


@dataclass(frozen=True)
class Finished(Generic[RequestT, ResultT]):
    id: str
    request: RequestT
    result: ResultT
    warnings: list[ResultWarning]
    provenance: Provenance


@dataclass
class Inputs:
    """Looks up what a request refers to, and notes it for the provenance."""

    session: Session
    queue: Queue = "short"
    lane: str | None = None
    gauge_ids: set[str] = field(default_factory=set)
    records: list[RecordUsed] = field(default_factory=list)
    built_on: list[str] = field(default_factory=list)

    def gauge(self, gauge_id: str, name: str = "gauge_id") -> GaugeRow:
        gauge = find(self.session, GaugeRow, gauge_id)
        if gauge is None:
            raise Refusal(f"There is no gauge {gauge_id!r}.", "Check the id.", field=name)
        self.gauge_ids.add(gauge_id)
        return gauge

    def record(self, gauge_id: str, version: int | None, name: str = "gauge_id") -> RecordRow:
        gauge = self.gauge(gauge_id, name)
        # Deleting a version takes the gauge's lock, so it cannot go while this job is added.
        self.session.execute(
            select(GaugeRow.id).where(GaugeRow.id == gauge_id).with_for_update(read=True)
        )
        record = find_record(self.session, gauge_id, version)
        if record is None:
            raise Refusal(
                f"The gauge {gauge.name!r} has no record{f' {version}' if version else ' yet'}.",
                f"POST a file to /v1/gauges/{gauge_id}/imports, and wait for it to succeed.",
                field=name,
            )
        self._note([RecordUsed(gauge_id=gauge_id, version=record.version)])
        return record

    def result(
        self, resource: Resource[RequestT, ResultT], job_id: str, name: str
    ) -> Finished[RequestT, ResultT]:
        try:
            finished = resource.finished(self.session, job_id)
        except NotFound as error:
            raise Refusal(error.cause, error.remedy, field=name) from None
        except Conflict as error:
            raise Conflict(error.cause, error.remedy, field=name) from None
        if job_id not in self.built_on:
            self.built_on.append(job_id)
        self._note(finished.provenance.records)
        return finished

    def provenance(self) -> Provenance:
        return Provenance(
            software_version=__version__,
            record_version=self.records[0].version if self.records else None,
            records=self.records,
            built_on=self.built_on,
        )

    def _note(self, records: list[RecordUsed]) -> None:
        self.records += [each for each in records if each not in self.records]


def load_record(database: Database, gauge_id: str, version: int | None) -> Series:
    with database.read() as session:
        record = find_record(session, gauge_id, version)
        assert record is not None, "a version cannot be deleted while a job rests on it"
        return load_series(session, record)


def records_used(run: Run) -> list[RecordUsed]:
    """The versions that were fixed when the job was submitted."""
    with run.database.read() as session:
        stored = session.scalar(select(JobRow.provenance).where(JobRow.id == run.job_id))
    if stored is None:
        raise Abandoned
    return Provenance.model_validate(stored).records
