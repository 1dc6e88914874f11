"""The bursts that a classification was made from. No event set holds them, so it stores them."""

import numpy as np

from hyeto.features.event_sets import Event
from hyeto.hydrology.patterns.bursts import Burst
from hyeto.hydrology.series import to_datetime
from hyeto.storage import Session
from hyeto.storage.blobs import pack, read_blob, unpack, write_blob

_BURSTS = "bursts"


def store_bursts(session: Session, job_id: str, by_gauge: list[list[Burst]], minutes: int) -> None:
    """Store each burst's gauge, as its position in the event set, and its start, depth and peak."""
    bursts = [burst for gauge in by_gauge for burst in gauge]
    columns = pack(
        np.repeat(np.arange(len(by_gauge)), [len(gauge) for gauge in by_gauge]),
        np.array([burst.start_minute for burst in bursts]),
        np.array([burst.depth_mm.sum() for burst in bursts]),
        np.array([burst.depth_mm.max() * 60 * burst.depth_mm.size / minutes for burst in bursts]),
    )
    write_blob(session, job_id, _BURSTS, columns)


def stored_bursts(
    session: Session, job_id: str, gauge_ids: list[str], minutes: int, first: int, limit: int
) -> list[Event]:
    """Return a page of the bursts, in the form of events."""
    columns = unpack(read_blob(session, job_id, _BURSTS))
    rows = zip(*(column[first : first + limit].tolist() for column in columns), strict=True)
    return [
        Event(
            number=number,
            gauge_id=gauge_ids[gauge],
            start=to_datetime(start),
            duration_minutes=minutes,
            depth_mm=depth_mm,
            peak_mm_per_hour=peak,
            inter_event_minutes=None,
            touches_missing=False,
            centre_of_gravity=None,
            interval_minutes=None,
            daily_depths_mm=None,
        )
        for number, (gauge, start, depth_mm, peak) in enumerate(rows, first)
    ]
