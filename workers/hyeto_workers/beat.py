"""The periodic duties that keep jobs and schedules moving. Many processes may do them at once."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from hyeto.features.schedules import fire_due
from hyeto.jobs.dispatch import QUEUES
from hyeto.jobs.keeping import evict_when_due
from hyeto.jobs.runtime import Runtime
from hyeto.storage import OperationalError, explain, lifecycle
from hyeto.storage.clock import database_time
from hyeto.storage.idempotency import forget_old_keys
from hyeto.storage.queues import count_claimable
from hyeto.storage.upkeep import tidy

_log = logging.getLogger(__name__)
_TICK_SECONDS = 1.0


def _recover_lost_jobs(runtime: Runtime) -> None:
    settings = runtime.settings
    with runtime.database.write() as session:
        lost = lifecycle.silent_for(session, settings.lost_after_seconds)
        for job_id in lifecycle.recover(session, lost, settings.max_attempts):
            _log.warning("Job %s lost its worker.", job_id)


def _fire_schedules(runtime: Runtime) -> None:
    with runtime.database.write() as session:
        refits = fire_due(session, database_time(session), runtime.settings.max_queued_jobs)
    for job in refits:
        runtime.dispatcher.wake(job.queue)


def _replace_lost_messages(runtime: Runtime) -> None:
    """Send as many messages as the broker lacks to have one for each job that could run."""
    for queue in QUEUES:
        with runtime.database.read() as session:
            jobs = count_claimable(session, queue, _TICK_SECONDS)
        if jobs and (messages := runtime.dispatcher.backlog(queue)) is not None:
            for _ in range(jobs - messages):
                runtime.dispatcher.wake(queue)


def _tidy(runtime: Runtime) -> None:
    tidy(runtime.database)
    with runtime.database.free() as session:
        forget_old_keys(session)


_DUTIES = _recover_lost_jobs, _fire_schedules, _replace_lost_messages, _tidy, evict_when_due


def tick(runtime: Runtime) -> None:
    for duty in _DUTIES:
        _outlasting_faults(partial(duty, runtime))


def beat(runtime: Runtime, stopping: threading.Event, also: Callable[[], None]) -> None:
    while not stopping.is_set():
        _outlasting_faults(also)
        tick(runtime)
        stopping.wait(_TICK_SECONDS)


def _outlasting_faults(duty: Callable[[], None]) -> None:
    """A duty that fails is tried again at the next tick, and does not keep the others undone."""
    try:
        duty()
    except OperationalError as error:
        _log.warning("%s (%s)", explain(error).cause, error.orig)
    except Exception:
        _log.exception("A periodic duty failed.")
