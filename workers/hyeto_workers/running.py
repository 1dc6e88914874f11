"""Running a job of any feature in a worker process."""

import gc
import logging
import os
from functools import partial

from hyeto.features.registry import RUNNABLE
from hyeto.jobs.execution import claim_and_run
from hyeto.jobs.runtime import Runtime
from hyeto.storage.queues import next_job
from hyeto.storage.tables import Queue

_log = logging.getLogger(__name__)

run_job = partial(claim_and_run, RUNNABLE)
"""The one function through which every runner does a job."""


def work_on_next(runtime: Runtime, queues: list[Queue], worker: str) -> bool:
    """Run the job whose turn it is, or return False if none waits."""
    while True:
        with runtime.database.read() as session:
            job_id = next_job(session, queues)
        if job_id is None:
            return False
        # The claim fails if another worker was quicker.
        if run_job(runtime, job_id, worker, if_stuck=partial(_end_process, job_id)):
            return True


def _end_process(job_id: str) -> None:
    _log.warning("Job %s was cancelled and did not stop, so its process ends.", job_id)
    os._exit(1)


def settle_in() -> None:
    """Give the API priority for the processor, and keep imported modules from the collector."""
    gc.freeze()
    if hasattr(os, "nice"):
        os.nice(10)
