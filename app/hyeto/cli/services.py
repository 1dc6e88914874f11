"""Starting the long-running processes."""

import gc
import signal
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from hyeto.core.errors import Refusal
from hyeto.core.logs import configure_logs
from hyeto.core.settings import Settings
from hyeto.storage.copying import copy_database
from hyeto.storage.schema import open_database


def start(*, needs_broker: bool = False) -> Settings:
    settings = Settings()
    configure_logs(settings)
    if needs_broker and not settings.broker_url:
        raise Refusal(
            "HYETO_BROKER_URL is not set.", "Set it; or use `hyeto serve`, which needs no broker."
        )
    open_database(settings.resolved_database_url).close()
    return settings


def copy_to(place: str) -> dict[str, int]:
    url = place if "://" in place else None
    there = Settings(database_url=url, data_dir=Path("." if url else place))
    source, target = (
        open_database(settings.resolved_database_url) for settings in (Settings(), there)
    )
    with closing(source), closing(target):
        return copy_database(source, target)


def run_server(host: str | None, port: int | None, *, example: bool) -> None:
    import uvicorn

    from hyeto.api.auth import require_key_or_loopback
    from hyeto.cli.study import show_example
    from hyeto.main import create_app

    settings = start()
    host, port = host or settings.host, port or settings.port
    require_key_or_loopback(settings, host)
    if example:
        show_example(settings)
    print(f"Serving on http://{host}:{port}; the API is described at /docs.", flush=True)
    app = create_app(settings)
    # The collector would otherwise walk all the imported modules, and stall every request.
    gc.freeze()
    uvicorn.run(
        app,
        host=host,
        port=port,
        log_config=None,
        access_log=False,
        timeout_graceful_shutdown=5,
    )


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
    return settings.alive_file.touch if settings.alive_file else lambda: None
