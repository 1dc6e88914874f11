"""A claimed job, as the code that computes it sees it."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sqlalchemy.exc import OperationalError
from sqlalchemy.orm import Session

from hyeto.jobs import lifecycle
from hyeto.jobs.runtime import Runtime
from hyeto.storage.database import Database

Watcher = Callable[[float, str], None]
"""Told the share done, from 0 to 1, and the stage."""

_log = logging.getLogger(__name__)
_PROGRESS_SECONDS = 0.2
_GRACE_SECONDS = 3


@dataclass
class Run:
    runtime: Runtime
    job_id: str
    token: str
    watcher: Watcher | None = None
    _reported_at: float = field(default=0, init=False)

    @property
    def database(self) -> Database:
        return self.runtime.database

    @contextmanager
    def write(self) -> Iterator[Session]:
        """A transaction that happens only while the claim holds."""
        with self.database.write() as session:
            lifecycle.touch(session, self.job_id, self.token)
            yield session

    def progress(self, share: float, stage: str) -> None:
        """This is also where cancelled work stops, so call it often."""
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
