"""A pattern set's request and result."""

from hyeto.core.fields import Text
from hyeto.core.values import DurationMinutes, Value
from hyeto.hydrology.design_storms.data_hub import DataHub
from hyeto.hydrology.design_storms.published import Band, PublishedPattern, SetKind


class PatternFileOptions(Value):
    filename: Text | None = None
    """A label. The kind of file is recognised from its content."""


class PatternSetRequest(PatternFileOptions):
    size_bytes: int
    """The size of the file."""
    sha256: str
    """The SHA-256 digest of the file, in hexadecimal."""


class PatternSetResult(Value):
    """What the file holds. The patterns themselves are at `/v1/pattern-sets/{id}/patterns`."""

    kind: SetKind | None
    """The kind of patterns. It is null for a Data Hub file that has none."""
    region: str | None
    """The region that the file names, if it names one."""
    pattern_count: int
    """The number of patterns."""
    durations_minutes: list[int]
    """The durations for which there are patterns."""
    bands: list[Band]
    """The bands of AEP for which there are ARR point patterns."""
    areas_km2: list[float]
    """The standard areas for which there are ARR areal patterns."""
    data_hub: DataHub | None
    """The other blocks of an ARR Data Hub file."""


class PatternQuery(Value):
    duration_minutes: DurationMinutes | None = None
    """By default, the patterns of every duration are sent."""


class PatternList(Value):
    items: list[PublishedPattern]
    """The patterns."""
