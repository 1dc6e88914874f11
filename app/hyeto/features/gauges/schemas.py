"""Gauges and their records, as the API takes and gives them."""

from datetime import datetime
from typing import Annotated

from pydantic import ConfigDict, Field

from hyeto.core.fields import RecordVersion, SeriesQuery, Text, with_examples
from hyeto.core.values import LocalTime, Value
from hyeto.hydrology.series import to_datetime
from hyeto.storage.origins import Origin, origin_of
from hyeto.storage.series_store import exclusions_of, session_of
from hyeto.storage.tables import RecordRow


class GaugeDetails(Value):
    description: Annotated[str, Field(max_length=2000, pattern=r"^[^\x00]*$")] | None = None
    """Any notes on the gauge."""
    region: Text | None = None
    """A name for the gauge's region, by which gauges can be listed."""
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    """Degrees north of the equator. South is negative."""
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None
    """Degrees east of Greenwich. West is negative."""
    elevation_m: Annotated[float, Field(ge=-500, le=9000)] | None = None
    """The height above sea level."""
    utc_offset_minutes: Annotated[int, Field(ge=-720, le=840)] | None = None
    """The one fixed offset of the gauge's clock. Every time of this gauge is on that clock."""
    synthetic: bool = False
    """True if the record was not measured."""


class NewGauge(GaugeDetails):
    model_config = with_examples(
        {"name": "Providence", "region": "Rhode Island", "utc_offset_minutes": -300}
    )

    name: Text
    """The gauge's name. It need not be unique."""


class GaugeChange(GaugeDetails):
    """A change to a gauge. Only the fields that are sent are changed."""

    model_config = with_examples({"region": "New England"})

    name: Text | None = None
    """The gauge's new name."""


class Exclusion(Value):
    start: LocalTime
    """The start of the first excluded step."""
    end: LocalTime
    """The end of the last excluded step."""
    reason: str | None
    """The reason that was given with the edit."""


class Record(Value):
    """One immutable version of a gauge's record."""

    version: int
    """The version's number. Numbers rise from 1, and none is used twice."""
    job_id: str
    """The id of the job that made this version."""
    step_minutes: int
    """The length of each step."""
    start: LocalTime
    """The start of the first interval."""
    end: LocalTime
    """The end of the last interval."""
    steps: int
    """The number of steps, whether observed or missing."""
    missing_steps: int
    """The number of steps that were not observed, or are excluded."""
    total_mm: float
    """The sum of the observed depths, without those that are excluded."""
    derived: bool
    """True if the record holds daily totals that were spread over shorter steps."""
    origin: Origin | None = None
    """The measurements behind a derived record. A job's result that was stored before this field
    existed has null here, and the gauge's own record has the origin."""
    exclusions: list[Exclusion]
    """Periods that count as missing, here and in every result, until they are restored."""

    @classmethod
    def of(cls, row: RecordRow) -> "Record":
        return cls(
            version=row.version,
            job_id=row.job_id,
            step_minutes=row.step_minutes,
            start=to_datetime(row.start_minute),
            end=to_datetime(row.start_minute + row.steps * row.step_minutes),
            steps=row.steps,
            missing_steps=row.missing_steps,
            total_mm=row.total_mm,
            derived=row.derived,
            origin=origin_of(session_of(row), row) if row.derived else None,
            exclusions=[
                Exclusion(
                    start=to_datetime(e.start_minute),
                    end=to_datetime(e.end_minute),
                    reason=e.reason,
                )
                for e in exclusions_of(row)
            ],
        )


class Gauge(GaugeDetails):
    model_config = ConfigDict(from_attributes=True)

    id: str
    """Its id."""
    name: str
    """The gauge's name."""
    created_at: datetime
    """When it was created, in UTC."""
    record: Record | None = None
    """The latest version of the gauge's record."""


class RecordSeriesQuery(SeriesQuery):
    record_version: RecordVersion = None
