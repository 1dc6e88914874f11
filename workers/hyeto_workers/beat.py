"""The periodic duty that keeps jobs and schedules moving. Many processes may do it at once."""

import logging
import threading
from collections.abc import Callable
from datetime import timedelta

from hyeto.features.schedules import fire_due
from hyeto.jobs.dispatch import QUEUES
from hyeto.jobs.runtime import Runtime
from hyeto.storage import OperationalError, lifecycle
from hyeto.storage.idempotency import forget_old_keys
from hyeto.storage.tables import now

_log = logging.getLogger(__name__)
_TICK_SECONDS = 1.0


def tick(runtime: Runtime) -> None:
    settings = runtime.settings
    with runtime.database.write() as session:
        lost = lifecycle.silent_for(settings.lost_after_seconds)
        for job_id in lifecycle.recover(session, lost, settings.max_attempts):
            _log.warning("Job %s lost its worker.", job_id)
        forget_old_keys(session)
    with runtime.database.write() as session:
        refits = fire_due(session, now(), settings.max_queued_jobs)
    for job in refits:
        runtime.dispatcher.run(job.id, job.queue)
    _resend(runtime)


def _resend(runtime: Runtime) -> None:
    """Send again as many of the oldest queued jobs as the broker lacks messages."""
    settled = now() - timedelta(seconds=_TICK_SECONDS)
    for queue in QUEUES:
        with runtime.database.read() as session:
            queued = lifecycle.waiting(session, [queue], None, before=settled)
        if queued and (backlog := runtime.dispatcher.backlog(queue)) is not None:
            for job_id in queued[: max(len(queued) - backlog, 0)]:
                runtime.dispatcher.run(job_id, queue)


def beat(runtime: Runtime, stopping: threading.Event, also: Callable[[], None]) -> None:
    while not stopping.is_set():
        try:
            also()
            tick(runtime)
        except OperationalError as error:
            _log.warning("The database is unavailable: %s", error.orig)
        except Exception:
            _log.exception("A tick failed.")
        stopping.wait(_TICK_SECONDS)
