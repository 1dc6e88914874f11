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

from hyeto.jobs.run import Run
from hyeto.jobs.runtime import Runtime
from hyeto.storage import Database, parts
from hyeto.storage.blobs import read_blob
from hyeto.storage.lifecycle import SCRATCH
from hyeto.storage.parts import Blobs

Plan = TypeVar("Plan", bound=BaseModel)

_MAX_HELPERS = 16
_HELP_SECONDS = 2.0
_ROUND_SECONDS, _ROUND_BYTES = 0.5, 2**20
"""Parts are taken and stored in rounds of about this size, as a transaction for each quick part
would cost a tenth as much as the part."""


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

    worker = _Worker(run.database, task, plan, run.job_id, batch)
    slowest, last_own = 0.0, time.monotonic()
    while True:
        numbers, left, first = worker.take()
        run.progress(0.95 * (1 - left / count), stage)
        if not left:
            return
        started = time.monotonic()
        if numbers:
            worker.do(numbers)
            last_own = time.monotonic()
            slowest = max(slowest, last_own - started)
        elif started - last_own < 1 + 3 * slowest:
            time.sleep(0.01)
        else:  # With none left to take and a helper overdue, its part is done here as well.
            worker.do([first])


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
    worker, until = _Worker(database, task, plan, helped, batch), time.monotonic() + _HELP_SECONDS
    while time.monotonic() < until:
        numbers, _, _ = worker.take()
        if not numbers:
            return True
        worker.do(numbers)
    runtime.dispatcher.help(helped, 1)
    return True


@dataclass
class _Worker(Generic[Plan]):
    """One process at work on a batch. Each round tells it how many parts to take for the next."""

    database: Database
    task: Task[Plan]
    plan: Plan
    job_id: str
    batch: str
    round_parts: int = 1

    def take(self) -> tuple[list[int], int, int]:
        """Return the parts that were taken, how many are not done, and the first of those."""
        with self.database.write() as session:
            left, first = parts.unfinished_parts(session, self.job_id, self.batch)
            # Rounds shrink towards the end, so that all workers finish together.
            count = max(min(self.round_parts, left // 4), 1)
            return parts.take_parts(session, self.job_id, self.batch, count), left, first

    def do(self, numbers: list[int]) -> None:
        started = time.monotonic()
        done = {number: self.task.do(self.database, self.plan, number) for number in numbers}
        size = sum(len(data) for blobs in done.values() for data in blobs.values())
        rounds = max((time.monotonic() - started) / _ROUND_SECONDS, size / _ROUND_BYTES, 0.5)
        self.round_parts = int(len(numbers) / rounds)
        with self.database.write() as session:
            parts.finish_parts(session, self.job_id, self.batch, done)
