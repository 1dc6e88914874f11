"""Deleting a job of any kind. The caller owns the transaction."""

from hyeto.jobs.resource import AnyResource
from hyeto.storage import Session, jobs
from hyeto.storage.gauges import lock_history, record_lane
from hyeto.storage.tables import JobRow


def remove(session: Session, *, resource: AnyResource, job: JobRow) -> None:
    """Delete a job, unless another was built on it. If it is being stored, this waits for that."""
    gauge_id = job.request.get("gauge_id")
    if gauge_id and job.lane == record_lane(gauge_id):
        lock_history(session, gauge_id)
    job = resource.hold(session, job.id, "delete")
    jobs.refuse_if_built_on(session, job.id, resource.noun)
    if resource.before_delete:
        resource.before_delete(session, job)
    jobs.delete_job(session, job.id)
