"""Sharing a job's parts between workers.

The job's own worker works through the parts too, so it never waits for a helper that may not
come. A part depends on its plan and number alone, so it does not matter who does it, or how often:
the first to finish stores it. Finished parts outlive a lost worker.
"""

import hashlib
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import BaseModel
from sqlalchemy import func, insert, select, update
from sqlalchemy.orm import Session

from hyeto.jobs.lifecycle import SCRATCH
from hyeto.jobs.run import Run
from hyeto.jobs.runtime import Runtime
from hyeto.storage.arrays import read_blob
from hyeto.storage.database import Database, changed_rows
from hyeto.storage.tables import BlobRow, JobRow, PartRow

Plan = TypeVar("Plan", bound=BaseModel)
Blobs = dict[tuple[str, int], bytes]
"""By name and number."""

_MAX_HELPERS = 16
_HELP_SECONDS = 2.0


@dataclass(frozen=True)
class Task(Generic[Plan]):
    name: str
    plan_type: type[Plan]
    do: Callable[[Database, Plan, int], Blobs]


def spread(run: Run, task: Task[Plan], plan: Plan, count: int, stage: str) -> None:
    """Return when the blobs of parts 0 to `count` - 1 are stored under the job."""
    encoded = plan.model_dump_json().encode()
    batch = f"{task.name}/{hashlib.sha256(encoded).hexdigest()[:16]}"
    ours = PartRow.job_id == run.job_id, PartRow.batch == batch
    with run.write() as session:
        if session.scalar(select(PartRow.number).where(*ours).limit(1)) is None:
            session.add(BlobRow(job_id=run.job_id, name=SCRATCH + batch, number=0, data=encoded))
            rows = [{"job_id": run.job_id, "batch": batch, "number": n} for n in range(count)]
            session.execute(insert(PartRow), rows)
    run.runtime.dispatcher.help(run.job_id, min(count - 1, _MAX_HELPERS))

    slowest, last_own = 0.0, time.monotonic()
    while True:
        with run.database.write() as session:
            number = _take(session, run.job_id, batch)
            left, first = session.execute(
                select(func.count(), func.min(PartRow.number)).where(*ours, ~PartRow.done)
            ).one()
        run.progress(0.95 * (1 - left / count), stage)
        if not left:
            return
        started = time.monotonic()
        if number is None and started - last_own < 1 + 3 * slowest:
            time.sleep(0.01)
            continue
        # With none left to take and a helper overdue, its part is done here as well.
        overdue, number = number is None, first if number is None else number
        _store(run.database, run.job_id, batch, number, task.do(run.database, plan, number))
        if not overdue:
            last_own = time.monotonic()
            slowest = max(slowest, last_own - started)


def assist(runtime: Runtime, tasks: Mapping[str, Task[Any]], job_id: str | None = None) -> bool:
    """Do a running job's parts for a moment, and say whether there were any.

    A helper stops soon and asks again, so that it holds up no job that has come meanwhile.
    """
    database = runtime.database
    query = select(PartRow.job_id, PartRow.batch).join(JobRow)
    query = query.where(~PartRow.taken, JobRow.status == "running")
    with database.read() as session:
        found = session.execute((query.where(JobRow.id == job_id) if job_id else query).limit(1))
        if (row := found.first()) is None:
            return False
        helped, batch = row
        task = tasks[batch.partition("/")[0]]
        plan = task.plan_type.model_validate_json(read_blob(session, helped, SCRATCH + batch))
    until = time.monotonic() + _HELP_SECONDS
    while time.monotonic() < until:
        with database.write() as session:
            number = _take(session, helped, batch)
        if number is None:
            return True
        _store(database, helped, batch, number, task.do(database, plan, number))
    runtime.dispatcher.help(helped, 1)
    return True


def _take(session: Session, job_id: str, batch: str) -> int | None:
    ours = PartRow.job_id == job_id, PartRow.batch == batch
    free = select(PartRow.number).where(*ours, ~PartRow.taken).order_by(PartRow.number).limit(1)
    number = session.scalar(free.with_for_update(skip_locked=True))
    if number is not None:
        session.execute(update(PartRow).where(*ours, PartRow.number == number).values(taken=True))
    return number


def _store(database: Database, job_id: str, batch: str, number: int, blobs: Blobs) -> None:
    """A job that has ended has no parts, so nothing is stored for it."""
    part = PartRow.job_id == job_id, PartRow.batch == batch, PartRow.number == number
    job = select(JobRow.id).where(JobRow.id == job_id)
    with database.write() as session:
        # The job's row is locked before the part's, in the order that deleting it takes.
        session.execute(job.with_for_update(read=True, key_share=True))
        if changed_rows(session, update(PartRow).where(*part, ~PartRow.done).values(done=True)):
            session.add_all(
                BlobRow(job_id=job_id, name=name, number=each, data=data)
                for (name, each), data in blobs.items()
            )
