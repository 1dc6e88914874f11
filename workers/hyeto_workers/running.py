"""Running a job of any feature in a worker process."""

import gc
import logging
import os
from functools import partial

from hyeto.features.registry import RESOURCES
from hyeto.jobs.execution import claim_and_run
from hyeto.jobs.runtime import Runtime

_log = logging.getLogger(__name__)

run_job = partial(claim_and_run, RESOURCES)
"""The one function through which every runner does a job."""


def work_on(runtime: Runtime, job_id: str, worker: str) -> bool:
    """Run a job, and end this process if the job is cancelled and does not stop."""

    def end_process() -> None:
        _log.warning("Job %s was cancelled and did not stop, so its process ends.", job_id)
        os._exit(1)

    return run_job(runtime, job_id, worker, if_stuck=end_process)


def settle_in() -> None:
    """Give the API priority for the processor, and keep imported modules from the collector."""
    gc.freeze()
    if hasattr(os, "nice"):
        os.nice(10)
