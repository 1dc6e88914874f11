"""Submitting and deleting jobs of any kind. The caller owns the transaction."""

import secrets
from typing import Any

from hyeto import __version__
from hyeto.core.errors import Busy
from hyeto.core.logs import KEY_ID, REQUEST_ID
from hyeto.jobs.resource import Inputs, Resource
from hyeto.jobs.schemas import Provenance, RequestT
from hyeto.storage import Session, jobs
from hyeto.storage.queues import count_queued_by
from hyeto.storage.tables import JobRow, new_id


def submit(
    session: Session,
    *,
    resource: Resource[RequestT, Any, Any],
    request: RequestT,
    job_id: str | None = None,
    parent_id: str | None = None,
) -> JobRow:
    """Resolve a request and queue its job. A seed that was left out is drawn here."""
    if getattr(request, "seed", 0) is None:
        # A copy still knows which fields were sent, and which are defaults.
        request = request.model_copy(update={"seed": secrets.randbelow(2**31)})
    inputs = Inputs(session)
    resolved = resource.prepare(inputs, request)
    # This comes after `prepare`, which may take the default from a result that it builds on.
    if getattr(resolved, "keep_flagged", False) is None:
        resolved = resolved.replace(keep_flagged=False)
    provenance = Provenance(
        software_version=__version__,
        record_version=inputs.records[0].version if inputs.records else None,
        records=inputs.records,
        built_on=inputs.built_on,
    )
    job = JobRow(
        id=job_id or new_id(),
        kind=resource.kind,
        parent_id=parent_id,
        queue=inputs.queue,
        lane=inputs.lane,
        key_id=KEY_ID.get(),
        request_id=REQUEST_ID.get(),
        request=resolved.model_dump(mode="json"),
        provenance=provenance.model_dump(),
    )
    versions = {(record.gauge_id, record.version) for record in inputs.records}
    versions |= {(gauge_id, 0) for gauge_id in inputs.gauge_ids - dict(versions).keys()}
    jobs.add_job(session, job, versions, inputs.built_on)
    return job


def require_room(session: Session, max_queued: int) -> None:
    """Each caller has this limit to itself, so that one cannot shut the others out."""
    if count_queued_by(session, KEY_ID.get()) >= max_queued:
        cause = f"{max_queued:,} of your jobs are already waiting."
        raise Busy(cause, "Send the request again later.")
