"""The client. Its keyword arguments are the API's own fields, which /docs describes."""

import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

from hyeto.client.connection import Connection, FilePath
from hyeto.client.errors import ApiError, HyetoError, Json, SeriousWarning
from hyeto.client.results import DdfTable, DesignStorms, Gauge, Job, Study, job_of

Finished = TypeVar("Finished", bound=Job)

_MAX_NAME_LENGTH = 200


class Client:
    """A connection to the service at `url`, with an API key if the service needs one.

    A request that meets a broken connection or a busy service is sent up to `retries` times more,
    and never makes anything twice. Wherever an id is expected, a gauge or job may be given instead.
    """

    def __init__(
        self, url: str, key: str | None = None, *, retries: int = 5, timeout_seconds: float = 330
    ) -> None:
        self._connection = Connection(url, key, retries, timeout_seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def create_gauge(self, name: str, **details: object) -> Gauge:
        return self._gauge(self.post("gauges", name=name, **details))

    def gauge(self, gauge_id: str) -> Gauge:
        return self._gauge(self.get(f"gauges/{gauge_id}"))

    def gauges(self, **query: object) -> Iterator[Gauge]:
        """Every gauge that matches the query."""
        return map(self._gauge, self.items("gauges", **query))

    def upload(self, file: FilePath, gauge: Gauge | str | None = None, **options: object) -> Gauge:
        """Import a file into a gauge, wait for that, and return the gauge.

        Without `gauge`, one is made and named after the file. It is deleted if the file is refused.
        """
        Path(file).stat()  # A mistyped path must not leave an empty gauge.
        new = None if gauge else self.create_gauge(_name_of(file))
        gauge_id = new.id if new else getattr(gauge, "id", str(gauge))
        try:
            imported = _finished(self.submit_file(f"gauges/{gauge_id}/imports", file, **options))
        except ApiError:
            if new:
                with suppress(HyetoError):
                    new.delete()
            raise
        loaded = self.gauge(gauge_id)
        loaded.imported = imported
        return loaded

    def study(self, gauge: Gauge | str, **request: object) -> Study:
        """Run a whole study of a gauge, and wait for it."""
        return _finished(self._submit_as(Study, "studies", {"gauge_id": gauge} | request))

    def ddf_table(self, gauge: Gauge | str | None = None, **request: object) -> DdfTable:
        """Estimate a gauge's DDF table, or one from another source, and wait for it."""
        return _finished(self._submit_as(DdfTable, "ddf-tables", {"gauge_id": gauge} | request))

    def upload_table(self, file: FilePath, **options: object) -> DdfTable:
        """Store an agency's table, such as a NOAA Atlas 14 file."""
        job = self.submit_file("ddf-tables/from-file", file, **options)
        return _finished(DdfTable(self._connection, job.path, job.document))

    def design_storms(self, table: DdfTable | str | None = None, **request: object) -> DesignStorms:
        """Make one or more design storms from a table, and wait for them."""
        request = {"ddf_table_id": table} | request
        return _finished(self._submit_as(DesignStorms, "design-storms", request))

    def compute(self, collection: str, /, **request: object) -> Job:
        """Submit a job of any kind, such as "models", and wait for it to succeed."""
        return _finished(self.submit(collection, **request))

    def submit(self, collection: str, /, **request: object) -> Job:
        """Submit a job of any kind, and return without waiting."""
        return job_of(self._connection, collection, self.post(collection, **request))

    def submit_file(self, path: str, file: FilePath, /, **options: object) -> Job:
        """Send a file to a route that takes one, and return its job without waiting."""
        query = {"filename": _name_of(file)} | options
        with Path(file).open("rb") as content:
            document = self._connection.json("POST", path, query=query, file=content)
        return job_of(self._connection, path, document)

    def job(self, job_id: str) -> Job:
        """Read a job of any kind by its id."""
        location = self._connection.send("GET", f"jobs/{job_id}").headers["Location"]
        path = location.rpartition("/v1/")[2]
        return job_of(self._connection, path.rpartition("/")[0], self.get(path))

    def jobs(self, collection: str, /, **query: object) -> Iterator[Job]:
        """Every job of one kind, such as "studies", that matches the query."""
        found = self.items(collection, **query)
        return (job_of(self._connection, collection, document) for document in found)

    def get(self, path: str, /, **query: object) -> Json:
        """Read any route. `path` is what follows /v1/."""
        return self._connection.json("GET", path, query=query)

    def post(self, path: str, /, **body: object) -> Json:
        return self._connection.json("POST", path, body=body)

    def patch(self, path: str, /, **body: object) -> Json:
        return self._connection.json("PATCH", path, body=body)

    def delete(self, path: str, /) -> None:
        self._connection.send("DELETE", path)

    def items(self, path: str, /, **query: object) -> Iterator[Json]:
        """Every item of a list. Pages are read as they are needed."""
        while True:
            page = self.get(path, **query)
            yield from page["items"]
            if not page.get("next"):
                return
            query["cursor"] = page["next"]

    def download(self, path: str, file: FilePath, /, **query: object) -> Path:
        """Save what any route answers to a file, or into a folder."""
        return self._connection.download(path, file, query)

    def _gauge(self, document: Json) -> Gauge:
        return Gauge(self._connection, f"gauges/{document['id']}", document)

    def _submit_as(self, kind: type[Finished], collection: str, request: Json) -> Finished:
        job = self.submit(collection, **request)
        return kind(self._connection, job.path, job.document)


def _finished(job: Finished) -> Finished:
    """Wait for a job. Its serious warnings become Python's, so that a script cannot miss them."""
    for warning in job.wait().warnings:
        if warning.severity == "serious":
            warnings.warn(warning.message, SeriousWarning, stacklevel=3)
    return job


def _name_of(file: FilePath) -> str:
    """A file's name may hold control characters, or bytes that are not text. A gauge's may not."""
    return re.sub(r"[\x00-\x1f\ud800-\udfff]", "?", Path(file).name[-_MAX_NAME_LENGTH:])
