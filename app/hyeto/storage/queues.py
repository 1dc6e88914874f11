"""Which queued job a free worker takes next.

Callers take turns, so that one with a thousand jobs does not hold up another with one. A caller
is an API key; the schedules together count as one more.
"""

from datetime import UTC, datetime, timedelta

from sqlalchemy import ColumnElement, func, select
from sqlalchemy.orm import Session

from hyeto.storage.clock import database_time
from hyeto.storage.lifecycle import first_in_lane
from hyeto.storage.tables import JobRow, Queue

_NEVER = datetime.min.replace(tzinfo=UTC)


def next_job(session: Session, queues: list[Queue]) -> str | None:
    """The id of the job to claim: a short one if any waits, of the caller whose turn it is.

    Of a caller's jobs, the files that a request waits for come first, and then the oldest.
    """
    for queue in sorted(queues, key=lambda queue: queue == "long"):
        callers = list(session.scalars(select(JobRow.key_id).where(*_claimable(queue)).distinct()))
        if len(callers) > 1:
            callers.sort(key=lambda key_id: _service_had(session, key_id))
        for key_id in callers:
            own = select(JobRow.id).where(*_claimable(queue), JobRow.key_id == key_id)
            order = JobRow.source_id.is_(None), JobRow.created_at, JobRow.id
            if job_id := session.scalar(own.order_by(*order).limit(1)):
                return job_id
    return None


def _service_had(session: Session, key_id: str | None) -> tuple[int, datetime]:
    """How many workers a caller occupies, and when it last got one."""
    own = JobRow.key_id == key_id, JobRow.parent_id.is_(None)
    running = session.scalars(select(func.count()).where(*own, JobRow.status == "running")).one()
    return running, session.scalar(select(func.max(JobRow.started_at)).where(*own)) or _NEVER


def count_claimable(session: Session, queue: Queue, waited_seconds: float) -> int:
    """How many jobs of a queue could be claimed, and were submitted at least so long ago."""
    early = JobRow.created_at < database_time(session) - timedelta(seconds=waited_seconds)
    return session.scalars(select(func.count()).where(*_claimable(queue), early)).one()


def count_queued_by(session: Session, key_id: str | None) -> int:
    """How many jobs one caller has submitted that have not begun."""
    own = JobRow.key_id == key_id, JobRow.parent_id.is_(None), JobRow.source_id.is_(None)
    return session.scalars(select(func.count()).where(*own, JobRow.status == "queued")).one()


def _claimable(queue: Queue) -> list[ColumnElement[bool]]:
    queued = [JobRow.status == "queued", JobRow.queue == queue]
    return [*queued, JobRow.parent_id.is_(None), first_in_lane()]
