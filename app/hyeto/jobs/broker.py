"""The production dispatcher: Celery, on a broker that may be down or hang at any time."""

import logging
import ssl
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, TypeVar

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

from hyeto.core.settings import Settings
from hyeto.jobs.dispatch import Dispatcher
from hyeto.storage.tables import Queue

Answer = TypeVar("Answer")

RUN_TASK = "hyeto.run"
HELP_TASK = "hyeto.help"

_log = logging.getLogger(__name__)
_TIMEOUT_SECONDS = 2
_PAUSE_SECONDS = 2
"""After a call has failed, the broker is taken to be down for this long."""


class CeleryDispatcher(Dispatcher):
    """One thread makes every call, so that no request waits for the broker to take a message."""

    def __init__(self, app: Celery) -> None:
        self._app = app
        self._caller = ThreadPoolExecutor(1, "broker")
        self._down_until = 0.0

    def wake(self, queue: Queue) -> None:
        self._send(RUN_TASK, [], queue)

    def help(self, job_id: str, workers: int) -> None:
        for _ in range(workers):
            self._send(HELP_TASK, [job_id], "long")

    def backlog(self, queue: Queue) -> int | None:
        def count() -> int:
            # A passive declaration would look for the queue without the keys' prefix.
            with self._app.connection_for_write() as connection:
                connection.ensure_connection(max_retries=0)
                declared: Any = self._app.amqp.queues[queue](connection.channel()).queue_declare()
                return int(declared.message_count)

        return self._caller.submit(self._unless_down, count).result()

    def _send(self, task: str, arguments: list[str], queue: Queue) -> None:
        send = partial(self._app.send_task, task, arguments, queue=queue, retry=False)
        self._caller.submit(self._unless_down, send)

    def _unless_down(self, call: Callable[[], Answer]) -> Answer | None:
        if time.monotonic() < self._down_until:
            return None
        try:
            return call()
        except (OperationalError, RedisError, OSError) as error:
            _log.warning("The broker is down (%s), so jobs wait for it.", error)
        except Exception:
            _log.exception("A call to the broker failed.")
        self._down_until = time.monotonic() + _PAUSE_SECONDS
        return None


def celery_app(settings: Settings) -> Celery:
    url = settings.broker_url or ""
    app = Celery("hyeto", broker=url, set_as_current=False)
    app.conf.update(
        # Unlike `broker`, these are not overridden by another program's CELERY_BROKER_URL.
        broker_read_url=url,
        broker_write_url=url,
        broker_transport_options={
            "global_keyprefix": settings.broker_prefix,
            "socket_connect_timeout": _TIMEOUT_SECONDS,
            "socket_timeout": _TIMEOUT_SECONDS,
            "socket_keepalive": True,
            "max_retries": 0,
            # Beat replaces lost messages, so Redis need not track them. An acknowledgement that
            # timed out would also leave the worker waiting for ever for its place to come free.
            "ack_emulation": False,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        task_default_queue="short",
        task_ignore_result=True,
        # With late acknowledgement a busy process reserves no second message, so no job waits
        # behind another while a worker is free.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
    )
    if url.startswith("rediss://"):
        # kombu checks no certificate unless it is told to. Options in the URL replace these.
        app.conf.broker_use_ssl = {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}
    return app
