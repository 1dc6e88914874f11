"""Claiming a job and running it to its end."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from hyeto import __version__
from hyeto.core.errors import DiskFull, Problem, Refusal
from hyeto.core.logs import JOB_ID, KEY_ID, REQUEST_ID
from hyeto.core.values import Value
from hyeto.core.warnings import merged
from hyeto.jobs.resource import AnyResource, Outcome, Resources
from hyeto.jobs.run import Run, Watcher
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.schemas import Provenance, RecordUsed
from hyeto.storage import OperationalError, Session, explain, lifecycle
from hyeto.storage.faults import is_disk_full
from hyeto.storage.jobs import find_job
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
        job = find_job(session, job_id)
        assert job is not None
    run, started = Run(runtime, job_id, token, watcher), time.monotonic()
    log_marks = REQUEST_ID.set(job.request_id), KEY_ID.set(job.key_id), JOB_ID.set(job_id)
    try:
        with run.heartbeat(if_stuck):
            execute(run, resources[job.kind], job)
        fields = {"kind": job.kind, "seconds": round(time.monotonic() - started, 3)}
        _log.info("Job %s ended.", job_id, extra={"fields": fields})
    except OperationalError as error:
        fault = explain(error)
        _log.warning("Job %s was interrupted. %s (%s)", job_id, fault.cause, error.orig)
        _give_up(run, fault, job.attempts)
    finally:
        for mark in log_marks:
            mark.var.reset(mark)
    if job.lane:
        with runtime.database.read() as session:
            if following := lifecycle.next_in_lane(session, job.lane):
                runtime.dispatcher.wake(following.queue)
    return True


def _give_up(run: Run, fault: Refusal, attempts: int) -> None:
    """Queue the job again as soon as the database allows. Failing that, beat finds it lost.

    It fails instead if this was its last attempt, or if the disk is full, as it would be again.
    """
    settings = run.runtime.settings
    until = time.monotonic() + settings.lost_after_seconds
    while time.monotonic() < until:
        try:
            if isinstance(fault, DiskFull) or attempts >= settings.max_attempts:
                _fail(run, Problem.from_refusal(fault))
            else:
                with run.database.write() as session:
                    claimed = lifecycle.claimed_with(run.token)
                    lifecycle.recover(session, claimed, settings.max_attempts)
            return
        except OperationalError as error:
            if is_disk_full(error):  # Beat would blame the worker, so this waits for room.
                fault, until = explain(error), time.monotonic() + settings.lost_after_seconds
        time.sleep(0.5)


def execute(run: Run, resource: AnyResource, job: JobRow) -> None:
    """End the job with a result or an error, unless it is no longer this worker's."""
    try:
        _complete(run, resource, job)
    except lifecycle.Abandoned:
        _log.info("Job %s was cancelled or taken over.", run.job_id)
    except OperationalError:
        raise  # This is the database's fault and not the job's, so `claim_and_run` deals with it.
    except Refusal as refusal:
        _fail(run, Problem.from_refusal(refusal))
    except Exception as error:
        _log.exception("Job %s failed.", run.job_id)
        _fail(run, _unexpected(error))


def _unexpected(error: Exception) -> Problem:
    if is_disk_full(error):
        remedy = "Make room on it, and send the request again."
        return Problem.from_refusal(DiskFull("The worker's disk is full.", remedy))
    cause = f"An unexpected {type(error).__name__} ended the work."
    return Problem.saying(500, cause, "Report it, with the worker's log for this id.")


def _fail(run: Run, problem: Problem) -> None:
    with suppress(lifecycle.Abandoned), run.database.free() as session:
        lifecycle.touch(session, run.job_id, run.token)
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
