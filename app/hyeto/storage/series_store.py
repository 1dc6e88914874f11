"""Versions of a gauge's record, stored as chunks that unchanged versions share.

Chunk n holds the steps from n * CHUNK_STEPS on, counted from 1970, so appending to a record
reads and writes only the chunks that the new data touches. An excluded period keeps its depths in
the chunks, and is only read as missing.
"""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from operator import attrgetter

import numpy as np
from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from hyeto.core.errors import Conflict
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.series import Series
from hyeto.storage.blobs import pack, unpack
from hyeto.storage.tables import ChunkRow, GaugeRow, RecordRow

CHUNK_STEPS = 2**16

_SAME_MM = 1e-6
"""Two depths closer than this are equal, apart from the rounding of a unit conversion."""


class Chunk(Value):
    """An entry of `RecordRow.chunks`. A chunk with nothing observed has none."""

    number: int
    digest: str
    observed_steps: int
    total_mm: float


class Excluded(Value):
    """An entry of `RecordRow.exclusions`. They are whole steps, in order, and never overlap."""

    start_minute: int
    end_minute: int
    reason: str | None


@dataclass(frozen=True)
class Merged:
    """A version that is not stored yet."""

    start_minute: int
    step_minutes: int
    steps: int
    chunks: list[Chunk]
    exclusions: list[Excluded]
    derived: bool
    packed: dict[str, bytes] = field(default_factory=dict)
    """The chunks that the gauge does not have yet, by digest."""
    is_new: bool = True
    """True if the merged record differs from the latest version."""
    added_steps: int = 0
    changed_steps: int = 0
    repeated_steps: int = 0

    def equals(self, record: RecordRow | None) -> bool:
        """True if a stored version has the same steps, depths and exclusions."""
        content = attrgetter(
            "start_minute", "step_minutes", "steps", "chunks", "exclusions", "derived"
        )
        return record is not None and content(self) == content(_as_merged(record))


def exclusions_of(record: RecordRow) -> list[Excluded]:
    return [Excluded.model_validate(exclusion) for exclusion in record.exclusions]


def find_record(session: Session, gauge_id: str, version: int | None = None) -> RecordRow | None:
    """The latest version, unless one is named."""
    query = select(RecordRow).where(RecordRow.gauge_id == gauge_id)
    if version is not None:
        query = query.where(RecordRow.version == version)
    return session.scalar(query.order_by(RecordRow.version.desc()).limit(1))


def first_record(session: Session, gauge_id: str) -> RecordRow:
    """The oldest version of a gauge that has a record."""
    query = select(RecordRow).where(RecordRow.gauge_id == gauge_id)
    if (record := session.scalar(query.order_by(RecordRow.version).limit(1))) is None:
        raise _deleted_meanwhile()
    return record


def session_of(record: RecordRow) -> Session:
    """The session that read or stored a version. Its transaction must still be open."""
    session = Session.object_session(record)
    assert session is not None
    return session


def load_series(
    session: Session, record: RecordRow, first: int = 0, stop: int | None = None
) -> Series:
    """The record's steps from `first` up to `stop`."""
    stop = record.steps if stop is None else min(stop, record.steps)
    step = record.step_minutes
    start = record.start_minute + first * step
    depth_mm = _depths(session, record.gauge_id, _chunks(record), start // step, stop - first)
    for exclusion in exclusions_of(record):
        low, high = (
            (minute - start) // step for minute in (exclusion.start_minute, exclusion.end_minute)
        )
        depth_mm[max(low, 0) : max(high, 0)] = np.nan
    return Series(start, step, depth_mm)


def merge(session: Session, gauge: GaugeRow, series: Series, *, over: RecordRow | None) -> Merged:
    """Lay a series over a version that has the same steps. Missing never replaces observed."""
    span = series.start_minute, series.end_minute
    return _merge(session, gauge, span, series.step_minutes, series.depth_mm.__getitem__, over)


def merge_stored(
    session: Session,
    gauge: GaugeRow,
    source: RecordRow,
    span: tuple[int, int],
    *,
    over: RecordRow | None,
) -> Merged:
    """The same as `merge`, for the depths that a version has from one minute up to another.

    Excluded depths are taken too. Only one chunk is in memory at a time.
    """
    chunks, origin = _chunks(source), span[0] // source.step_minutes

    def read(part: slice) -> FloatArray:
        return _depths(session, gauge.id, chunks, origin + part.start, part.stop - part.start)

    return _merge(session, gauge, span, source.step_minutes, read, over)


def _merge(
    session: Session,
    gauge: GaugeRow,
    span: tuple[int, int],
    step: int,
    read: Callable[[slice], FloatArray],
    over: RecordRow | None,
) -> Merged:
    start, end = span
    origin, size = start // step, (end - start) // step
    chunks = {chunk.number: chunk for chunk in (_chunks(over) if over else [])}
    known = set(session.scalars(select(ChunkRow.digest).where(ChunkRow.gauge_id == gauge.id)))
    packed: dict[str, bytes] = {}
    observed = changed = repeated = 0
    last = origin + size - 1
    for number in range(origin // CHUNK_STEPS, last // CHUNK_STEPS + 1):
        in_chunk, in_series = _overlap(number, origin, size)
        new = read(in_series)
        seen = ~np.isnan(new)
        if not seen.any():
            continue
        observed += int(np.count_nonzero(seen))
        old = chunks.get(number)
        values = _read(session, gauge.id, old) if old else np.full(CHUNK_STEPS, np.nan)
        if old:
            difference = np.abs(new - values[in_chunk])
            changed += int((difference > _SAME_MM).sum())
            repeated += int((same := difference <= _SAME_MM).sum())
            seen &= ~same
        np.copyto(values[in_chunk], new, where=seen)
        chunks[number] = chunk = _describe(number, values)
        if chunk.digest not in known:
            packed[chunk.digest] = pack(values)

    if over:
        start = min(start, over.start_minute)
        end = max(end, over.start_minute + over.steps * step)
    entries = [chunks[number] for number in sorted(chunks)]
    merged = Merged(
        start,
        step,
        (end - start) // step,
        entries,
        exclusions_of(over) if over else [],
        bool(over and over.derived),
    )
    latest = find_record(session, gauge.id)
    return replace(
        merged,
        packed=packed,
        is_new=not merged.equals(latest),
        added_steps=observed - changed - repeated,
        changed_steps=changed,
        repeated_steps=repeated,
    )


def store_version(session: Session, gauge: GaugeRow, merged: Merged, *, job_id: str) -> RecordRow:
    """The caller has held the gauge's lock since the merge. If nothing is new, none is made."""
    if not merged.is_new and (latest := find_record(session, gauge.id)):
        return latest
    if merged.packed:
        rows = [{"gauge_id": gauge.id, "digest": d, "data": b} for d, b in merged.packed.items()]
        session.connection().execute(insert(ChunkRow), rows)
    observed = sum(chunk.observed_steps for chunk in merged.chunks)
    total_mm = sum(chunk.total_mm for chunk in merged.chunks)
    for exclusion in merged.exclusions:
        first, stop = (
            m // merged.step_minutes for m in (exclusion.start_minute, exclusion.end_minute)
        )
        hidden = _depths(session, gauge.id, merged.chunks, first, stop - first)
        observed -= int(np.count_nonzero(~np.isnan(hidden)))
        total_mm -= float(np.nansum(hidden))
    gauge.last_version += 1
    record = RecordRow(
        gauge_id=gauge.id,
        version=gauge.last_version,
        job_id=job_id,
        start_minute=merged.start_minute,
        step_minutes=merged.step_minutes,
        steps=merged.steps,
        missing_steps=merged.steps - observed,
        total_mm=abs(round(total_mm, 6)),
        chunks=[chunk.model_dump() for chunk in merged.chunks],
        exclusions=[exclusion.model_dump() for exclusion in merged.exclusions],
        derived=merged.derived,
    )
    session.add(record)
    return record


def with_exclusions(record: RecordRow, exclusions: list[Excluded]) -> Merged:
    """A version with the same depths, and these periods excluded."""
    is_new = exclusions != exclusions_of(record)
    return replace(_as_merged(record), exclusions=exclusions, is_new=is_new)


def delete_version(session: Session, record: RecordRow) -> None:
    session.delete(record)
    others = session.scalars(select(RecordRow.chunks).where(RecordRow.gauge_id == record.gauge_id))
    kept = {entry["digest"] for entries in others for entry in entries}
    unused = {entry["digest"] for entry in record.chunks} - kept
    session.execute(
        delete(ChunkRow).where(ChunkRow.gauge_id == record.gauge_id, ChunkRow.digest.in_(unused))
    )


def _chunks(record: RecordRow) -> list[Chunk]:
    return [Chunk.model_validate(chunk) for chunk in record.chunks]


def _as_merged(record: RecordRow) -> Merged:
    return Merged(
        record.start_minute,
        record.step_minutes,
        record.steps,
        _chunks(record),
        exclusions_of(record),
        record.derived,
    )


def _depths(
    session: Session, gauge_id: str, chunks: list[Chunk], origin: int, size: int
) -> FloatArray:
    depth_mm = np.full(max(size, 0), np.nan)
    for chunk in chunks:
        in_chunk, in_series = _overlap(chunk.number, origin, depth_mm.size)
        if in_chunk.stop > in_chunk.start:
            depth_mm[in_series] = _read(session, gauge_id, chunk)[in_chunk]
    return depth_mm


def _overlap(number: int, origin: int, size: int) -> tuple[slice, slice]:
    """What a chunk shares with an array that begins at step `origin`: its part, and the array's."""
    base = number * CHUNK_STEPS
    low, high = max(base, origin), min(base + CHUNK_STEPS, origin + size)
    return slice(low - base, high - base), slice(low - origin, high - origin)


def _read(session: Session, gauge_id: str, chunk: Chunk) -> FloatArray:
    where = ChunkRow.gauge_id == gauge_id, ChunkRow.digest == chunk.digest
    if (data := session.scalar(select(ChunkRow.data).where(*where))) is None:
        raise _deleted_meanwhile()
    return unpack(data)[0]


def _deleted_meanwhile() -> Conflict:
    cause = "This version of the record was deleted while it was being read."
    return Conflict(cause, "Send the request again.")


def _describe(number: int, values: FloatArray) -> Chunk:
    return Chunk(
        number=number,
        digest=hashlib.sha256(values.data).hexdigest(),
        observed_steps=CHUNK_STEPS - int(np.count_nonzero(np.isnan(values))),
        total_mm=float(values[values > 0].sum()),
    )
