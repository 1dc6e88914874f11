"""The tables. A change here needs a migration in migrations/hyeto_migrations/versions."""

import secrets
import time
from datetime import UTC, datetime
from typing import Annotated, Any, ClassVar, Literal

from sqlalchemy import (
    JSON,
    BigInteger,
    Double,
    ForeignKey,
    Index,
    LargeBinary,
    MetaData,
    String,
    Text,
    text,
)
from sqlalchemy.orm import DeclarativeBase, Mapped, mapped_column

from hyeto.hydrology.series import MINUTES_PER_YEAR
from hyeto.storage.clock import DatabaseNow, UtcTime

Json = dict[str, Any]
Role = Literal["read", "write", "admin"]
Queue = Literal["short", "long"]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


def now() -> datetime:
    return datetime.now(UTC)


def new_id() -> str:
    """Ids sort by age. The three zeros are where a job's steps have their numbers."""
    return f"{time.time_ns() // 1000:014x}000{secrets.token_hex(8)[:15]}"


class Base(DeclarativeBase):
    metadata = MetaData(
        naming_convention={
            "pk": "pk_%(table_name)s",
            "fk": "fk_%(table_name)s_%(column_0_name)s",
            "ix": "ix_%(table_name)s_%(column_0_N_name)s",
            "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        }
    )
    type_annotation_map: ClassVar[dict[Any, Any]] = {
        str: Text,
        int: BigInteger,
        float: Double,
        bytes: LargeBinary,
        datetime: UtcTime,
        Json: JSON(none_as_null=True),
        list[Json]: JSON,
        list[float]: JSON(none_as_null=True),
    }


Id = Annotated[str, mapped_column(String(32), primary_key=True, default=new_id)]
Created = Annotated[datetime, mapped_column(default=DatabaseNow())]
OwningJob = Annotated[
    str, mapped_column(String(32), ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True)
]
OwningGauge = Annotated[
    str, mapped_column(String(32), ForeignKey("gauges.id", ondelete="CASCADE"), primary_key=True)
]


class GaugeRow(Base):
    __tablename__ = "gauges"

    id: Mapped[Id]
    name: Mapped[str]
    description: Mapped[str | None]
    region: Mapped[str | None]
    latitude: Mapped[float | None]
    longitude: Mapped[float | None]
    elevation_m: Mapped[float | None]
    utc_offset_minutes: Mapped[int | None]
    offset_job_id: Mapped[str | None] = mapped_column(String(32))
    """The import that gave the offset, which goes with it. It is null if a caller set it."""
    synthetic: Mapped[bool]
    last_version: Mapped[int] = mapped_column(default=0)
    """The highest record version ever given, so that a number is never used twice."""
    created_at: Mapped[Created]


class RecordRow(Base):
    """One immutable version of a gauge's record."""

    __tablename__ = "records"

    gauge_id: Mapped[OwningGauge]
    version: Mapped[int] = mapped_column(primary_key=True)
    job_id: Mapped[str] = mapped_column(String(32), index=True)
    start_minute: Mapped[int]
    step_minutes: Mapped[int]
    steps: Mapped[int]
    missing_steps: Mapped[int]
    total_mm: Mapped[float]
    chunks: Mapped[list[Json]]
    exclusions: Mapped[list[Json]]
    derived: Mapped[bool] = mapped_column(default=False)
    created_at: Mapped[Created]

    @property
    def observed_years(self) -> float:
        return (self.steps - self.missing_steps) * self.step_minutes / MINUTES_PER_YEAR


class ChunkRow(Base):
    """Compressed depths, shared by every version of the record that has them unchanged."""

    __tablename__ = "chunks"

    gauge_id: Mapped[OwningGauge]
    digest: Mapped[str] = mapped_column(String(64), primary_key=True)
    data: Mapped[bytes]


class JobRow(Base):
    """A computed resource: what was asked, how far the work is, and what came of it."""

    __tablename__ = "jobs"
    __table_args__ = (
        Index(None, "kind", "id"),
        Index(None, "status", "id"),
        Index(None, "key_id", "started_at"),
        Index(None, "kind", "status", "id"),
        Index(None, "parent_id", "id"),
        # With the nulls in it, SQLite would list jobs by this index, and then sort them all.
        Index(None, "source_id", sqlite_where=text("source_id IS NOT NULL")),
    )

    id: Mapped[Id]
    kind: Mapped[str]
    parent_id: Mapped[str | None] = mapped_column(String(32))
    """The job that runs this one as a step of its own."""
    source_id: Mapped[str | None] = mapped_column(String(32))
    """Set if this job only makes a file of another job's result. Callers never see such a job."""
    key_id: Mapped[str | None] = mapped_column(String(32))
    """The API key that submitted the job. Workers are shared fairly between keys."""
    status: Mapped[Status] = mapped_column(Text, default="queued")
    queue: Mapped[Queue] = mapped_column(Text)
    lane: Mapped[str | None] = mapped_column(index=True)
    """Jobs that share a lane run in the order of their submission."""
    progress: Mapped[float] = mapped_column(default=0)
    stage: Mapped[str | None]
    request: Mapped[Json]
    result: Mapped[Json | None]
    warnings: Mapped[list[Json]] = mapped_column(default=list)
    error: Mapped[Json | None]
    provenance: Mapped[Json]
    request_id: Mapped[str | None]
    claim: Mapped[str | None]
    """Whoever holds this token may write the outcome."""
    attempts: Mapped[int] = mapped_column(default=0)
    created_at: Mapped[Created]
    started_at: Mapped[datetime | None]
    heartbeat_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]
    revision: Mapped[int] = mapped_column(server_default="0", onupdate=text("revision + 1"))
    """Rises with every update of the row, so that the API can tell if what it has kept is stale."""


class JobGaugeRow(Base):
    """A gauge that a job concerns, with the version of its record that the job rests on."""

    __tablename__ = "job_gauges"

    job_id: Mapped[OwningJob]
    gauge_id: Mapped[str] = mapped_column(
        String(32), ForeignKey("gauges.id"), primary_key=True, index=True
    )
    record_version: Mapped[int] = mapped_column(primary_key=True)
    """The version of the record that the job uses, or zero if it uses none."""


class JobInputRow(Base):
    """A result that a job was built on."""

    __tablename__ = "job_inputs"

    job_id: Mapped[OwningJob]
    input_id: Mapped[str] = mapped_column(
        String(32), ForeignKey("jobs.id"), primary_key=True, index=True
    )


class BlobRow(Base):
    """A numbered piece of a job's bulky data: an upload, annual maxima, a series."""

    __tablename__ = "blobs"

    job_id: Mapped[OwningJob]
    name: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    data: Mapped[bytes]


class UploadRow(Base):
    """A large file. It has no job until all of its pieces are stored."""

    __tablename__ = "uploads"

    id: Mapped[Id]
    job_id: Mapped[str | None] = mapped_column(String(32))
    touched_at: Mapped[datetime]


class UploadPieceRow(Base):
    """It has no foreign key, so that a file's pieces can be deleted a few at a time."""

    __tablename__ = "upload_pieces"

    upload_id: Mapped[str] = mapped_column(String(32), primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    data: Mapped[bytes]


class PartRow(Base):
    """A piece of a running job that any worker may do."""

    __tablename__ = "parts"

    job_id: Mapped[OwningJob]
    batch: Mapped[str] = mapped_column(primary_key=True)
    number: Mapped[int] = mapped_column(primary_key=True)
    taken: Mapped[bool] = mapped_column(default=False)
    done: Mapped[bool] = mapped_column(default=False)


class EventRow(Base):
    __tablename__ = "events"

    job_id: Mapped[OwningJob]
    number: Mapped[int] = mapped_column(primary_key=True)
    gauge_id: Mapped[str] = mapped_column(String(32))
    start_minute: Mapped[int]
    duration_minutes: Mapped[int]
    depth_mm: Mapped[float]
    peak_mm_per_hour: Mapped[float]
    inter_event_minutes: Mapped[int | None]
    touches_missing: Mapped[bool]
    centre_minute: Mapped[int | None]
    interval_minutes: Mapped[int | None]
    daily_depths_mm: Mapped[list[float] | None]


class ScheduleRow(Base):
    __tablename__ = "schedules"

    id: Mapped[Id]
    name: Mapped[str | None]
    gauge_id: Mapped[str] = mapped_column(
        String(32), ForeignKey("gauges.id", ondelete="CASCADE"), index=True
    )
    template: Mapped[Json]
    """The request that each refit repeats, under "model" or "study"."""
    cron: Mapped[str | None]
    time_zone: Mapped[str]
    on_new_data: Mapped[bool]
    paused: Mapped[bool]
    keep_versions: Mapped[int | None]
    next_at: Mapped[datetime | None] = mapped_column(index=True)
    last_version: Mapped[int]
    record_version: Mapped[int]
    """The version of the record that the last refit used."""
    seen_version: Mapped[int]
    """The gauge's `last_version` when the schedule last looked."""
    last_skipped_at: Mapped[datetime | None]
    created_at: Mapped[Created]


class ScheduleVersionRow(Base):
    __tablename__ = "schedule_versions"

    schedule_id: Mapped[str] = mapped_column(
        String(32), ForeignKey("schedules.id", ondelete="CASCADE"), primary_key=True
    )
    version: Mapped[int] = mapped_column(primary_key=True)
    job_id: Mapped[str] = mapped_column(
        String(32), ForeignKey("jobs.id", ondelete="CASCADE"), index=True
    )


class ApiKeyRow(Base):
    __tablename__ = "api_keys"

    id: Mapped[Id]
    name: Mapped[str]
    role: Mapped[Role] = mapped_column(Text)
    digest: Mapped[str] = mapped_column(String(64), unique=True)
    created_at: Mapped[Created]
    revoked_at: Mapped[datetime | None]


class IdempotencyRow(Base):
    """What a POST with an Idempotency-Key made."""

    __tablename__ = "idempotency_keys"

    digest: Mapped[str] = mapped_column(String(64), primary_key=True)
    """A hash of the key and its caller."""
    request_digest: Mapped[str] = mapped_column(String(64))
    made_id: Mapped[str] = mapped_column(String(32))
    created_at: Mapped[Created] = mapped_column(index=True)
