"""The types that every calculation shares: arrays, frozen values, warnings and refusals."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field, NaiveDatetime, WithJsonSchema

FloatArray = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Month = Annotated[int, Field(ge=1, le=12)]
StepMinutes = Annotated[int, Field(ge=1, le=1440)]
DurationMinutes = Annotated[int, Field(ge=1, le=90 * 1440)]
LocalTime = Annotated[
    NaiveDatetime, WithJsonSchema({"type": "string", "format": "date-time-local"})
]
"""On the gauge's clock, and so without an offset."""

SIGNIFICANCE = 0.05
"""The level at which every statistical test rejects."""


class Value(BaseModel):
    """A frozen, validated value that goes to and from JSON unchanged."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True
    )


class Caution(Value):
    """A reason to doubt a number."""

    code: str
    """Stable, for programs."""
    message: str
    durations_minutes: tuple[int, ...] = ()
    """The rows of a table that it concerns, if not all."""
    return_periods_years: tuple[float, ...] = ()


class TestResult(Value):
    """The outcome of a statistical test."""

    statistic: float
    p_value: float


class Refusal(Exception):
    """The input cannot give a sound answer. It is no ValueError, so pydantic lets it through."""

    def __init__(self, cause: str, remedy: str, *, field: str | None = None) -> None:
        super().__init__(f"{cause} {remedy}")
        self.cause = cause
        self.remedy = remedy
        self.field = field


def spell_duration(minutes: float) -> str:
    """A duration in the largest unit that keeps it whole, such as "90 min", "24 h" or "3 d"."""
    if minutes > 1440 and minutes % 1440 == 0:
        return f"{minutes / 1440:g} d"
    return f"{minutes / 60:g} h" if minutes % 60 == 0 else f"{minutes:g} min"
