"""`hyeto serve`: the HTTP service, in one process or in several."""

import gc
import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from tempfile import TemporaryDirectory

import uvicorn
from starlette.types import ASGIApp
from uvicorn.config import STARTUP_FAILURE
from uvicorn.supervisors import Multiprocess

from hyeto.api.auth import require_key_or_loopback
from hyeto.api.protocol import BoundedHeaders
from hyeto.cli.allocator import share_freed_memory
from hyeto.cli.checks import require_free_port
from hyeto.cli.services import start
from hyeto.core.logs import configure_logs
from hyeto.core.settings import Settings
from hyeto.jobs.dispatch import Dispatcher

_SILENT_SECONDS = 60
"""A process that is silent for so long is replaced. It is silent while it imports its modules."""


def run_server(host: str | None, port: int | None, processes: int | None, *, example: bool) -> None:
    share_freed_memory()
    settings = start()
    host, port = host or settings.host, port or settings.port
    processes = processes or settings.api_processes
    require_key_or_loopback(settings, host)
    require_free_port(host, port)
    if example:
        from hyeto.cli.study import show_example

        show_example(settings)
    print(f"Serving on http://{host}:{port}; the API is described at /docs.", flush=True)
    options = {
        "factory": True,
        "host": host,
        "port": port,
        "workers": processes,
        "http": BoundedHeaders,
        "log_config": None,
        "access_log": False,
        "timeout_graceful_shutdown": 5,
        "timeout_worker_healthcheck": _SILENT_SECONDS,
    }
    if processes == 1:
        uvicorn.run(partial(_app, settings), **options)  # type: ignore[arg-type]
    else:
        _supervise(settings, partial(uvicorn.Config, **options))  # type: ignore[arg-type]


def _supervise(settings: Settings, configure: Callable[..., uvicorn.Config]) -> None:
    """Keep the API's processes running. Any embedded workers belong to this process."""
    config = configure(None)
    with ExitStack() as stack:
        listener = stack.enter_context(config.bind_socket())
        # Without uvloop, a shared socket's connections would delay each answer's last packet.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        # This takes over the signals, so it comes before anything that must be cleared up.
        supervisor = Multiprocess(config, [listener])
        counts = stack.enter_context(TemporaryDirectory(prefix="hyeto-metrics-"))
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = counts
        dispatcher = None
        if not settings.broker_url:
            from hyeto_workers.pool import embedded_workers

            dispatcher = stack.enter_context(embedded_workers(settings)).dispatcher
        config.app = partial(_supervised_app, settings, dispatcher)
        supervisor.run()
    if any(process.exitcode == STARTUP_FAILURE for process in supervisor.processes):
        sys.exit(STARTUP_FAILURE)


def _supervised_app(settings: Settings, dispatcher: Dispatcher | None) -> ASGIApp:
    share_freed_memory()
    configure_logs(settings)
    threading.Thread(target=_stop_with_parent, daemon=True).start()
    return _app(settings, dispatcher)


def _stop_with_parent() -> None:
    """A supervisor that is killed cannot stop its processes, and they would keep the port."""
    if parent := multiprocessing.parent_process():
        parent.join()
        signal.raise_signal(signal.SIGTERM)


def _app(settings: Settings, dispatcher: Dispatcher | None = None) -> ASGIApp:
    from hyeto.main import create_app

    app = create_app(settings, dispatcher)
    # The collector would otherwise walk all the imported modules, and stall every request.
    gc.freeze()
    return app
