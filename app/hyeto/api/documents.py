"""JSON documents as bytes: writing them in pieces, and keeping those that were read lately."""

import hashlib
import threading
import weakref
from collections import OrderedDict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from tempfile import SpooledTemporaryFile
from typing import Any

from isal import igzip, isal_zlib
from numpy.typing import NDArray
from pydantic import BaseModel
from pydantic_core import to_json

from hyeto.api.compression import MIN_COMPRESSED_BYTES

SMALL_BYTES = 2**18
"""A larger document is held in a temporary file, so that slow callers take no memory."""

_GZIP_BITS = 31
_PIECE_VALUES = 2**14
_ENTRY_BYTES = 1000
"""About what Python needs for a kept document, besides its text."""


@dataclass(frozen=True)
class Draft:
    """A document that is still to be written, with the headers that go with it."""

    pieces: Iterable[bytes]
    headers: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, model: BaseModel, **headers: str) -> "Draft":
        """The model is written later, when the rows that it came from have been let go."""
        return cls(map(model.__pydantic_serializer__.to_json, [model]), headers)

    @classmethod
    def with_list(cls, model: BaseModel, name: str, batches: Iterable[Sequence[Any]]) -> "Draft":
        """A model whose list `name` is too long to hold, and comes in batches. NaN becomes null."""

        def pieces() -> Iterator[bytes]:
            yield f'{model.model_dump_json(exclude={name})[:-1]},"{name}":['.encode()
            for number, batch in enumerate(filter(None, batches)):
                yield (b"," if number else b"") + to_json(batch, inf_nan_mode="null")[1:-1]
            yield b"]}"

        return cls(pieces())


def in_batches(array: NDArray[Any]) -> Iterator[list[Any]]:
    """An array's rows as lists, a few at a time."""
    rows = max(_PIECE_VALUES // max(array[:1].size, 1), 1)
    return (array[first : first + rows].tolist() for first in range(0, len(array), rows))


class Document:
    """A written document. A small one has its `body`, and a large one its `file`."""

    def __init__(self, draft: Draft) -> None:
        file, digest = SpooledTemporaryFile(SMALL_BYTES), hashlib.sha256()  # noqa: SIM115
        try:
            for piece in draft.pieces:
                digest.update(piece)
                if len(piece) > SMALL_BYTES:  # It would otherwise be copied in memory first.
                    file.rollover()
                file.write(piece)
            file.flush()
        except BaseException:
            file.close()
            raise
        self.size, self.headers = file.tell(), draft.headers
        # The tag is weak, because it stands for the compressed form too.
        self.etag = f'W/"{digest.hexdigest()[:32]}"'
        self._body = self.gzipped = b""
        self.file = file if self.size > SMALL_BYTES else None
        if self.file:
            weakref.finalize(self, file.close)
            return
        with file:
            file.seek(0)
            body = file.read()
        if self.size < MIN_COMPRESSED_BYTES:
            self._body = body
        else:
            self.gzipped = igzip.compress(body, mtime=0)

    @property
    def body(self) -> bytes:
        """Only the compressed form is held, as unpacking is quick and many more then fit."""
        return isal_zlib.decompress(self.gzipped, _GZIP_BITS) if self.gzipped else self._body


class _Shelf:
    """Holds documents up to a total size, and drops those that were read longest ago."""

    def __init__(self, size_bytes: int) -> None:
        self._size_bytes = self._free = size_bytes
        self._entries: OrderedDict[Hashable, tuple[Hashable, Document, int]] = OrderedDict()

    def get(self, key: Hashable, stamp: Hashable) -> Document | None:
        if (entry := self._entries.get(key)) is None or entry[0] != stamp:
            return None
        self._entries.move_to_end(key)
        return entry[1]

    def put(self, key: Hashable, stamp: Hashable, document: Document, size_bytes: int) -> None:
        if size_bytes > self._size_bytes:
            return
        if key in self._entries:
            self._free += self._entries.pop(key)[2]
        self._entries[key] = stamp, document, size_bytes
        self._free -= size_bytes
        while self._free < 0:
            self._free += self._entries.popitem(last=False)[1][2]


class KeptDocuments:
    """The documents that this process wrote lately, each with the stamp of the rows behind it."""

    def __init__(self, memory_bytes: int = 32 * 2**20, disk_bytes: int = 128 * 2**20) -> None:
        self._in_memory, self._on_disk = _Shelf(memory_bytes), _Shelf(disk_bytes)
        self._min_file_bytes = disk_bytes // 32  # This bounds the number of open files.
        self._lock = threading.Lock()

    def get(self, url: str, stamp: Hashable) -> Document | None:
        with self._lock:
            return self._in_memory.get(url, stamp) or self._on_disk.get(url, stamp)

    def put(self, url: str, stamp: Hashable, document: Document) -> None:
        with self._lock:
            if document.file:
                self._on_disk.put(url, stamp, document, max(document.size, self._min_file_bytes))
            else:
                size_bytes = len(document.gzipped or document.body) + len(url) + _ENTRY_BYTES
                self._in_memory.put(url, stamp, document, size_bytes)
