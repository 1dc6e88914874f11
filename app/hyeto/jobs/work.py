"""Choosing a job's queue from the time that it is expected to take, and refusing too much work.

Times are seconds of one core. Each feature has its own rough rule for them, which was measured on
real records and is good to a factor of two or three.
"""

from collections.abc import Iterable

from hyeto.core.errors import Refusal
from hyeto.hydrology.series import MINUTES_PER_YEAR
from hyeto.jobs.resource import Inputs
from hyeto.storage.gauges import get_record
from hyeto.storage.tables import Queue, RecordRow

_MAX_SHORT_SECONDS = 2
_MAX_HOURS = 2


def queue_for(seconds: float) -> Queue:
    """The short queue is for work that keeps no other job waiting for long."""
    return "long" if seconds > _MAX_SHORT_SECONDS else "short"


def check_work(seconds: float, remedy: str) -> None:
    """Refuse a job that would keep a worker for hours. The remedy says what to reduce."""
    if (hours := seconds / 3600) > _MAX_HOURS:
        cause = f"That is about {hours:,.1f} hours of work, and a job may have {_MAX_HOURS}."
        raise Refusal(cause, remedy)


def analysis_seconds(records: Iterable[RecordRow]) -> float:
    """The time to load these records, check them, and find their storms or their maxima."""
    return sum(r.steps * (1.2e-7 + 5e-3 * r.step_minutes / MINUTES_PER_YEAR) for r in records)


def records_behind(inputs: Inputs) -> list[RecordRow]:
    """The records that a request names, and those of the results that it builds on."""
    return [get_record(inputs.session, used.gauge_id, used.version) for used in inputs.records]
