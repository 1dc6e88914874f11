"""Storing a file of patterns. They are kept in a blob, so that a list of sets stays small."""

from hyeto.features.pattern_sets.schemas import (
    PatternFileOptions,
    PatternSetRequest,
    PatternSetResult,
)
from hyeto.formats.pattern_sets.read import read_pattern_file
from hyeto.hydrology.design_storms.published import PatternFile
from hyeto.jobs.keeping import reading_product
from hyeto.jobs.resource import Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.submission import submit
from hyeto.storage import Session
from hyeto.storage.blobs import read_blob, write_blob
from hyeto.storage.tables import JobRow

_BLOB = "patterns"

PATTERN_READING = reading_product(
    "pattern reading",
    PatternFileOptions,
    lambda content, _: read_pattern_file(content).model_dump_json(exclude_defaults=True),
)


def submit_file(session: Session, *, request: PatternSetRequest, read: bytes) -> JobRow:
    """Queue the job of a file that has been read, and store what was read with it."""
    job = submit(session, resource=PATTERN_SETS, request=request)
    write_blob(session, job.id, _BLOB, read)
    return job


def stored_file(session: Session, set_id: str) -> PatternFile:
    """Return all that was read from a set's file."""
    return PatternFile.model_validate_json(read_blob(session, set_id, _BLOB))


def prepare(inputs: Inputs, request: PatternSetRequest) -> PatternSetRequest:
    return request


def compute(run: Run, request: PatternSetRequest) -> Outcome[PatternSetResult]:
    with run.database.read() as session:
        file = stored_file(session, run.job_id)
    patterns = file.patterns
    result = PatternSetResult.based_on(
        file,
        pattern_count=len(patterns),
        durations_minutes=sorted({p.duration_minutes for p in patterns}),
        bands=sorted({p.band for p in patterns if p.band}),
        areas_km2=sorted({p.area_km2 for p in patterns if p.area_km2}),
    )
    return Outcome(result, "arr_data_hub" if file.data_hub else str(file.kind))


PATTERN_SETS = Resource(
    "pattern-sets", "pattern set", PatternSetRequest, PatternSetResult, prepare, compute
)
