"""A claimed job, as the code that computes it sees it."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from hyeto.hydrology.quality.screening import CheckedRecord
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.schemas import RecordUsed
from hyeto.storage import Database, OperationalError, Session, lifecycle
from hyeto.storage.gauges import load_record

Watcher = Callable[[float, str], None]
"""A function that is told the share done, from 0 to 1, and the name of the stage."""

_log = logging.getLogger(__name__)
_PROGRESS_SECONDS = 0.2
_GRACE_SECONDS = 3


@dataclass
class Run:
    runtime: Runtime
    job_id: str
    token: str
    watcher: Watcher | None = None
    records: list[RecordUsed] = field(default_factory=list)
    """The versions of the records that were fixed when the job was submitted."""
    _loaded: dict[tuple[str, int], CheckedRecord] = field(default_factory=dict)
    _reported_at: float = field(default=0, init=False)

    @property
    def database(self) -> Database:
        return self.runtime.database

    def record(self, gauge_id: str, version: int, keep_flagged: bool | None) -> CheckedRecord:
        """Load a record, without its accumulated and impossible values if `keep_flagged` is False.

        The last record is kept in memory, so that a job's steps load and check it once.
        """
        if (gauge_id, version) not in self._loaded:
            self._loaded.clear()
            series = load_record(self.database, gauge_id, version)
            self._loaded[gauge_id, version] = CheckedRecord(series)
        record = self._loaded[gauge_id, version]
        return record.screened if keep_flagged is False else record

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction that happens only while the claim holds."""
        with self.database.write() as session:
            lifecycle.touch(session, self.job_id, self.token)
            yield session

    def progress(self, share: float, stage: str) -> None:
        """Report progress. This is also where cancelled work stops, so call it often."""
        if time.monotonic() - self._reported_at >= _PROGRESS_SECONDS:
            with self.database.write() as session:
                lifecycle.touch(session, self.job_id, self.token, progress=share, stage=stage)
            self._reported_at = time.monotonic()
        if self.watcher:
            self.watcher(share, stage)

    @contextmanager
    def heartbeat(self, if_stuck: Callable[[], None]) -> Iterator[None]:
        """`if_stuck` is called, from another thread, if cancelled work does not stop by itself."""
        ended = threading.Event()

        def beat() -> None:
            while not ended.wait(min(self.runtime.settings.lost_after_seconds / 6, 2)):
                try:
                    with self.database.write() as session:
                        lifecycle.touch(session, self.job_id, self.token)
                except lifecycle.Abandoned:
                    if not ended.wait(_GRACE_SECONDS):
                        if_stuck()
                    return
                except OperationalError as error:
                    _log.warning("Job %s missed a heartbeat: %s", self.job_id, error.orig)

        thread = threading.Thread(target=beat, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()
