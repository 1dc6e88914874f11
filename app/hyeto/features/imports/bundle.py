"""Several uploaded files as one zip archive, which is stored and read like any other upload."""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from tempfile import TemporaryFile
from typing import IO
from zipfile import ZipFile, ZipInfo

from starlette.datastructures import UploadFile

from hyeto.core.errors import Refusal
from hyeto.features.imports.job import JudgedImportRequest, describe_upload
from hyeto.features.imports.schemas import ImportOptions, ImportRequest, SentFile
from hyeto.formats.readers.files.cost import MEMBER_SECONDS


@contextmanager
def as_one_upload(
    gauge_id: str, uploads: list[UploadFile], options: ImportOptions
) -> Iterator[tuple[ImportRequest, IO[bytes]]]:
    """Yield the request that describes the uploads, and the one file that holds them."""
    if len(uploads) == 1:
        named = options.replace(filename=options.filename or uploads[0].filename)
        yield describe_upload(gauge_id, uploads[0].file, named), uploads[0].file
        return
    files: list[SentFile] = []
    seconds = 0.0
    with TemporaryFile() as bundle:
        with ZipFile(bundle, "w") as archive:
            for upload in uploads:
                name = _unused(upload.filename or "file", {file.name for file in files})
                if not upload.size:
                    raise Refusal(f"The file {name!r} is empty.", "Leave it out, or send it again.")
                described = describe_upload(gauge_id, upload.file, options)
                files.append(SentFile.based_on(described, name=name))
                seconds += MEMBER_SECONDS + described.seconds
                upload.file.seek(0)
                with archive.open(ZipInfo(name), "w", force_zip64=True) as member:
                    shutil.copyfileobj(upload.file, member)
        request = JudgedImportRequest.based_on(
            options,
            gauge_id=gauge_id,
            size_bytes=sum(file.size_bytes for file in files),
            sha256=hashlib.sha256("".join(file.sha256 for file in files).encode()).hexdigest(),
            files=files,
            seconds=seconds,
        )
        yield request, bundle


def _unused(name: str, taken: set[str]) -> str:
    """Number a name that is taken, as a browser does with downloads."""
    if name not in taken:
        return name
    return next(other for n in count(2) if (other := f"{name} ({n})") not in taken)
