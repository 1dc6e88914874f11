"""From a file's bytes to a series."""

import gzip
import io
import zlib

from hyeto.formats.readers.assemble import assemble
from hyeto.formats.readers.plain import read_plain
from hyeto.formats.readers.reading import Reading, ReadOptions
from hyeto.hydrology.values import Refusal

MOST_UNPACKED_BYTES = 4 * 2**30


def read_file(content: bytes, options: ReadOptions) -> Reading:
    return assemble(read_plain(_unpacked(content)), options)


def _unpacked(content: bytes) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content
    pieces, size = [], 0
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(content)) as file:
            while piece := file.read(2**24):
                pieces.append(piece)
                if (size := size + len(piece)) > MOST_UNPACKED_BYTES:
                    raise Refusal("The file unpacks to over 4 GiB.", "Send it in parts.")
    except (OSError, EOFError, zlib.error) as error:
        raise Refusal(f"The gzip file is damaged ({error}).", "Pack or copy it again.") from None
    return b"".join(pieces)
