"""The production worker: Celery's prefork pool, fed by Redis."""

import os
import socket
from collections.abc import Callable
from functools import cache
from typing import Any

from celery.signals import worker_ready

from hyeto.jobs.dispatch import HELP_TASK, RUN_TASK, celery_app
from hyeto.jobs.parts import assist
from hyeto.jobs.runtime import Runtime
from hyeto.resources.catalogue import TASKS, run_job
from hyeto.settings import Settings


def run_worker(settings: Settings, queues: list[str], show_life: Callable[[], None]) -> None:
    app = celery_app(settings)

    @cache
    def runtime() -> Runtime:
        """Opened in each child after the fork, as connections cannot be shared."""
        return Runtime.open(settings)

    @app.task(name=RUN_TASK)
    def run(job_id: str) -> None:
        run_job(runtime(), job_id, f"{socket.gethostname()}-{os.getpid()}")

    @app.task(name=HELP_TASK)
    def help_with(job_id: str) -> None:
        assist(runtime(), TASKS, job_id)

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
