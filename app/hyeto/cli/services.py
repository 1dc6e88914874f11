"""Starting the long-running processes."""

import logging
import signal
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from hyeto.cli import checks
from hyeto.core.errors import Refusal
from hyeto.core.logs import configure_logs
from hyeto.core.settings import Settings, file_in, sqlite_url, with_driver
from hyeto.storage.copying import copy_between
from hyeto.storage.schema import open_database
from hyeto.storage.sqlite import prepare_for_service

_log = logging.getLogger(__name__)


def start(*, needs_broker: bool = False) -> Settings:
    settings = Settings()
    configure_logs(settings)
    if settings.broker_url:
        checks.require_usable_broker(settings.broker_url)
    elif needs_broker:
        raise Refusal(
            "HYETO_BROKER_URL is not set.", "Set it; or use `hyeto serve`, which needs no broker."
        )
    if needs_broker:
        if settings.alive_file:
            checks.require_writable(settings.alive_file)
        checks.warn_of_new_sqlite(settings.resolved_database_url)
    with closing(open_database(settings)) as database:
        if database.file:
            prepare_for_service(database.file)
    if not settings.database_url and database.file != (usual := file_in(settings.data_dir)):
        _log.warning("An earlier release put the database in %s, and not %s.", database.file, usual)
    return settings


def copy_to(place: str) -> dict[str, int]:
    settings = Settings()
    target = with_driver(place) if "://" in place else sqlite_url(file_in(Path(place)))
    return copy_between(settings.resolved_database_url, target, settings.database_timeout_seconds)


def run_celery(queues: list[str]) -> None:
    from hyeto_workers.celery_worker import run_worker

    settings = start(needs_broker=True)
    run_worker(settings, queues, _sign_of_life(settings))


def run_beat() -> None:
    from hyeto.jobs.runtime import Runtime
    from hyeto_workers.beat import beat

    stopping = threading.Event()
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(signal_number, lambda *_: stopping.set())
    settings = start(needs_broker=True)
    beat(Runtime.open(settings), stopping, _sign_of_life(settings))


def _sign_of_life(settings: Settings) -> Callable[[], None]:
    def touch() -> None:
        """Work goes on if the file cannot be written, as on a full disk."""
        try:
            if settings.alive_file:
                settings.alive_file.touch()
        except OSError as error:
            _log.warning("HYETO_ALIVE_FILE cannot be written: %s", error)

    return touch
