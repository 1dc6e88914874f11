"""The options and the result of making a gauge of each station in a file."""

from typing import Annotated, Literal

from pydantic import Field

from hyeto.core.errors import Fault
from hyeto.core.fields import Text
from hyeto.core.values import LocalTime, Value
from hyeto.core.warnings import ResultWarning
from hyeto.formats.readers.network.finding import Arrangement
from hyeto.formats.readers.options import ReadOptions

MAX_STATIONS = 1000


class GaugeImportOptions(ReadOptions):
    filename: Text | None = None
    """The file's name, which is only a label."""
    stations: Annotated[list[Text], Field(max_length=MAX_STATIONS)] = Field(default=[])
    """The stations to take, as a dry run lists them. By default all are taken."""
    stations_in: Arrangement | None = None
    """Whether a station is named in each row, has a column, or has a sheet or a member of a zip."""
    name_taken: Literal["refuse", "merge", "duplicate"] = "refuse"
    """If a gauge has a station's name already: leave the station out, merge its rain into that
    gauge's record, or make another gauge of the same name."""
    region: Text | None = None
    """The region of the new gauges."""
    dry_run: bool = False
    """Report what each station holds, and store nothing."""


class GaugeImportRequest(GaugeImportOptions):
    size_bytes: int
    """The size of the file."""
    sha256: str
    """The SHA-256 digest of the file, in hexadecimal."""


class ImportedStation(Value):
    station: str
    """What the file calls it."""
    name: str
    """The name of its gauge."""
    latitude: float | None
    """Degrees north of the equator. South is negative."""
    longitude: float | None
    """Degrees east of Greenwich. West is negative."""
    elevation_m: float | None
    """The height above sea level."""
    gauge_id: str | None
    """It is null in a dry run."""
    import_id: str | None
    """The gauge's own import, which says in full how it was read. It is null in a dry run."""
    step_minutes: int
    """The step of the station's series."""
    start: LocalTime
    """The start of the first interval."""
    end: LocalTime
    """The end of the last interval."""
    total_mm: float
    """The sum of the station's observed depths."""
    missing_steps: int
    """The number of steps that were not observed."""
    warnings: list[ResultWarning]
    """The warnings of the station's import."""


class FailedStation(Value):
    station: str
    """What the file calls it."""
    error: Fault
    """Why it could not be imported."""


class GaugeImportResult(Value):
    """The stations that became gauges, and those that did not."""

    stations_in: Arrangement
    """How the stations are arranged in the file."""
    gauges: list[ImportedStation]
    """The stations that were imported."""
    failures: list[FailedStation]
    """The stations that could not be imported. No gauge was made for them."""
