"""The parts of a running job, which any worker may take. A batch is one set of numbered parts."""

from sqlalchemy import func, insert, select, update
from sqlalchemy.orm import Session

from hyeto.storage.blobs import write_blob
from hyeto.storage.lifecycle import SCRATCH
from hyeto.storage.tables import BlobRow, JobRow, PartRow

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


def take_parts(session: Session, job_id: str, batch: str, count: int) -> list[int]:
    """Take up to `count` of the free parts, and return their numbers."""
    in_batch = PartRow.job_id == job_id, PartRow.batch == batch
    free = select(PartRow.number).where(*in_batch, ~PartRow.taken).order_by(PartRow.number)
    if numbers := list(session.scalars(free.limit(count).with_for_update(skip_locked=True))):
        session.execute(
            update(PartRow).where(*in_batch, PartRow.number.in_(numbers)).values(taken=True)
        )
    return numbers


def unfinished_parts(session: Session, job_id: str, batch: str) -> tuple[int, int]:
    """How many parts are not done, and the number of the first."""
    query = select(func.count(), func.min(PartRow.number))
    in_batch = PartRow.job_id == job_id, PartRow.batch == batch
    return session.execute(query.where(*in_batch, ~PartRow.done)).one()


def finish_parts(session: Session, job_id: str, batch: str, done: dict[int, Blobs]) -> None:
    """Store each part's blobs, unless another worker did, or the job has ended and has no parts."""
    # The job's row is locked before the parts', in the order that ending or deleting it takes.
    job = select(JobRow.id).where(JobRow.id == job_id)
    session.execute(job.with_for_update(read=True))
    first_to_finish = (
        update(PartRow)
        .filter_by(job_id=job_id, batch=batch, done=False)
        .where(PartRow.number.in_(done))
        .values(done=True)
    )
    if rows := [
        {"job_id": job_id, "name": name, "number": number, "data": data}
        for part in session.scalars(first_to_finish.returning(PartRow.number))
        for (name, number), data in done[part].items()
    ]:
        session.execute(insert(BlobRow), rows)
