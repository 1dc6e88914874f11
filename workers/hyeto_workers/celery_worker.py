"""The production worker: Celery's prefork pool, fed by Redis."""

import logging
import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from celery.signals import setup_logging, worker_ready

from hyeto.core.settings import Settings
from hyeto.features.registry import TASKS
from hyeto.jobs.dispatch import HELP_TASK, RUN_TASK, celery_app
from hyeto.jobs.parts import assist
from hyeto.jobs.runtime import Runtime
from hyeto.storage import OperationalError
from hyeto_workers.running import settle_in, work_on

_log = logging.getLogger(__name__)


@contextmanager
def _outlasting_outages() -> Iterator[None]:
    """The message is dropped, and beat sends it again once the database is back."""
    try:
        yield
    except OperationalError as error:
        _log.warning("The database is unavailable: %s", error.orig)


def run_worker(settings: Settings, queues: list[str], show_life: Callable[[], None]) -> None:
    app = celery_app(settings)

    @cache
    def runtime() -> Runtime:
        """Open the runtime in each child after the fork, as connections cannot be shared."""
        settle_in()
        return Runtime.open(settings)

    @app.task(name=RUN_TASK)
    def run(job_id: str) -> None:
        with _outlasting_outages():
            work_on(runtime(), job_id, f"{socket.gethostname()}-{os.getpid()}")

    @app.task(name=HELP_TASK)
    def help_with(job_id: str) -> None:
        with _outlasting_outages():
            assist(runtime(), TASKS, job_id)

    @setup_logging.connect(weak=False)
    def keep_logging(**_: Any) -> None:
        """Keep the log's level and format: Celery leaves them alone if this signal has a
        receiver."""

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
