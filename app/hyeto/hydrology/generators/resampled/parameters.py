"""One season of the resampled-event model."""

from typing import Annotated

from pydantic import Field

from hyeto.core.values import NonNegative, Positive, Value
from hyeto.hydrology.seasons import SeasonMonths
from hyeto.hydrology.series import MINUTES_PER_DAY

LONGEST_STORM_MINUTES = 7 * MINUTES_PER_DAY

Depth = Annotated[float, Field(ge=0, le=5000)]


class Storm(Value):
    severity: Annotated[float, Field(ge=1e-3, le=1e3)]
    """The largest, over durations, of its greatest depth over the reference depth."""
    depth_mm: Annotated[list[Depth], Field(min_length=1, max_length=LONGEST_STORM_MINUTES)]


class ResampledSeason(Value):
    """Severity above the threshold follows a generalised Pareto law."""

    months: SeasonMonths
    storms_per_year: Annotated[float, Field(ge=0, le=1000)]
    severity_threshold: Annotated[NonNegative, Field(le=1e3)]
    severity_scale: Annotated[Positive, Field(le=1e3)]
    severity_shape: Annotated[float, Field(ge=-1, le=0.5)]
    """Positive is a heavy tail."""
    storms: Annotated[list[Storm], Field(min_length=1)]
