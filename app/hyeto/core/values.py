"""The base of every request, result and set of parameters, and the types of their fields."""

from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, NaiveDatetime, WithJsonSchema

MAX_SIMULATED_YEARS = 100_000

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Month = Annotated[int, Field(ge=1, le=12)]
StepMinutes = Annotated[int, Field(ge=1, le=1440)]
DurationMinutes = Annotated[int, Field(ge=1, le=90 * 1440)]
LocalTime = Annotated[
    NaiveDatetime, WithJsonSchema({"type": "string", "format": "date-time-local"})
]
"""A time on the gauge's clock, written without a UTC offset."""


class Value(BaseModel):
    """A frozen, validated value that goes to and from JSON unchanged."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )

    @classmethod
    def based_on(cls, source: BaseModel, /, **fields: object) -> Self:
        """Make a value from `fields`, and take this type's other fields from `source`.

        The new value is validated, so a misspelt name or a missing default is an error.
        """
        shared = {name: value for name, value in source if name in cls.model_fields}
        return cls.model_validate(shared | fields)

    def replace(self, **fields: object) -> Self:
        """Return a validated copy in which these fields have new values."""
        return self.based_on(self, **fields)


def up_to(count: int) -> Any:
    """Bound a list that is long or nested. Its check stops at the first bad item."""
    return Field(max_length=count, fail_fast=True)


def require_one(request: Value, *names: str) -> None:
    """Raise an error, for a validator, unless exactly one of these fields is given."""
    if sum(getattr(request, name) is not None for name in names) != 1:
        raise ValueError(f"Give exactly one of {', '.join(names[:-1])} and {names[-1]}.")


def spell_duration(minutes: float) -> str:
    """Write a duration in the largest unit that keeps it whole: "90 min", "24 h" or "3 d"."""
    if minutes > 1440 and minutes % 1440 == 0:
        return f"{minutes / 1440:g} d"
    return f"{minutes / 60:g} h" if minutes % 60 == 0 else f"{minutes:g} min"
