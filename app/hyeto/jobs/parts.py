"""Sharing a job's parts between workers.

The job's own worker works through the parts too, so it never waits for a helper that may not
come. A part depends on its plan and number alone, so it does not matter who does it, or how often:
the first to finish stores it. FinishedJob parts outlive a lost worker.
"""

import hashlib
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from pydantic import BaseModel

from hyeto.jobs.run import Run
from hyeto.jobs.runtime import Runtime
from hyeto.storage import Database, parts
from hyeto.storage.blobs import read_blob
from hyeto.storage.lifecycle import SCRATCH
from hyeto.storage.parts import Blobs

Plan = TypeVar("Plan", bound=BaseModel)

_MAX_HELPERS = 16
_HELP_SECONDS = 2.0


@dataclass(frozen=True)
class Task(Generic[Plan]):
    """Work that comes in numbered parts. `do` computes one part of a plan."""

    name: str
    plan_type: type[Plan]
    do: Callable[[Database, Plan, int], Blobs]


def spread(run: Run, task: Task[Plan], plan: Plan, count: int, stage: str) -> None:
    """Return when the blobs of parts 0 to `count` - 1 are stored under the job."""
    encoded = plan.model_dump_json().encode()
    batch = f"{task.name}/{hashlib.sha256(encoded).hexdigest()[:16]}"
    with run.write() as session:
        parts.add_batch(session, run.job_id, batch, encoded, count)
    run.runtime.dispatcher.help(run.job_id, min(count - 1, _MAX_HELPERS))

    slowest, last_own = 0.0, time.monotonic()
    while True:
        with run.database.write() as session:
            number = parts.take_part(session, run.job_id, batch)
            left, first = parts.unfinished_parts(session, run.job_id, batch)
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
    with database.read() as session:
        if (free_batch := parts.find_free_batch(session, job_id)) is None:
            return False
        helped, batch = free_batch
        task = tasks[batch.partition("/")[0]]
        plan = task.plan_type.model_validate_json(read_blob(session, helped, SCRATCH + batch))
    until = time.monotonic() + _HELP_SECONDS
    while time.monotonic() < until:
        with database.write() as session:
            number = parts.take_part(session, helped, batch)
        if number is None:
            return True
        _store(database, helped, batch, number, task.do(database, plan, number))
    runtime.dispatcher.help(helped, 1)
    return True


def _store(database: Database, job_id: str, batch: str, number: int, blobs: Blobs) -> None:
    with database.write() as session:
        parts.finish_part(session, job_id, batch, number, blobs)
