"""Files that a worker makes once, and that are then kept: plots, reports, exports and checks.

Each is a hidden job. Its id is a digest of all that determines its bytes, so two requests for the
same file share one job, and a kept file is never out of date.
"""

import hashlib
import math
import secrets
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache
from pathlib import Path
from typing import Any, Generic, TypeVar

import hyeto
from hyeto import __version__
from hyeto.core.errors import Problem, ServiceRefusal
from hyeto.core.logs import KEY_ID, REQUEST_ID
from hyeto.core.values import Value
from hyeto.jobs.dispatch import Dispatcher
from hyeto.jobs.execution import claim_and_run
from hyeto.jobs.resource import AnyResource, Inputs, Outcome, Resource
from hyeto.jobs.run import Run
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.schemas import Provenance
from hyeto.storage import OUTAGES, Database, IntegrityError, Session, kept, lifecycle
from hyeto.storage.blobs import read_blob, write_blob
from hyeto.storage.clock import database_time
from hyeto.storage.database import add
from hyeto.storage.jobs import gauges_of_jobs, job_status
from hyeto.storage.tables import JobRow, Json, now

Query = TypeVar("Query", bound=Value)

KIND = "kept-files"
LONG_STEPS = 5_000_000
"""A file that is made from more steps than this goes on the long queue."""
MAX_WAITING = 100
"""The most files of one API key that are queued at once. Further requests wait for room."""
_PIECE_BYTES = 2**20
_UPLOAD = f"{lifecycle.SCRATCH}upload"
_MARK_EVERY = timedelta(seconds=15)
_SPARED_FOR = timedelta(seconds=60)
_SWEEP_SECONDS = 10
_swept_at = -math.inf


@dataclass(frozen=True)
class File:
    pieces: Iterable[bytes]
    media_type: str
    headers: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    job_id: str | None
    """The job whose result, or whose version of a record, the file shows. They go together. It is
    None for what was read from an upload, which is kept only until it has been fetched."""
    state: object = None
    """All that the file depends on and that can change, such as a gauge's name. Its `repr` is
    digested."""


@dataclass(frozen=True)
class Product(Generic[Query]):
    """A kind of kept file. Each function is given the id of a job or a gauge, and a query."""

    name: str
    query_type: type[Query]
    source: Callable[[Session, str, Query], Source]
    """Refuses a wrong id. It runs in every request, so it reads nothing bulky."""
    make: Callable[[Database, str, Query], File]
    """Runs in a worker."""
    is_large: Callable[[Session, str, Query], bool] = lambda *_: False
    """Whether the file goes on the long queue."""


def result_source(session: Session, resource: AnyResource, job_id: str, *others: str) -> Source:
    """The source of a file that shows a result, its gauges' names, and perhaps other results."""
    # Deleting an import can change the result of a later one, which is then done again.
    if (revision := kept.result_revision(session, resource.kind, job_id)) is None:
        resource.finished(session, job_id)
    names = gauges_of_jobs(session, [job_id, *others])
    return Source(job_id, (revision, names, [job_status(session, other) for other in others]))


def reading_product(
    name: str, query_type: type[Query], read: Callable[[bytes, Query], str]
) -> Product[Query]:
    """A product that turns a small upload into JSON. It is asked for by the upload's digest."""

    def make(database: Database, job_id: str, query: Query) -> File:
        with database.read() as session:
            content = read_blob(session, job_id, _UPLOAD)
        return File([read(content, query).encode()], "application/json")

    return Product(name, query_type, lambda *_: Source(None), make)


class Order(Value):
    """The request of a hidden job."""

    product: str
    id: str
    query: Json
    source_id: str | None
    state_digest: str

    @classmethod
    def of(cls, session: Session, product: Product[Query], id: str, query: Query) -> "Order":
        source = product.source(session, id, query)
        return cls(
            product=product.name,
            id=id,
            query=query.model_dump(mode="json", exclude_defaults=True),
            source_id=source.job_id,
            state_digest=_digest(source.state),
        )

    @property
    def file_id(self) -> str:
        return _digest((_build(), self.model_dump()))


class Stored(Value):
    """The result of a hidden job."""

    media_type: str
    headers: dict[str, str]
    size: int
    blob_name: str
    """It is drawn for each making, so that a reader never joins the pieces of two."""


@dataclass(frozen=True)
class Kept:
    id: str
    stored: Stored
    first_piece: bytes

    @property
    def is_one_piece(self) -> bool:
        return self.stored.size <= _PIECE_BYTES

    def pieces(self, database: Database) -> Iterator[bytes]:
        """Yield the bytes. No connection is held between the pieces."""
        yield self.first_piece
        marked_at = now()
        for number in range(1, math.ceil(self.stored.size / _PIECE_BYTES)):
            with database.read() as session:
                piece = kept.read_piece(session, self.id, self.stored.blob_name, number)
            if piece is None:
                raise FileNotFoundError(f"The kept file {self.id} was deleted while it was read.")
            marked_at = _mark_used(database, self.id, marked_at)
            yield piece


@dataclass(frozen=True)
class Pending:
    heartbeat_at: datetime | None = None
    """It changes for as long as a worker is making the file."""


def has_workers(runtime: Runtime) -> bool:
    return type(runtime.dispatcher) is not Dispatcher


def fetch(
    runtime: Runtime,
    product: Product[Query],
    id: str,
    query: Query,
    *,
    retry: bool,
    upload: bytes | None = None,
) -> Kept | Pending:
    """Return a file if it is kept, or else see that it is being made. Raise its error, if any.

    With `retry`, a failure that was not a refusal is forgotten, and the file is made again.
    """
    database = runtime.database
    with database.read() as session:
        order = Order.of(session, product, id, query)
        row = kept.find_file(session, order.file_id)
        found = _kept(session, row)
    if row and found:
        _mark_used(database, row.id, row.heartbeat_at)
        return found
    if row and row.error:
        problem = Problem.model_validate(row.error)
        if problem.status < 500 or not retry:
            raise _as_refusal(problem)
    if row is None or row.error:
        _queue(runtime, order, upload, lambda session: product.is_large(session, id, query))
    if not has_workers(runtime):
        claim_and_run({KIND: keeper([product])}, runtime, order.file_id, "caller")
    return Pending(row.heartbeat_at if row else None)


def read_or_make(database: Database, product: Product[Query], id: str, query: Query) -> bytes:
    """Return a small file to a worker, which makes and keeps it rather than wait for another."""
    with database.read() as session:
        order = Order.of(session, product, id, query)
        found = _kept(session, kept.find_file(session, order.file_id))
    if found:
        return b"".join(found.pieces(database))
    file = product.make(database, id, query)
    content, row = b"".join(file.pieces), _row(order)
    with suppress(IntegrityError), database.write() as session:
        add(session, row)
        whole = File([content], file.media_type, file.headers)
        row.result = _store(whole, lambda *blob: write_blob(session, row.id, *blob)).model_dump()
        row.status, row.heartbeat_at = "succeeded", now()
    return content


def keeper(products: Iterable[Product[Any]]) -> AnyResource:
    """Return the resource as which workers run the hidden jobs of these products."""
    by_name = {product.name: product for product in products}

    def prepare(_: Inputs, order: Order) -> Order:
        return order

    def compute(run: Run, order: Order) -> Outcome[Stored]:
        def write(name: str, piece: bytes, number: int) -> None:
            with run.write() as session:
                write_blob(session, run.job_id, name, piece, number)

        product = by_name[order.product]
        query = product.query_type.model_validate(order.query)
        with run.write() as session:
            kept.drop_pieces(session, run.job_id)  # A lost worker may have left some.
        holder_id = order.id if order.source_id else run.job_id
        _require_current(run, product, order, query)
        stored = _store(product.make(run.database, holder_id, query), write)
        _require_current(run, product, order, query)
        return Outcome(stored, product.name)

    return Resource(KIND, "kept file", Order, Stored, prepare, compute)


def evict(runtime: Runtime, spared_for: timedelta = _SPARED_FOR) -> None:
    """Delete the files that are not worth their room, each in a transaction of its own."""
    max_bytes = runtime.settings.kept_files_mb * 2**20
    with runtime.database.read() as session:
        surplus = kept.surplus(session, max_bytes, database_time(session) - spared_for)
    for file_id, status in surplus:
        with runtime.database.free() as session:
            kept.forget(session, file_id, status=status)


def evict_when_due(runtime: Runtime) -> None:
    """Evicting looks at every file, so it is not done at every tick."""
    global _swept_at
    if time.monotonic() - _swept_at >= _SWEEP_SECONDS:
        _swept_at = time.monotonic()
        evict(runtime)


@cache
def _build() -> str:
    """A digest of Hyeto's code and templates, which may change while its version does not."""
    files = sorted(Path(hyeto.__file__).parent.rglob("*"))
    sources = [file for file in files if file.suffix in (".py", ".html", ".css")]
    return _digest([hashlib.sha256(file.read_bytes()).hexdigest() for file in sources])


def _digest(value: object) -> str:
    return hashlib.sha256(ascii(value).encode()).hexdigest()[:32]


def _row(order: Order) -> JobRow:
    return JobRow(
        id=order.file_id,
        kind=KIND,
        source_id=order.source_id or order.file_id,
        queue="short",
        key_id=KEY_ID.get(),
        request_id=REQUEST_ID.get(),
        request=order.model_dump(mode="json"),
        provenance=Provenance(software_version=__version__).model_dump(),
    )


def _queue(
    runtime: Runtime, order: Order, upload: bytes | None, is_large: Callable[[Session], bool]
) -> None:
    row = _row(order)
    with runtime.database.read() as session:
        if kept.count_waiting(session, row.key_id) >= MAX_WAITING:
            return
        row.queue = "long" if is_large(session) else "short"
    # Of several requests that come at once, the primary key lets one through.
    with suppress(IntegrityError):
        with runtime.database.write() as session:
            kept.forget(session, row.id, status="failed")
            add(session, row)
            if upload is not None:
                write_blob(session, row.id, _UPLOAD, upload)
        runtime.dispatcher.wake(row.queue)


def _require_current(run: Run, product: Product[Query], order: Order, query: Query) -> None:
    """Drop a file whose source has changed, as neither its bytes nor its refusal would be those
    that its id stands for. Whoever waits orders the new state.
    """
    with run.database.read() as session:
        if Order.of(session, product, order.id, query) == order:
            return
    with run.write() as session:
        kept.forget(session, run.job_id, status="running")
    raise lifecycle.Abandoned


def _kept(session: Session, row: JobRow | None) -> Kept | None:
    if row is None or row.status != "succeeded":
        return None
    stored = Stored.model_validate(row.result)
    piece = kept.read_piece(session, row.id, stored.blob_name, 0)
    return None if piece is None else Kept(row.id, stored, piece)


def _store(file: File, write: Callable[[str, bytes, int], None]) -> Stored:
    """Write a file in pieces of one size. The last is shorter, and may be empty."""
    name, buffer, count = secrets.token_hex(8), bytearray(), 0
    for piece in file.pieces:
        buffer += piece
        while len(buffer) >= _PIECE_BYTES:
            write(name, bytes(buffer[:_PIECE_BYTES]), count)
            del buffer[:_PIECE_BYTES]
            count += 1
    write(name, bytes(buffer), count)
    size = count * _PIECE_BYTES + len(buffer)
    return Stored(media_type=file.media_type, headers=file.headers, size=size, blob_name=name)


def _mark_used(database: Database, file_id: str, marked_at: datetime | None) -> datetime:
    """Note the use of a file, unless that was done lately. Return the time of the last note."""
    if marked_at and now() - marked_at < _MARK_EVERY:
        return marked_at
    # A database that cannot be written to can still give its files.
    with suppress(*OUTAGES), database.write() as session:
        kept.mark_used(session, file_id)
    return now()


def _as_refusal(problem: Problem) -> ServiceRefusal:
    fault = problem.errors[0]
    refusal = ServiceRefusal(fault.cause, fault.remedy, field=fault.field)
    refusal.status = problem.status
    return refusal
