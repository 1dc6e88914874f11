"""What a computed resource must define, and what the kernel gives it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, get_type_hints

from pydantic import TypeAdapter

from hyeto.core.errors import Conflict, NotFound, Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.jobs.parts import Task
from hyeto.jobs.run import Run
from hyeto.jobs.schemas import JobDetail, Provenance, RecordUsed, RequestT, ResolvedT, ResultT
from hyeto.storage import Database, Session
from hyeto.storage.gauges import hold_gauge
from hyeto.storage.jobs import get_job
from hyeto.storage.lifecycle import OPEN
from hyeto.storage.locks import Purpose, lock_row
from hyeto.storage.series_store import find_record
from hyeto.storage.tables import GaugeRow, JobRow, Queue, RecordRow


@dataclass(frozen=True)
class Outcome(Generic[ResultT]):
    """What `compute` gives."""

    result: ResultT
    method: str
    warnings: list[ResultWarning] = field(default_factory=list)
    request: Value | None = None
    """The updated request, if the job made choices that the request should show."""
    new_record: RecordRow | None = None
    """The version of a record that the job made, for the provenance."""


Commit = Callable[[Session], Outcome[ResultT]]
"""The last part of the work, which is done in the transaction that ends the job."""


@dataclass(frozen=True)
class FinishedJob(Generic[ResolvedT, ResultT]):
    id: str
    result: ResultT
    request: ResolvedT
    warnings: list[ResultWarning]
    provenance: Provenance


@dataclass(frozen=True)
class Resource(Generic[RequestT, ResolvedT, ResultT]):
    """A kind of job. Its three types are the request as sent, as resolved, and the result."""

    kind: str
    """The name of the resource's collection in the API."""
    noun: str
    request_type: type[RequestT]
    result_type: type[ResultT]
    prepare: Callable[["Inputs", RequestT], ResolvedT]
    """The function that checks references and fills in defaults. It runs in the request, so it must
    be quick."""
    compute: Callable[[Run, ResolvedT], Outcome[ResultT] | Commit[ResultT]]
    """The function that computes the result, in a worker."""
    before_delete: Callable[[Session, JobRow], None] | None = None
    """The function that takes back what a job stored outside its row, which is locked by then."""
    tasks: Sequence[Task[Any]] = ()
    """The tasks that this resource's jobs share between workers."""
    belongs_to_gauge: bool = False
    """True if the jobs are deleted with their gauge, and do not prevent its deletion."""
    parent_path: str = ""
    """The path before the collection's name in its routes, with fields of the request in braces."""

    @cached_property
    def detail_type(self) -> type[JobDetail[RequestT, ResultT]]:
        return JobDetail[self.request_type, self.result_type]  # type: ignore[name-defined]

    @cached_property
    def resolved_type(self) -> TypeAdapter[ResolvedT]:
        """The type that `prepare` says it returns, as which a stored request is read."""
        return TypeAdapter(get_type_hints(self.prepare)["return"])

    def location(self, job: JobRow) -> str:
        return f"/v1{self.parent_path.format_map(job.request)}/{self.kind}/{job.id}"

    def row(self, session: Session, job_id: str) -> JobRow:
        return get_job(session, job_id, self.kind, self.noun)

    def hold(self, session: Session, job_id: str, purpose: Purpose) -> JobRow:
        """The same as `row`, but locked until the transaction ends."""
        job = lock_row(session, JobRow, job_id, purpose)
        return job if job and job.kind == self.kind else self.row(session, job_id)

    def detail(self, session: Session, job_id: str) -> JobDetail[RequestT, ResultT]:
        return self.detail_type.model_validate(self.row(session, job_id))

    def finished(self, session: Session, job_id: str) -> FinishedJob[ResolvedT, ResultT]:
        job = self.row(session, job_id)
        if job.status != "succeeded":
            raise Conflict(
                f"The {self.noun} {job_id} has no result: its status is {job.status}.",
                "Wait for it with Prefer: wait=60." if job.status in OPEN else "Make another.",
            )
        return FinishedJob(
            job.id,
            self.result_type.model_validate(job.result),
            self.resolved_type.validate_python(job.request),
            [ResultWarning.model_validate(warning) for warning in job.warnings],
            Provenance.model_validate(job.provenance),
        )

    def load(self, database: Database, job_id: str) -> FinishedJob[ResolvedT, ResultT]:
        """The same as `finished`, in a transaction of its own."""
        with database.read() as session:
            return self.finished(session, job_id)


AnyResource = Resource[Any, Any, Any]
Resources = Mapping[str, AnyResource]


@dataclass
class Inputs:
    """Looks up what a request refers to, and notes it for the provenance.

    `field` is always the request's field that holds the reference, for the error if it is wrong.
    Whatever is looked up cannot be deleted until the transaction ends.
    """

    session: Session
    queue: Queue = "short"
    lane: str | None = None
    """Jobs that share a lane run one at a time, in the order of their submission."""
    gauge_ids: set[str] = field(default_factory=set)
    records: list[RecordUsed] = field(default_factory=list)
    built_on: list[str] = field(default_factory=list)

    def gauge(self, gauge_id: str, field: str = "gauge_id", purpose: Purpose = "refer") -> GaugeRow:
        try:
            gauge = hold_gauge(self.session, gauge_id, purpose)
        except NotFound as error:
            raise Refusal(error.cause, error.remedy, field=field) from None
        self.gauge_ids.add(gauge_id)
        return gauge

    def record(
        self,
        gauge_id: str,
        version: int | None,
        field: str = "gauge_id",
        *,
        may_be_empty: bool = False,
    ) -> RecordRow:
        """A version in which no step is observed is refused, unless it `may_be_empty`."""
        gauge = self.gauge(gauge_id, field, "read")
        if (record := find_record(self.session, gauge_id, version)) is None:
            raise Refusal(
                f"The gauge {gauge.name!r} has no record{f' {version}' if version else ' yet'}.",
                f"POST a file to /v1/gauges/{gauge_id}/imports, and wait for it to succeed.",
                field=field,
            )
        if record.missing_steps == record.steps and not may_be_empty:
            raise Refusal(
                f"Every step of the record of {gauge.name!r} is excluded or missing.",
                "Restore a period with POST /v1/record-edits, or use an earlier version.",
                field=field,
            )
        self._note([RecordUsed(gauge_id=gauge_id, version=record.version)])
        return record

    def result(
        self, resource: Resource[Any, ResolvedT, ResultT], job_id: str, field: str
    ) -> FinishedJob[ResolvedT, ResultT]:
        try:
            held = resource.hold(self.session, job_id, "refer")
            finished = resource.finished(self.session, held.id)
        except (NotFound, Conflict) as error:
            refusal = Conflict if isinstance(error, Conflict) else Refusal
            raise refusal(error.cause, error.remedy, field=field) from None
        if job_id not in self.built_on:
            self.built_on.append(job_id)
        self._note(finished.provenance.records)
        return finished

    def _note(self, records: list[RecordUsed]) -> None:
        self.records += [record for record in records if record not in self.records]
