"""Several files as one zip."""

from collections.abc import Iterable, Iterator, Mapping
from tempfile import SpooledTemporaryFile
from zipfile import ZIP_DEFLATED, ZipFile

from hyeto.formats.writers.rain import in_pieces


def write_zip(files: Mapping[str, Iterable[bytes]]) -> Iterator[bytes]:
    with SpooledTemporaryFile(2**24) as spool:
        with ZipFile(spool, "w", ZIP_DEFLATED) as archive:
            for name, pieces in files.items():
                with archive.open(name, "w") as member:
                    member.writelines(pieces)
        spool.seek(0)
        yield from in_pieces(spool)
