"""The documents that every resource answers with."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Annotated, Generic, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from hyeto.core.errors import Problem
from hyeto.core.values import DurationMinutes, Value
from hyeto.core.warnings import ResultWarning
from hyeto.jobs.lifecycle import Status

Item = TypeVar("Item")
Row = TypeVar("Row")
RequestT = TypeVar("RequestT", bound=Value)
ResultT = TypeVar("ResultT", bound=Value)


def _sorted_set(values: list[float]) -> list[float]:
    return sorted(set(values))


Reference = Annotated[str, Field(min_length=1, max_length=64, pattern=r"^[\w-]+$")]
Text = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]
Seed = Annotated[
    Annotated[int, Field(ge=0, lt=2**53)] | None,
    Field(description="The same seed gives the same numbers. By default one is drawn, and shown."),
]
RecordVersion = Annotated[
    Annotated[int, Field(ge=1, le=10**9)] | None, Field(description="By default, the latest.")
]
ReturnPeriod = Annotated[float, Field(ge=1.01, le=100_000)]
Durations = Annotated[
    list[DurationMinutes], Field(min_length=1, max_length=50), AfterValidator(_sorted_set)
]
ReturnPeriods = Annotated[
    list[ReturnPeriod], Field(min_length=1, max_length=30), AfterValidator(_sorted_set)
]


def with_examples(*examples: dict[str, object]) -> ConfigDict:
    return ConfigDict(json_schema_extra={"examples": list(examples)})  # type: ignore[arg-type]


EXAMPLE_ID = "0660a7c1e2f3a4000b5c6d7e8f9a0b1c"


class RecordUsed(Value):
    gauge_id: str
    version: int


class Provenance(Value):
    software_version: str
    method: str | None = None
    record_version: int | None = None
    """Of the first of `records`."""
    records: list[RecordUsed] = Field(default_factory=list)
    built_on: list[str] = Field(default_factory=list)
    """The ids of the results that were used."""


class Job(BaseModel):
    """Any piece of work, without its request and result."""

    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    id: str
    kind: str
    """The collection that holds it, such as "ddf-tables"."""
    status: Status
    progress: float
    """From 0 to 1."""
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


class Work(Job, Generic[RequestT, ResultT]):
    request: RequestT
    """With every default filled in."""
    result: ResultT | None


class PageQuery(Value):
    limit: Annotated[int, Field(ge=1, le=1000)] = 100
    cursor: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")] | None = None
    """The `next` of the page before."""
    order: Literal["oldest", "newest"] = "oldest"


class NumberedQuery(Value):
    limit: Annotated[int, Field(ge=1, le=1000)] = 100
    cursor: Annotated[int, Field(ge=0, le=10**15)] = 0
    """The `next` of the page before."""


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None


def page_of(
    rows: Sequence[Row], limit: int, item: Callable[[Row], Item], cursor: Callable[[Row], object]
) -> Page[Item]:
    """`rows` has one more than the limit if there is another page; the cursor points at it."""
    more = str(cursor(rows[limit])) if len(rows) > limit else None
    return Page(items=[item(row) for row in rows[:limit]], next=more)


class SeriesQuery(Value):
    limit: Annotated[int, Field(ge=1, le=1_000_000)] = 10_000
    """In steps."""
    cursor: Annotated[int, Field(ge=0, le=10**15)] = 0
    """The number of the first step, from 0: the `next` of the page before."""


class SeriesPage(Value):
    start: str
    """The start of the first interval."""
    step_minutes: int
    depth_mm: list[float | None]
    """Null is missing."""
    next: str | None
