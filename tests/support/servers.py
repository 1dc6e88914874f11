"""A Postgres and a Redis of a test's own, on loopback, which it may stop and start."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg
import redis

from tests.support.client import until
from tests.support.stack import free_port, unavailable


class Server:
    def __init__(self, command, url, answers, stop_signal, **options):
        self.command, self.url, self.options = command, url, options
        self.answers, self.stop_signal = answers, stop_signal

    def start(self):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        self.process = subprocess.Popen(self.command, **quiet, **self.options)
        until(self._is_up)

    def _is_up(self):
        with suppress(psycopg.OperationalError, redis.ConnectionError):
            self.answers(self.url)
            return True

    def stop(self):
        self.process.send_signal(self.stop_signal)
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()


def own_redis():
    """It keeps nothing on disk, so it comes back empty."""
    if not shutil.which("redis-server"):
        unavailable("redis-server is not installed")
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    url = f"redis://127.0.0.1:{port}/0"
    return Server(command, url, lambda url: redis.Redis.from_url(url).ping(), signal.SIGKILL)


@contextmanager
def own_postgres():
    """It stops as in a crash, and recovers when it starts."""
    initdb = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not initdb:
        unavailable("the Postgres server is not installed")
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder}
        if os.geteuid() == 0:  # Postgres will not run as root.
            options["user"] = "postgres"
            shutil.chown(folder, "postgres")
        create = [initdb, "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(create, check=True, capture_output=True, **options)
        port, program = free_port(), Path(initdb).resolve().with_name("postgres")
        command = [program, "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", folder, "-F"]
        url = f"postgresql://postgres@127.0.0.1:{port}/postgres"
        with Server(
            command, url, lambda u: psycopg.connect(u).close(), signal.SIGQUIT, **options
        ) as up:
            yield up
