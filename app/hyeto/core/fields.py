"""The fields that many requests share, and the pages in which lists are sent."""

from collections.abc import Callable, Iterable, Sequence
from operator import attrgetter
from typing import Annotated, Any, Generic, Literal, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from hyeto.core.periods import MIN_AEP_PERIOD_YEARS, MIN_ARI_YEARS
from hyeto.core.values import DurationMinutes, Value

Item = TypeVar("Item")
Row = TypeVar("Row")

EXAMPLE_ID = "0660a7c1e2f3a4000b5c6d7e8f9a0b1c"

_SortedSet = AfterValidator(lambda values: sorted(set(values)))

Reference = Annotated[str, Field(min_length=1, max_length=64, pattern=r"^[\w-]+$")]
Text = Annotated[str, Field(min_length=1, max_length=200, pattern=r"^[^\x00-\x1f]*$")]
Seed = Annotated[
    Annotated[int, Field(ge=0, lt=2**53)] | None,
    Field(description="The same seed gives the same numbers. By default one is drawn, and shown."),
]
Version = Annotated[int, Field(ge=1, le=10**9)]
RecordVersion = Annotated[Version | None, Field(description="By default, the latest.")]
KeepFlagged = Annotated[
    bool | None,
    Field(
        description="Use values that the quality checks hold to be accumulations or impossible. "
        "By default they are left out. Null in a stored request means that it is older than this "
        "option, and kept them."
    ),
]
ReturnPeriod = Annotated[float, Field(ge=MIN_AEP_PERIOD_YEARS, le=100_000)]
TablePeriod = Annotated[float, Field(ge=MIN_ARI_YEARS, le=100_000)]
"""A return period in either convention. Its request must check it against its `frequency`."""
Durations = Annotated[list[DurationMinutes], Field(min_length=1, max_length=50), _SortedSet]
ReturnPeriods = Annotated[list[ReturnPeriod], Field(min_length=1, max_length=30), _SortedSet]
TablePeriods = Annotated[list[TablePeriod], Field(min_length=1, max_length=30), _SortedSet]


def with_examples(*examples: dict[str, Any]) -> ConfigDict:
    """Configure a request so that the API's documentation shows these examples of it."""
    return ConfigDict(json_schema_extra={"examples": list(examples)})


class PageQuery(Value):
    """A page of things that are listed by their ids, which is the order of their creation."""

    limit: Annotated[int, Field(ge=1, le=1000)] = 100
    cursor: Annotated[str, Field(pattern=r"^[0-9a-f]{32}$")] | None = None
    """To get the next page, send the `next` value of the previous page."""
    order: Literal["oldest", "newest"] = "oldest"


class NumberedQuery(Value):
    """A page of things that are listed by their numbers."""

    limit: Annotated[int, Field(ge=1, le=1000)] = 100
    cursor: Annotated[int, Field(ge=0, le=10**15)] = 0
    """To get the next page, send the `next` value of the previous page."""


class SeriesQuery(NumberedQuery):
    """A page of a series. The cursor is the number of its first step, from 0."""

    limit: Annotated[int, Field(ge=1, le=1_000_000)] = 10_000
    """The number of steps."""


class Page(BaseModel, Generic[Item]):
    model_config = ConfigDict(use_attribute_docstrings=True)

    items: list[Item]
    """The items of this page."""
    next: str | None = Field(
        description="The `cursor` of the next page, or null on the last. A page ends at about "
        "8 MB, so one with fewer items than `limit` need not be the last."
    )


class SeriesPage(Value):
    start: str
    """The start of the first interval."""
    step_minutes: int
    """The length of each step."""
    depth_mm: list[float | None]
    """The depth in each step. Null means missing."""
    next: str | None
    """Send this as `cursor` to get the next page. It is null on the last page."""


class Rows(list[Row]):
    """The rows of one page, which may be fewer than were asked for, and the next page's cursor."""

    def __init__(self, rows: Iterable[Row], next: str | None) -> None:
        super().__init__(rows)
        self.next = next


def page_of(
    rows: Sequence[Row], limit: int, item: Callable[[Row], Item], cursor: str = "id"
) -> Page[Item]:
    """Make a page from `Rows`, or from up to `limit` + 1 rows that are all small.

    The extra row's `cursor` attribute is then `next`.
    """
    if isinstance(rows, Rows):
        return Page(items=[item(row) for row in rows], next=rows.next)
    following = str(attrgetter(cursor)(rows[limit])) if len(rows) > limit else None
    return Page(items=[item(row) for row in rows[:limit]], next=following)
