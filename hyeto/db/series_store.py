"""Versions of a gauge's record, stored as chunks that unchanged versions share.

Chunk n holds the steps from n * CHUNK_STEPS on, counted from 1970, so appending to a record
reads and writes only the chunks that the new data touches.
"""

import hashlib
from dataclasses import dataclass

import numpy as np
from sqlalchemy import delete, insert, select
from sqlalchemy.orm import Session

from hyeto.db.arrays import pack, unpack
from hyeto.db.tables import ChunkRow, GaugeRow, RecordRow
from hyeto.hydrology.series import Series
from hyeto.hydrology.values import FloatArray, Value

CHUNK_STEPS = 2**16


class Chunk(Value):
    """An entry of `RecordRow.chunks`. A chunk with nothing observed has none."""

    number: int
    digest: str
    observed_steps: int
    total_mm: float


@dataclass(frozen=True)
class Stored:
    record: RecordRow
    is_new: bool
    added_steps: int
    changed_steps: int


def find_record(session: Session, gauge_id: str, version: int | None = None) -> RecordRow | None:
    """The latest version, unless one is named."""
    query = select(RecordRow).where(RecordRow.gauge_id == gauge_id)
    if version is not None:
        query = query.where(RecordRow.version == version)
    return session.scalar(query.order_by(RecordRow.version.desc()).limit(1))


def load_series(
    session: Session, record: RecordRow, first: int = 0, stop: int | None = None
) -> Series:
    """The record's steps from `first` up to `stop`."""
    stop = record.steps if stop is None else min(stop, record.steps)
    origin = record.start_minute // record.step_minutes + first
    depth_mm = np.full(max(stop - first, 0), np.nan)
    for chunk in map(Chunk.model_validate, record.chunks):
        ours, theirs = _overlap(chunk.number, origin, depth_mm.size)
        if ours.stop > ours.start:
            depth_mm[theirs] = _read(session, record.gauge_id, chunk)[ours]
    return Series(record.start_minute + first * record.step_minutes, record.step_minutes, depth_mm)


def store_version(
    session: Session, gauge: GaugeRow, series: Series, *, over: RecordRow | None, job_id: str
) -> Stored:
    """Lay a series over a version that has the same steps. Missing never replaces observed.

    The caller holds the gauge's lock. If nothing would change, no version is made.
    """
    step, origin = series.step_minutes, series.start_minute // series.step_minutes
    chunks = {c.number: c for c in map(Chunk.model_validate, over.chunks if over else [])}
    known = set(session.scalars(select(ChunkRow.digest).where(ChunkRow.gauge_id == gauge.id)))
    added = changed = 0
    last = origin + series.depth_mm.size - 1
    for number in range(origin // CHUNK_STEPS, last // CHUNK_STEPS + 1):
        ours, theirs = _overlap(number, origin, series.depth_mm.size)
        new = series.depth_mm[theirs]
        seen = ~np.isnan(new)
        if not seen.any():
            continue
        old = chunks.get(number)
        values = _read(session, gauge.id, old) if old else np.full(CHUNK_STEPS, np.nan)
        added += int((seen & np.isnan(values[ours])).sum())
        changed += int((np.abs(new - values[ours]) > 0).sum()) if old else 0
        np.copyto(values[ours], new, where=seen)
        chunks[number] = _write(session, gauge.id, number, values, known)

    start, end = series.start_minute, series.end_minute
    if over:
        start = min(start, over.start_minute)
        end = max(end, over.start_minute + over.steps * step)
    steps = (end - start) // step
    entries = [chunks[number].model_dump() for number in sorted(chunks)]
    latest = find_record(session, gauge.id)
    if latest and (latest.start_minute, latest.step_minutes, latest.steps, latest.chunks) == (
        (start, step, steps, entries)
    ):
        return Stored(latest, is_new=False, added_steps=0, changed_steps=0)
    gauge.last_version += 1
    record = RecordRow(
        gauge_id=gauge.id,
        version=gauge.last_version,
        job_id=job_id,
        start_minute=start,
        step_minutes=step,
        steps=steps,
        missing_steps=steps - sum(chunk.observed_steps for chunk in chunks.values()),
        total_mm=round(sum(chunk.total_mm for chunk in chunks.values()), 6),
        chunks=entries,
        derived=bool(over and over.derived),
    )
    session.add(record)
    return Stored(record, is_new=True, added_steps=added, changed_steps=changed)


def delete_version(session: Session, record: RecordRow) -> None:
    session.delete(record)
    others = session.scalars(select(RecordRow.chunks).where(RecordRow.gauge_id == record.gauge_id))
    kept = {entry["digest"] for entries in others for entry in entries}
    unused = {entry["digest"] for entry in record.chunks} - kept
    session.execute(
        delete(ChunkRow).where(ChunkRow.gauge_id == record.gauge_id, ChunkRow.digest.in_(unused))
    )


def _overlap(number: int, origin: int, size: int) -> tuple[slice, slice]:
    """What a chunk shares with an array that begins at step `origin`: its part, and the array's."""
    base = number * CHUNK_STEPS
    low, high = max(base, origin), min(base + CHUNK_STEPS, origin + size)
    return slice(low - base, high - base), slice(low - origin, high - origin)


def _read(session: Session, gauge_id: str, chunk: Chunk) -> FloatArray:
    where = ChunkRow.gauge_id == gauge_id, ChunkRow.digest == chunk.digest
    return unpack(session.scalars(select(ChunkRow.data).where(*where)).one())[0]


def _write(
    session: Session, gauge_id: str, number: int, values: FloatArray, known: set[str]
) -> Chunk:
    digest = hashlib.sha256(values.data).hexdigest()
    if digest not in known:
        session.execute(
            insert(ChunkRow).values(gauge_id=gauge_id, digest=digest, data=pack(values))
        )
        known.add(digest)
    return Chunk(
        number=number,
        digest=digest,
        observed_steps=CHUNK_STEPS - int(np.count_nonzero(np.isnan(values))),
        total_mm=float(values[values > 0].sum()),
    )
