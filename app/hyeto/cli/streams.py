"""Standard output and error that never end a command."""

import errno
import io
import sys
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_NO_READER = errno.EINVAL if sys.platform == "win32" else errno.EPIPE


class _Outlet(io.FileIO):
    """A file or pipe that discards what is written after its reader, such as `head`, has left."""

    def write(self, data: "ReadableBuffer", /) -> int:
        try:
            return super().write(data)
        except OSError as error:
            if error.errno != _NO_READER:
                raise
            return memoryview(data).nbytes


def forgiving(stream: TextIO) -> TextIO:
    """Return the stream, made to escape what its encoding lacks and to outlive its reader."""
    if not isinstance(stream, io.TextIOWrapper):
        return stream
    stream.reconfigure(errors="backslashreplace")
    if stream.isatty():
        return stream
    outlet = _Outlet(stream.fileno(), "w", closefd=False)
    return io.TextIOWrapper(
        outlet if stream.write_through else io.BufferedWriter(outlet),
        stream.encoding,
        stream.errors,
        line_buffering=stream.line_buffering,
        write_through=stream.write_through,
    )
