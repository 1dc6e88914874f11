"""The fields with which a table is posted as numbers, as a formula or as a file."""

from typing import Annotated, Literal

from pydantic import Field

from hyeto.core.fields import RecordVersion, Reference, Text
from hyeto.core.values import Value
from hyeto.formats.depth_tables.table import Assumed, Layout, TableOptions
from hyeto.hydrology.frequency.published import TableUnit

TABLE_FIELDS = ("depth_mm", "values", "formula")
"""A request that has one of these posts a table."""

PostedRow = Annotated[list[Annotated[float, Field(ge=0, le=100_000)]], Field(max_length=30)]
_Grid = Annotated[list[PostedRow], Field(min_length=1, max_length=50)]
_EACH_PERIOD = Field(min_length=1, max_length=30)


class PostedFormula(Value):
    """The intensity i = a / (t + b)^c at duration t. Each list has a constant for each period."""

    a: Annotated[list[Annotated[float, Field(gt=0, le=1e9)]], _EACH_PERIOD]
    """The numerator, for each return period."""
    b: Annotated[list[Annotated[float, Field(ge=-1000, le=10_000)]], _EACH_PERIOD]
    """The time that is added to the duration, for each return period."""
    c: Annotated[list[Annotated[float, Field(gt=0, le=3)]], _EACH_PERIOD]
    """The exponent, for each return period."""
    duration_unit: Literal["min", "h"]
    """The unit of t and b."""


class TableFile(Value):
    """How a table was read from its file."""

    layout: Layout
    """The layout that was recognised."""
    assumed: Annotated[list[Assumed], Field(max_length=2)] = Field(default_factory=list)
    """What neither the file nor the query gave. Each gets a warning."""
    notes: Annotated[list[Text], Field(max_length=10)] = Field(default_factory=list)
    """How the file was read."""


class PostedFields(Value):
    """The ways to post a table, besides `depth_mm`."""

    values: _Grid | None = None
    """Post a table of depths or intensities in `unit`, as [duration][period]."""
    formula: PostedFormula | None = None
    """Post a table as a formula for the intensity in `unit`. It is worked out at
    `durations_minutes`, which should stay within the range for which it was published."""
    unit: TableUnit | None = None
    """The unit of `values` or `formula`, and of the bounds."""
    lower: _Grid | None = None
    """The lower bounds of a posted table, in its unit. They need `upper` and `confidence`."""
    upper: _Grid | None = None
    """The upper bounds of a posted table, in its unit."""
    raise_falling_depths: bool = False
    """Raise a posted depth that is below that of a shorter duration, instead of refusing it."""
    file: TableFile | None = None
    """`/v1/ddf-tables/from-file` fills this in."""

    @property
    def is_posted(self) -> bool:
        return any(getattr(self, name) is not None for name in TABLE_FIELDS)

    def check_posted_fields(self) -> None:
        """Raise an error, for a validator, if these fields do not go together."""
        given = [name for name in TABLE_FIELDS if getattr(self, name) is not None]
        if len(given) > 1:
            raise ValueError("Give only one of depth_mm, values and formula.")
        for name in PostedFields.model_fields:
            if getattr(self, name) and not given:
                raise ValueError(f"{name} goes with a posted table: depth_mm, values or formula.")
        if given == ["depth_mm"] and self.unit not in (None, "mm"):
            raise ValueError(f"depth_mm is in mm. Post a table in {self.unit} as values.")
        if (self.values or self.formula) and not self.unit:
            raise ValueError(f"{given[0]} needs a unit, such as mm/h or in/h.")
        if (self.lower is None) != (self.upper is None):
            raise ValueError("Give both lower and upper, or neither.")
        if self.lower and "confidence" not in self.model_fields_set:
            raise ValueError("Give the confidence of lower and upper, such as 0.9.")


class TableFileQuery(TableOptions):
    filename: Text | None = None
    """The file's name, for the table's `source`. The format is recognised from the content."""
    source: Text | None = None
    """Where the table comes from. The default is the agency, the place and the file's name."""
    gauge_id: Reference | None = None
    """A gauge to compare the table with. Design storms take their patterns from it."""
    record_version: RecordVersion = None
    raise_falling_depths: bool | None = None
    """Raise a depth that is below that of a shorter duration, instead of refusing it. The default
    is true only for ECCC, which fits each duration by itself."""
