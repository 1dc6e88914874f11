"""Compressed files and zip archives."""

import bz2
import io
import lzma
import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from isal import igzip, isal_zlib

from hyeto.formats.readers import limits
from hyeto.hydrology.values import Refusal

_STREAMS: dict[bytes, tuple[str, Callable[[IO[bytes]], Any]]] = {
    b"\x1f\x8b": ("gzip", igzip.open),
    b"BZh": ("bzip2", bz2.open),
    b"\xfd7zXZ": ("xz", lzma.open),
}
_DAMAGE: tuple[type[Exception], ...] = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    OverflowError,
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
    isal_zlib.error,
    lzma.LZMAError,
)
_NOT_DATA = (".pdf", ".html", ".htm", ".xml", ".md", ".png", ".jpg", ".doc", ".docx")


@contextmanager
def _unpacking(kind: str) -> Iterator[None]:
    try:
        yield
    except Refusal:
        raise
    except _DAMAGE as error:
        raise Refusal(
            f"The {kind} file is damaged or locked ({str(error)[:100]!a}).",
            "Pack or copy it again, without a password.",
        ) from None


def _drain(file: IO[bytes]) -> bytes:
    whole = io.BytesIO()
    while piece := file.read(2**20):
        whole.write(piece)
        limits.require_size(whole.tell(), limits.MOST_UNPACKED_BYTES, "Unpacked, the file")
    return whole.getvalue()


def decompressed(content: bytes) -> bytes:
    """A browser or a proxy may have packed a packed file again, so two layers are taken off."""
    for _ in range(2):
        for magic, (kind, opener) in _STREAMS.items():
            if content.startswith(magic):
                with _unpacking(kind), opener(io.BytesIO(content)) as file:
                    content = _drain(file)
                break
    return content


class Archive:
    def __init__(self, content: bytes) -> None:
        with _unpacking("zip"):
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        self.unpacked_bytes = sum(each.file_size for each in self._zip.infolist())
        limits.require_size(self.unpacked_bytes, limits.MOST_UNPACKED_BYTES, "Unpacked, the file")

    @property
    def is_workbook(self) -> bool:
        return bool({"[Content_Types].xml", "mimetype"} & set(self._zip.namelist()))

    @property
    def members(self) -> list[str]:
        """The files that may hold data."""
        return [
            each.filename
            for each in self._zip.infolist()
            if each.file_size
            and not each.filename.lower().endswith(_NOT_DATA)
            and not each.filename.rpartition("/")[2].startswith((".", "Metadaten_"))
        ]

    def read(self, member: str) -> bytes:
        with _unpacking("zip"), self._zip.open(member) as file:
            return decompressed(_drain(file))
