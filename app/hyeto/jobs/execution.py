"""Claiming a job and running it to its end."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from hyeto import __version__
from hyeto.core.errors import Problem, Refusal
from hyeto.core.logs import JOB_ID, KEY_ID, REQUEST_ID
from hyeto.core.values import Value
from hyeto.core.warnings import merged
from hyeto.jobs.resource import AnyResource, Outcome, Resources
from hyeto.jobs.run import Run, Watcher
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.schemas import Provenance, RecordUsed
from hyeto.storage import OperationalError, Session, lifecycle
from hyeto.storage.jobs import get_job
from hyeto.storage.origins import origin_warnings
from hyeto.storage.tables import JobRow

_log = logging.getLogger(__name__)


def claim_and_run(
    resources: Resources,
    runtime: Runtime,
    job_id: str,
    worker: str,
    *,
    watcher: Watcher | None = None,
    if_stuck: Callable[[], None] = lambda: None,
) -> bool:
    """Run a job to its end and return True, or return False if it is no longer queued."""
    with runtime.database.write() as session:
        if (token := lifecycle.claim(session, job_id, worker)) is None:
            return False
        job = get_job(session, job_id)
    run, started = Run(runtime, job_id, token, watcher), time.monotonic()
    log_marks = REQUEST_ID.set(job.request_id), KEY_ID.set(job.key_id), JOB_ID.set(job_id)
    try:
        with run.heartbeat(if_stuck):
            execute(run, resources[job.kind], job)
        fields = {"kind": job.kind, "seconds": round(time.monotonic() - started, 3)}
        _log.info("Job %s ended.", job_id, extra={"fields": fields})
    except OperationalError as error:
        _log.warning("Job %s lost the database: %s", job_id, error.orig)
        _hand_back(runtime, token)
    finally:
        for mark in log_marks:
            mark.var.reset(mark)
    if job.lane:
        with runtime.database.read() as session:
            if following := lifecycle.next_in_lane(session, job.lane):
                runtime.dispatcher.run(following.id, following.queue)
    return True


def _hand_back(runtime: Runtime, token: str) -> None:
    """Queue the job again as soon as the database is back. Failing that, beat finds it lost."""
    until = time.monotonic() + runtime.settings.lost_after_seconds
    while time.monotonic() < until:
        time.sleep(0.5)
        with suppress(OperationalError), runtime.database.write() as session:
            lifecycle.recover(session, lifecycle.claimed_with(token), runtime.settings.max_attempts)
            return


def execute(run: Run, resource: AnyResource, job: JobRow) -> None:
    """End the job with a result or an error, unless it is no longer this worker's."""
    try:
        _complete(run, resource, job)
    except lifecycle.Abandoned:
        _log.info("Job %s was cancelled or taken over.", run.job_id)
    except OperationalError:
        raise  # This is the database's fault and not the job's, so the job is run again.
    except Refusal as refusal:
        _fail(run, Problem.from_refusal(refusal))
    except Exception as error:
        _log.exception("Job %s failed.", run.job_id)
        cause = f"An unexpected {type(error).__name__} ended the work."
        _fail(run, Problem.saying(500, cause, "Report it, with the worker's log for this id."))


def _fail(run: Run, problem: Problem) -> None:
    with suppress(lifecycle.Abandoned), run.write() as session:
        lifecycle.stop(session, run.job_id, problem)


def _complete(run: Run, resource: AnyResource, job: JobRow) -> None:
    request = resource.resolved_type.validate_python(job.request)
    run.records = Provenance.model_validate(job.provenance).records
    computed = resource.compute(run, request)
    with run.write() as session:
        outcome = computed if isinstance(computed, Outcome) else computed(session)
        record_outcome(session, job, run.token, request, outcome)


def record_outcome(
    session: Session, job: JobRow, token: str, request: Value, outcome: Outcome[Any]
) -> None:
    """End a claimed job with its result, in the caller's transaction."""
    provenance = Provenance.model_validate(job.provenance)
    # A job lists the records of all that it was built on, so this reaches every later result.
    versions = [(used.gauge_id, used.version) for used in provenance.records]
    warnings = merged(origin_warnings(session, versions) + outcome.warnings)
    if record := outcome.new_record:
        used = RecordUsed(gauge_id=record.gauge_id, version=record.version)
        provenance = provenance.replace(record_version=used.version, records=[used])
    provenance = provenance.replace(method=outcome.method, software_version=__version__)
    lifecycle.succeed(
        session,
        job.id,
        token,
        request=(outcome.request or request).model_dump(mode="json"),
        result=outcome.result.model_dump(mode="json"),
        warnings=[warning.model_dump() for warning in warnings],
        provenance=provenance.model_dump(),
    )
