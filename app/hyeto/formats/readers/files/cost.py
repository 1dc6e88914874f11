"""A rough time to read a file, in seconds of one core, judged without unpacking it."""

import io
import re
import zipfile
import zlib
from math import inf
from typing import IO

from hyeto.formats.readers.files.archives import PARQUET, ZIP, is_packed

MEMBER_SECONDS = 0.03
"""The time that each of several files takes, however small it is."""

_GZIP_HEADER = re.compile(rb"\x1f\x8b\x08[\x00-\x1f]....[\x00\x02\x04]", re.DOTALL)
_MAX_DEFLATE_RATIO = 1032
_MAX_JUDGED_BYTES = 2**32 // _MAX_DEFLATE_RATIO
"""A gzip file gives its size in 32 bits, which a larger file may overflow."""
_MAX_JUDGED_MEMBERS = 100
_START_BYTES = 64


def reading_seconds(file: IO[bytes], size: int) -> float:
    """Return the time for a file of `size` bytes. It is infinite if the file does not tell."""
    file.seek(0)
    start = file.read(_START_BYTES)
    is_gzip = _GZIP_HEADER.match(start)
    if size > _MAX_JUDGED_BYTES or not (is_gzip or start.startswith(ZIP)):
        return _unpacked_seconds(start, size)
    content = start + file.read()
    try:
        return _gzip_seconds(content) if is_gzip else _zip_seconds(content)
    except Exception:  # Damage takes many forms, and the worker that reads the file names it.
        return _unpacked_seconds(b"", size * _MAX_DEFLATE_RATIO)


def _unpacked_seconds(start: bytes, size: int) -> float:
    if is_packed(start) or start.startswith((ZIP, PARQUET)):
        return inf  # It may hold many thousand times its own size.
    is_json = start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"{", b"["))
    return size * (1e-7 if is_json else 4e-8)


def _gzip_seconds(content: bytes) -> float:
    """The size at the end is that of the last member alone, and may be hidden by padding."""
    size = int.from_bytes(content[-4:], "little")
    if _GZIP_HEADER.search(content, 1) or size < len(content):
        size = len(content) * _MAX_DEFLATE_RATIO
    start = zlib.decompressobj(wbits=31).decompress(content, _START_BYTES)
    return _unpacked_seconds(start, size)


def _zip_seconds(content: bytes) -> float:
    """A member is never read past the size that the directory gives it."""
    seconds = 0.0
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        # Python unpacks the other methods a whole block at a time, however large that is.
        methods = {member.compress_type for member in members}
        if len(members) > _MAX_JUDGED_MEMBERS or methods - {
            zipfile.ZIP_STORED,
            zipfile.ZIP_DEFLATED,
        }:
            return inf
        for member in members:
            with archive.open(member) as file:
                start = file.read(_START_BYTES)
            seconds += MEMBER_SECONDS + _unpacked_seconds(start, member.file_size)
    return seconds
