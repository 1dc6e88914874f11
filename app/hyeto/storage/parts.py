"""The parts of a running job, which any worker may take. A batch is one set of numbered parts."""

from sqlalchemy import func, insert, select, update
from sqlalchemy.orm import Session

from hyeto.storage.blobs import write_blob
from hyeto.storage.database import changed_rows
from hyeto.storage.lifecycle import SCRATCH
from hyeto.storage.tables import JobRow, PartRow

Blobs = dict[tuple[str, int], bytes]
"""What a part stores, by name and number."""


def add_batch(session: Session, job_id: str, batch: str, plan: bytes, count: int) -> None:
    """Store a batch with its plan, unless an earlier attempt of the job did."""
    if session.scalar(select(PartRow).filter_by(job_id=job_id, batch=batch).limit(1)) is None:
        write_blob(session, job_id, SCRATCH + batch, plan)
        rows = [{"job_id": job_id, "batch": batch, "number": n} for n in range(count)]
        session.execute(insert(PartRow), rows)


def find_free_batch(session: Session, job_id: str | None) -> tuple[str, str] | None:
    """A running job's id and a batch of it that has a free part; of any job, if none is named."""
    query = select(PartRow.job_id, PartRow.batch).join(JobRow)
    query = query.where(~PartRow.taken, JobRow.status == "running").limit(1)
    return session.execute(query.where(JobRow.id == job_id) if job_id else query).first()


def take_part(session: Session, job_id: str, batch: str) -> int | None:
    in_batch = PartRow.job_id == job_id, PartRow.batch == batch
    free = select(PartRow.number).where(*in_batch, ~PartRow.taken).order_by(PartRow.number).limit(1)
    number = session.scalar(free.with_for_update(skip_locked=True))
    if number is not None:
        session.execute(
            update(PartRow).where(*in_batch, PartRow.number == number).values(taken=True)
        )
    return number


def unfinished_parts(session: Session, job_id: str, batch: str) -> tuple[int, int]:
    """How many parts are not done, and the number of the first."""
    query = select(func.count(), func.min(PartRow.number))
    in_batch = PartRow.job_id == job_id, PartRow.batch == batch
    return session.execute(query.where(*in_batch, ~PartRow.done)).one()


def finish_part(session: Session, job_id: str, batch: str, number: int, blobs: Blobs) -> None:
    """Store a part's blobs, unless another worker did, or the job has ended and has no parts."""
    # The job's row is locked before the part's, in the order that deleting the job takes.
    job = select(JobRow.id).where(JobRow.id == job_id)
    session.execute(job.with_for_update(read=True, key_share=True))
    part = update(PartRow).filter_by(job_id=job_id, batch=batch, number=number, done=False)
    if changed_rows(session, part.values(done=True)):
        for (name, blob_number), data in blobs.items():
            write_blob(session, job_id, name, data, blob_number)
