"""A job's bulky data, as named and numbered blobs.

Arrays are stored in NumPy's .npy format, one after another, compressed with Zstandard.
"""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import zstandard
from numpy.typing import NDArray
from sqlalchemy import insert, select
from sqlalchemy.orm import Session

from hyeto.storage.tables import BlobRow


def pack(*arrays: NDArray[Any]) -> bytes:
    buffer = io.BytesIO()
    for array in arrays:
        np.save(buffer, array, allow_pickle=False)
    return zstandard.ZstdCompressor(level=1, write_checksum=True).compress(buffer.getbuffer())


def unpack(data: bytes) -> list[NDArray[Any]]:
    raw = zstandard.decompress(data)
    buffer, arrays = io.BytesIO(raw), []
    while buffer.tell() < len(raw):
        arrays.append(np.load(buffer, allow_pickle=False))
    return arrays


def write_blob(session: Session, job_id: str, name: str, data: bytes, number: int = 0) -> None:
    session.execute(insert(BlobRow).values(job_id=job_id, name=name, number=number, data=data))


def read_blob(session: Session, job_id: str, name: str, number: int = 0) -> bytes:
    where = BlobRow.job_id == job_id, BlobRow.name == name, BlobRow.number == number
    return session.scalars(select(BlobRow.data).where(*where)).one()


def read_blobs(session: Session, job_id: str, name: str) -> Iterator[bytes]:
    """All the blobs of one name, in order. Only a few are in memory at a time."""
    query = select(BlobRow.data).where(BlobRow.job_id == job_id, BlobRow.name == name)
    yield from session.scalars(query.order_by(BlobRow.number).execution_options(yield_per=8))
