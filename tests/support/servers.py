"""A Postgres, a PgBouncer and a Redis of a test's own, on loopback, to stop, hang and start."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil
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

    @contextmanager
    def hanging(self):
        """Freeze the server's processes. Its sockets stay open, and nothing answers on them."""
        parent = psutil.Process(self.process.pid)
        parent.suspend()
        children = parent.children(recursive=True)
        try:
            for child in children:
                with suppress(psutil.NoSuchProcess):
                    child.suspend()
            yield
        finally:
            for each in (*children, parent):
                with suppress(psutil.NoSuchProcess):
                    each.resume()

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
def _workplace(user):
    """A folder, and the options that start a server in it. The servers will not run as root."""
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder}
        if os.geteuid() == 0:
            options["user"] = user
            shutil.chown(folder, user)
        yield folder, options


@contextmanager
def own_postgres():
    """It stops as in a crash, and recovers when it starts."""
    initdb = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=""
    )
    if not initdb:
        unavailable("the Postgres server is not installed")
    with _workplace("postgres") as (folder, options):
        create = [initdb, "-D", "data", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(create, check=True, capture_output=True, **options)
        port, program = free_port(), Path(initdb).resolve().with_name("postgres")
        command = [program, "-D", "data", "-h", "127.0.0.1", "-p", str(port), "-k", folder, "-F"]
        url = f"postgresql://postgres@127.0.0.1:{port}/postgres"
        with Server(
            command, url, lambda u: psycopg.connect(u).close(), signal.SIGQUIT, **options
        ) as up:
            yield up


@contextmanager
def own_pgbouncer(postgres_url):
    """It pools by transaction, and gives out its connections in turn, so clients change theirs."""
    program = shutil.which("pgbouncer", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
    if not program:
        unavailable("pgbouncer is not installed")
    behind, port = urlsplit(postgres_url), free_port()
    with _workplace("nobody") as (folder, options):
        Path(folder, "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={behind.port} user={behind.username}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\nserver_round_robin = 1\n"
        )
        url = postgres_url.replace(f":{behind.port}/", f":{port}/")
        command = [program, "pgbouncer.ini"]
        with Server(
            command, url, lambda u: psycopg.connect(u).close(), signal.SIGKILL, **options
        ) as up:
            yield up
