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
    """The id of the gauge."""
    version: int
    """The version of the gauge's record."""


class Provenance(Value):
    software_version: str
    """The version of Hyeto that did the job."""
    method: str | None = None
    """The name of the method, once the job has succeeded."""
    record_version: int | None = None
    """The version of the first of `records`."""
    records: list[RecordUsed] = Field(default_factory=list)
    """The versions of the records that the job rests on."""
    built_on: list[str] = Field(default_factory=list)
    """The ids of the results that were used."""


class Job(BaseModel):
    """A job of any kind, without its request and result."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    id: str
    """Its id."""
    kind: str
    """The collection that holds the job, such as "ddf-tables"."""
    status: Status
    """Whether the job waits, runs or has ended, and how."""
    progress: float
    """The share of the job that is done, from 0 to 1."""
    stage: str | None
    """What the job is doing, in words."""
    parent_id: str | None
    """The job of which this is a step."""
    attempts: int
    """How many times a worker has begun the job."""
    created_at: datetime
    """When it was created, in UTC."""
    started_at: datetime | None
    """When the latest attempt began, in UTC."""
    finished_at: datetime | None
    """When the job ended, in UTC."""
    warnings: list[ResultWarning]
    """The reasons to doubt the result, with the most severe first."""
    error: Problem | None
    """Why the job failed, if it did."""
    provenance: Provenance
    """The software, the records and the results that the job rests on."""


class JobDetail(Job, Generic[RequestT, ResultT]):
    request: RequestT
    """The request, with every default filled in."""
    result: ResultT | None
    """The result. It is null unless the job has succeeded."""
