"""Real Hyeto processes on loopback, for tests and benchmarks."""

import os
import secrets
import socket
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import psycopg
import pytest
import redis
import yaml

from tests.support.client import Api, until
from tests.support.data import ROOT

POSTGRES = "postgresql://postgres@127.0.0.1:5432"
REDIS = "redis://127.0.0.1:6379/0"
BIN = Path(sys.executable).parent
COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def clean_environment(**settings):
    kept = {name: value for name, value in os.environ.items() if not name.startswith("HYETO_")}
    kept["PATH"] = f"{BIN}{os.pathsep}{kept['PATH']}"
    return kept | {f"HYETO_{name.upper()}": str(value) for name, value in settings.items()}


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def kill_tree(process):
    with suppress(psutil.NoSuchProcess):
        for each in [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]:
            with suppress(psutil.NoSuchProcess):
                each.kill()
    process.wait()


class Stack:
    """Runs the services of docker-compose.yml natively, each with its own command."""

    def __init__(self, folder, **settings):
        self.folder = Path(folder)
        self.settings = {"data_dir": folder, "port": free_port(), "workers": 2} | settings
        self.url = f"http://127.0.0.1:{self.settings['port']}"
        key = settings.get("admin_key")
        self.api = Api(self.url, headers={"Authorization": f"Bearer {key}"} if key else {})
        self.processes = {}

    def environment(self, service):
        own = {
            name.removeprefix("HYETO_").lower(): value
            for name, value in COMPOSE[service]["environment"].items()
            if not name.endswith("_URL") and "$" not in value
        }
        if "alive_file" in own:
            own["alive_file"] = self.folder / f"{service}.alive"
        return clean_environment(**self.settings | own)

    def start(self, *services):
        for service in services:
            with (self.folder / f"{service}.log").open("a") as log:
                self.processes[service] = subprocess.Popen(
                    COMPOSE[service]["command"],
                    env=self.environment(service),
                    cwd=self.folder,
                    stdout=log,
                    stderr=log,
                )
        for service in services:
            until(lambda service=service: self._is_up(service))

    def _is_up(self, service):
        assert self.processes[service].poll() is None, self.log(service)
        if service != "api":
            return (self.folder / f"{service}.alive").exists()
        with suppress(httpx.TransportError):
            return self.api.get(f"{self.url}/healthz").is_success

    def log(self, service):
        return (self.folder / f"{service}.log").read_text()

    def kill(self, service):
        kill_tree(self.processes.pop(service))
        (self.folder / f"{service}.alive").unlink(missing_ok=True)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.api.close()
        for service in list(self.processes):
            self.kill(service)


@contextmanager
def throwaway_database():
    name = f"hyeto_test_{secrets.token_hex(6)}"
    try:
        admin = psycopg.connect(f"{POSTGRES}/test", autocommit=True, connect_timeout=3)
    except psycopg.OperationalError:
        unavailable("no Postgres on 127.0.0.1:5432 with trust and a database `test`")
    with admin:
        admin.execute(f"CREATE DATABASE {name}")
        try:
            yield f"{POSTGRES}/{name}"
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def throwaway_keys():
    prefix, client = f"hyeto-test-{secrets.token_hex(6)}:", redis.Redis.from_url(REDIS)
    try:
        client.ping()
    except redis.ConnectionError:
        unavailable("no Redis on 127.0.0.1:6379")
    try:
        yield prefix
    finally:
        for key in client.scan_iter(f"{prefix}*"):
            client.delete(key)


@contextmanager
def running(mode, folder, **settings):
    if mode == "embedded":
        with Stack(folder, **settings) as stack:
            stack.start("api")
            yield stack
        return
    with (
        throwaway_database() as url,
        throwaway_keys() as prefix,
        Stack(
            folder, database_url=url, broker_url=REDIS, broker_prefix=prefix, **settings
        ) as stack,
    ):
        stack.start("api", "worker", "short-worker", "beat")
        yield stack
