"""Telling workers that there is work.

A message names no job: the worker takes the one whose turn it is. It may be lost or repeated.
"""

from multiprocessing.synchronize import Semaphore

from hyeto.storage.tables import Queue

QUEUES: list[Queue] = ["short", "long"]


class Dispatcher:
    """A dispatcher that sends nothing, for jobs that run in the process that submitted it."""

    def wake(self, queue: Queue) -> None:
        """Have a worker look at a queue, in which a job has been committed."""

    def help(self, job_id: str, workers: int) -> None:
        """Have so many workers share a running job's parts."""

    def backlog(self, queue: Queue) -> int | None:
        """How many messages wait; None if that is unknown, or workers need none."""
        return None


class PoolDispatcher(Dispatcher):
    """Wakes the embedded workers, which look in the database for themselves."""

    def __init__(self, bells: list[Semaphore]) -> None:
        self._bells = bells

    def wake(self, queue: Queue) -> None:
        for bell in self._bells:
            bell.acquire(block=False)
            bell.release()

    def help(self, job_id: str, workers: int) -> None:
        self.wake("long")
