"""The one function through which every runner does a job."""

import gc
import logging
import os
import time
from collections.abc import Callable
from contextlib import suppress

from sqlalchemy import select
from sqlalchemy.exc import OperationalError

from hyeto.core.logs import JOB_ID, REQUEST_ID
from hyeto.jobs import lifecycle
from hyeto.jobs.run import Run, Watcher
from hyeto.jobs.runtime import Runtime
from hyeto.resources.catalogue import RESOURCES
from hyeto.resources.common.execution import execute
from hyeto.storage.tables import JobRow

_log = logging.getLogger(__name__)


def run_job(
    runtime: Runtime,
    job_id: str,
    worker: str,
    *,
    watcher: Watcher | None = None,
    if_stuck: Callable[[], None] = lambda: None,
) -> bool:
    """Run a job to its end, unless it is no longer queued. Says whether it was."""
    with runtime.database.write() as session:
        token = lifecycle.claim(session, job_id, worker)
        if token is None:
            return False
        columns = select(JobRow.kind, JobRow.lane, JobRow.request_id).filter_by(id=job_id)
        kind, lane, request_id = session.execute(columns).one()
    run, started = Run(runtime, job_id, token, watcher), time.monotonic()
    marks = REQUEST_ID.set(request_id), JOB_ID.set(job_id)
    try:
        with run.heartbeat(if_stuck):
            execute(run, RESOURCES[kind])
        fields = {"kind": kind, "seconds": round(time.monotonic() - started, 3)}
        _log.info("Job %s ended.", job_id, extra={"fields": fields})
    except OperationalError as error:
        _log.warning("Job %s lost the database: %s", job_id, error.orig)
        _hand_back(runtime, token)
    finally:
        for mark in marks:
            mark.var.reset(mark)
    if lane:
        behind = select(JobRow.id, JobRow.queue).filter_by(lane=lane, status="queued")
        with runtime.database.read() as session:
            for row in session.execute(behind.order_by(JobRow.id).limit(1)):
                runtime.dispatcher.run(*row)
    return True


def _hand_back(runtime: Runtime, token: str) -> None:
    """Queue the job again as soon as the database is back. Failing that, beat finds it lost."""
    until = time.monotonic() + runtime.settings.lost_after_seconds
    while time.monotonic() < until:
        time.sleep(0.5)
        with suppress(OperationalError), runtime.database.write() as session:
            lifecycle.recover(session, JobRow.claim == token, runtime.settings.max_attempts)
            return


def work_on(runtime: Runtime, job_id: str, worker: str) -> bool:
    """`run_job` for a process that is replaced if it ends."""

    def end_process() -> None:
        _log.warning("Job %s was cancelled and did not stop, so its process ends.", job_id)
        os._exit(1)

    return run_job(runtime, job_id, worker, if_stuck=end_process)


def settle_in() -> None:
    """Let the API have the processor first, and spare the collector the imported modules."""
    gc.freeze()
    if hasattr(os, "nice"):
        os.nice(10)
