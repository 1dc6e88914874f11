"""The documents in which the API describes a job."""

from datetime import datetime
from typing import Generic, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Field

from hyeto.core.errors import Problem
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.storage.tables import Status

RequestT = TypeVar("RequestT", bound=Value)
ResolvedT = TypeVar("ResolvedT", bound=Value)
ResultT = TypeVar("ResultT", bound=Value)


class ViewQuery(Value):
    view: Literal["full", "summary"] = "full"
    """A summary leaves out each job's request and result."""


class RecordUsed(Value):
    gauge_id: str
    version: int


class Provenance(Value):
    software_version: str
    method: str | None = None
    record_version: int | None = None
    """The version of the first of `records`."""
    records: list[RecordUsed] = Field(default_factory=list)
    built_on: list[str] = Field(default_factory=list)
    """The ids of the results that were used."""


class Job(BaseModel):
    """A job of any kind, without its request and result."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    id: str
    kind: str
    """The collection that holds the job, such as "ddf-tables"."""
    status: Status
    progress: float
    """The share of the job that is done, from 0 to 1."""
    stage: str | None
    parent_id: str | None
    """The job of which this is a step."""
    attempts: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
    warnings: list[ResultWarning]
    error: Problem | None
    provenance: Provenance


class JobDetail(Job, Generic[RequestT, ResultT]):
    request: RequestT
    """The request, with every default filled in."""
    result: ResultT | None
