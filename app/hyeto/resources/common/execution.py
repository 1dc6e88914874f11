"""Running a claimed job, and the jobs that are its steps."""

import hashlib
import logging

from sqlalchemy import select
from sqlalchemy.exc import OperationalError

from hyeto import __version__
from hyeto.core.errors import Problem, Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.jobs import lifecycle
from hyeto.jobs.run import Run
from hyeto.resources.common.resource import AnyResource, Finished, Outcome, Resource
from hyeto.resources.common.schemas import RequestT, ResultT
from hyeto.resources.common.service import submit
from hyeto.resources.disaggregations.derived import derived_warnings
from hyeto.storage.tables import JobInputRow, JobRow

_log = logging.getLogger(__name__)


def execute(run: Run, resource: AnyResource) -> None:
    """End the job with a result or an error, unless it is no longer this worker's."""
    try:
        _complete(run, resource)
    except lifecycle.Abandoned:
        _log.info("Job %s was cancelled or taken over.", run.job_id)
    except OperationalError:
        raise  # The database's fault, not the job's: it is run again.
    except Refusal as refusal:
        _fail(run, Problem.from_refusal(refusal))
    except Exception as error:
        _log.exception("Job %s failed.", run.job_id)
        cause = f"An unexpected {type(error).__name__} ended the work."
        _fail(run, Problem.saying(500, cause, "Report it, with the worker's log for this id."))


def _complete(run: Run, resource: AnyResource) -> None:
    with run.database.read() as session:
        query = select(JobRow.request, JobRow.provenance).where(JobRow.id == run.job_id)
        if (row := session.execute(query).first()) is None:
            raise lifecycle.Abandoned
    request = resource.request_type.model_validate(row.request)
    computed = resource.compute(run, request)
    with run.write() as session:
        outcome = computed if isinstance(computed, Outcome) else computed(session)
        warnings = derived_warnings(session, run.job_id) + outcome.warnings
        made_by = {"method": outcome.method, "software_version": __version__}
        lifecycle.succeed(
            session,
            run.job_id,
            run.token,
            request=(outcome.request or request).model_dump(mode="json"),
            result=outcome.result.model_dump(mode="json"),
            warnings=[each.model_dump() for each in dict.fromkeys(warnings)],
            provenance=row.provenance | made_by | outcome.provenance,
        )


def _fail(run: Run, problem: Problem) -> None:
    try:
        with run.write() as session:
            lifecycle.stop(session, run.job_id, problem)
    except lifecycle.Abandoned:
        _log.info("Job %s failed after it was cancelled or taken over.", run.job_id)


class Steps:
    """Runs other resources as the steps of one job, in this worker.

    A step's id follows from its place in the order, so a job that is run again finds the steps
    that it has already finished.
    """

    def __init__(self, run: Run, count: int) -> None:
        self._run, self._count, self._done = run, count, 0
        self.warnings: list[ResultWarning] = []

    def do(
        self, resource: Resource[RequestT, ResultT], request: RequestT
    ) -> Finished[RequestT, ResultT]:
        run, before = self._run, self._done
        self._done += 1
        parent = hashlib.sha256(run.job_id.encode()).hexdigest()[:15]
        step_id = f"{run.job_id[:14]}{self._done:03x}{parent}"

        def watcher(share: float, stage: str) -> None:
            run.progress((before + share) / self._count, stage)

        with run.write() as session:
            if session.get(JobRow, step_id) is None:
                submit(
                    session,
                    resource=resource,
                    request=request,
                    job_id=step_id,
                    parent_id=run.job_id,
                )
                session.add(JobInputRow(job_id=run.job_id, input_id=step_id))
            token = lifecycle.claim(session, step_id, "step")
        if token:
            execute(Run(run.runtime, step_id, token, watcher), resource)
        with run.write() as session:
            step = resource.row(session, step_id)
            if step.status == "succeeded":
                finished = resource.finished(session, step_id)
                self.warnings += finished.warnings
                return finished
            error = Problem.model_validate(step.error) if step.error else None
            if error:
                detail = f"The {resource.noun} could not be made. {error.detail}"
                error = error.model_copy(update={"detail": detail})
            lifecycle.stop(session, run.job_id, error)
        raise lifecycle.Abandoned
