"""The production worker: Celery's prefork pool, fed by Redis.

Where a child is spawned and not forked, it imports this module to find the tasks.
"""

import logging
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from celery import shared_task
from celery.signals import setup_logging, worker_ready

from hyeto.core.logs import configure_logs
from hyeto.core.settings import Settings
from hyeto.features.registry import TASKS
from hyeto.jobs.broker import HELP_TASK, RUN_TASK, celery_app
from hyeto.jobs.parts import assist
from hyeto.jobs.runtime import Runtime
from hyeto.storage import OperationalError, explain
from hyeto_workers import preload  # noqa: F401
from hyeto_workers.running import settle_in, work_on_next

_log = logging.getLogger(__name__)
_CHILD_START_SECONDS = 120


@cache
def _runtime() -> Runtime:
    """Open the runtime in each child, as connections cannot be shared."""
    settle_in()
    return Runtime.open(Settings())


@contextmanager
def _outlasting_outages() -> Iterator[None]:
    """The message is dropped, and beat sends another once the database is back."""
    try:
        yield
    except OperationalError as error:
        _log.warning("%s (%s)", explain(error).cause, error.orig)


@shared_task(name=RUN_TASK, bind=True)
def run(task: Any, *_: str) -> None:
    """Run the next job of the message's queue. An earlier release's message also names a job."""
    queue = task.request.delivery_info["routing_key"]
    with _outlasting_outages():
        work_on_next(_runtime(), [queue], f"{socket.gethostname()}-{os.getpid()}")


@shared_task(name=HELP_TASK)
def help_with(job_id: str) -> None:
    with _outlasting_outages():
        assist(_runtime(), TASKS, job_id)


@setup_logging.connect
def keep_logging(**_: Any) -> None:
    """Celery leaves the log's level and format alone if this signal has a receiver."""
    configure_logs(Settings())


def run_worker(settings: Settings, queues: list[str], show_life: Callable[[], None]) -> None:
    app = celery_app(settings)
    app.conf.update(include=[__name__], worker_proc_alive_timeout=_CHILD_START_SECONDS)

    @worker_ready.connect(weak=False)
    def ready(sender: Any, **_: Any) -> None:
        show_life()
        sender.timer.call_repeatedly(10, show_life)

    app.worker_main(
        [
            "--quiet",
            "worker",
            f"--concurrency={settings.workers}",
            f"--queues={','.join(queues)}",
            "--without-gossip",
            "--without-mingle",
            "--without-heartbeat",
        ]
    )
