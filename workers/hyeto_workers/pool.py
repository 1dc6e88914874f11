"""The embedded workers: processes that take their jobs straight from the database."""

import logging
import multiprocessing
import os
import secrets
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from multiprocessing.process import BaseProcess
from multiprocessing.synchronize import Semaphore

from hyeto.core.logs import configure_logs
from hyeto.core.settings import Settings
from hyeto.features.registry import TASKS
from hyeto.jobs.dispatch import QUEUES, PoolDispatcher
from hyeto.jobs.parts import assist
from hyeto.jobs.runtime import Runtime
from hyeto.storage import OperationalError, explain, lifecycle
from hyeto.storage.tables import Queue
from hyeto_workers.beat import beat
from hyeto_workers.running import settle_in, work_on_next

_log = logging.getLogger(__name__)
if sys.platform == "linux":
    # Workers are forked from a server that has done the imports, and has started no thread.
    _SPAWN = multiprocessing.get_context("forkserver")
    _SPAWN.set_forkserver_preload([__name__, "hyeto_workers.preload"])
else:
    _SPAWN = multiprocessing.get_context("spawn")


@dataclass
class _Slot:
    queues: list[Queue]
    name: str = ""
    process: BaseProcess | None = None


@contextmanager
def embedded_workers(settings: Settings) -> Iterator[Runtime]:
    """`settings.workers` processes for any job, and one more that is kept for short ones."""
    slots = [*(_Slot(QUEUES) for _ in range(settings.workers)), _Slot(["short"])]
    # A semaphore, unlike a queue or an event, holds no lock that a killed process could keep.
    bells = [_SPAWN.Semaphore(0) for _ in slots]
    runtime = Runtime.open(settings, PoolDispatcher(bells))

    def release(slot: _Slot, max_attempts: int | None) -> None:
        with runtime.database.write() as session:
            lifecycle.recover(session, lifecycle.held_by(slot.name), max_attempts)

    def replace_dead() -> None:
        for number, slot in enumerate(slots):
            if slot.process and slot.process.is_alive():
                continue
            if slot.process:
                _log.warning("Worker %s ended with code %s.", slot.name, slot.process.exitcode)
                release(slot, settings.max_attempts)
            slot.name = f"pool-{secrets.token_hex(4)}"
            slot.process = _SPAWN.Process(
                target=_work, args=(settings, slot.name, slot.queues, bells, number), daemon=True
            )
            slot.process.start()

    stopping = threading.Event()
    keeper = threading.Thread(target=beat, args=(runtime, stopping, replace_dead), daemon=True)
    keeper.start()
    try:
        yield runtime
    finally:
        stopping.set()
        keeper.join()
        for slot in slots:
            if slot.process:
                slot.process.kill()
                slot.process.join()
                release(slot, None)
        runtime.database.close()


def _work(
    settings: Settings, name: str, queues: list[Queue], bells: list[Semaphore], number: int
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to handle.
    threading.Thread(target=_end_with_parent, daemon=True).start()
    configure_logs(settings)
    settle_in()
    runtime = Runtime.open(settings, PoolDispatcher(bells))
    while True:
        try:
            busy = work_on_next(runtime, queues, name)
            busy = busy or ("long" in queues and assist(runtime, TASKS))
        except OperationalError as error:
            _log.warning("%s (%s)", explain(error).cause, error.orig)
            busy = False
        if not busy:
            bells[number].acquire(timeout=1)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
