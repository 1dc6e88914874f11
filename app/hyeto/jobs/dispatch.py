"""Telling workers that there is work. A message holds only an id, and may be lost or repeated."""

import logging
from contextlib import suppress
from multiprocessing.synchronize import Semaphore

from celery import Celery
from kombu.exceptions import ChannelError, OperationalError
from redis import RedisError

from hyeto.core.settings import Settings
from hyeto.storage.tables import Queue

RUN_TASK = "hyeto.run"
HELP_TASK = "hyeto.help"
QUEUES: list[Queue] = ["short", "long"]

_log = logging.getLogger(__name__)
_BROKER_DOWN = (OperationalError, RedisError, OSError)


class Dispatcher:
    """A dispatcher that sends nothing, for jobs that run in the process that submitted it."""

    def run(self, job_id: str, queue: Queue) -> None:
        """Have a worker run a job that is committed."""

    def help(self, job_id: str, workers: int) -> None:
        """Have so many workers share a running job's parts."""

    def backlog(self, queue: Queue) -> int | None:
        """How many messages wait; None if that is unknown, or workers need none."""
        return None


class PoolDispatcher(Dispatcher):
    """Wakes the embedded workers, which look in the database for themselves."""

    def __init__(self, bells: list[Semaphore]) -> None:
        self._bells = bells

    def run(self, job_id: str, queue: Queue) -> None:
        for bell in self._bells:
            bell.acquire(block=False)
            bell.release()

    def help(self, job_id: str, workers: int) -> None:
        self.run(job_id, "long")


class CeleryDispatcher(Dispatcher):
    def __init__(self, app: Celery) -> None:
        self._app = app

    def run(self, job_id: str, queue: Queue) -> None:
        self._send(RUN_TASK, job_id, queue)

    def help(self, job_id: str, workers: int) -> None:
        for _ in range(workers):
            self._send(HELP_TASK, job_id, "long")

    def backlog(self, queue: Queue) -> int | None:
        with suppress(*_BROKER_DOWN), self._app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
            try:
                declared = connection.default_channel.queue_declare(queue, passive=True)  # type: ignore[attr-defined]
            except ChannelError:  # Redis has no key for an empty list
                return 0
            return int(declared.message_count)
        return None

    def _send(self, task: str, job_id: str, queue: Queue) -> None:
        try:
            self._app.send_task(task, args=[job_id], queue=queue, retry=False)
        except _BROKER_DOWN as error:
            _log.warning("The broker is down (%s); job %s waits for it.", error, job_id)


def celery_app(settings: Settings) -> Celery:
    app = Celery("hyeto", broker=settings.broker_url, set_as_current=False)
    app.conf.update(
        broker_transport_options={
            "global_keyprefix": settings.broker_prefix,
            "socket_connect_timeout": 2,
            "max_retries": 0,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        task_default_queue="short",
        task_ignore_result=True,
        # With late acknowledgement a busy process reserves no second message, so no job waits
        # behind another while a worker is free. The claim makes a redelivery harmless.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    return app
