"""Redis as it may be in production: full of work, hung, or behind TLS."""

import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest
import redis

from hyeto.core.settings import Settings
from hyeto.jobs.broker import CeleryDispatcher, celery_app
from hyeto_workers import beat
from tests.support.client import until
from tests.support.in_process import local_api
from tests.support.servers import Server, own_redis
from tests.support.stack import (
    REDIS,
    Stack,
    free_port,
    throwaway_database,
    throwaway_keys,
)

PRESET = {"preset": "hong-kong"}
AS_ON_MACOS = """
import billiard.context as context
context._default_context._default_context = context.SpawnContext()
"""


def test_beat_sends_only_the_messages_that_the_broker_lacks(place, monkeypatch):
    monkeypatch.setattr(beat, "_TICK_SECONDS", -1)
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://")
    client = redis.Redis.from_url(REDIS)
    with (
        throwaway_keys() as prefix,
        local_api(**place, broker_url=REDIS, broker_prefix=prefix) as api,
    ):
        runtime = api.app.state.runtime

        def messages_after_ticks():
            for _ in range(3):
                beat.tick(runtime)
            assert runtime.dispatcher.backlog("short") is not None
            return client.llen(f"{prefix}short")

        for _ in range(10):
            api.start("models", **PRESET)
        assert messages_after_ticks() == 10
        client.ltrim(f"{prefix}short", 0, 3)
        assert messages_after_ticks() == 10


@pytest.mark.slow
def test_a_hung_redis_stops_no_request_and_loses_no_job(tmp_path):
    with (
        own_redis() as broker,
        throwaway_database() as url,
        Stack(tmp_path, database_url=url, broker_url=broker.url, workers=1) as stack,
    ):
        stack.start("api", "worker", "beat")
        api = stack.api
        api.compute("models", **PRESET)
        broker.process.send_signal(signal.SIGSTOP)
        with ThreadPoolExecutor(60) as pool:  # This is more than the API has threads.
            jobs = list(pool.map(lambda _: api.start("models", **PRESET), range(60)))
        assert api.get(f"{stack.url}/readyz").json()["broker"] == "down"
        assert len(api.read("jobs", status="queued")["items"]) == 60
        broker.process.send_signal(signal.SIGCONT)
        until(lambda: len(api.read("jobs", status="succeeded")["items"]) == 61)
        assert {api.finish(job)["attempts"] for job in jobs} == {1}


@pytest.mark.slow
def test_a_worker_whose_children_are_spawned(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text(AS_ON_MACOS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=":")
    with (
        throwaway_database() as url,
        throwaway_keys() as prefix,
        Stack(tmp_path, database_url=url, broker_url=REDIS, broker_prefix=prefix) as stack,
    ):
        stack.start("api", "short-worker")
        job = stack.api.compute("models", **PRESET)
        until(lambda: f'"job_id": "{job["id"]}"' in stack.log("short-worker"))
        children = psutil.Process(stack.processes["short-worker"].pid).children()
        assert any("spawn_main" in " ".join(child.cmdline()) for child in children)


def test_tls_checks_the_certificate_and_its_name(tmp_path, caplog):
    certificate, key, port = tmp_path / "cert.pem", tmp_path / "key.pem", free_port()
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1"
    names = "-subj /CN=localhost -addext subjectAltName=DNS:localhost"
    files = ["-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *names.split(), *files], check=True, capture_output=True)
    command = f"redis-server --bind 127.0.0.1 --port 0 --tls-port {port} --tls-auth-clients no"
    files = ["--save", "", "--tls-cert-file", certificate, "--tls-key-file", key]
    trusted = f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}"

    def backlog(url):
        return CeleryDispatcher(celery_app(Settings(broker_url=url))).backlog("short")

    def ping(url):
        redis.Redis.from_url(url).ping()

    with Server([*command.split(), *files], trusted, ping, signal.SIGKILL):
        assert backlog(trusted) == 0
        assert backlog(f"rediss://localhost:{port}/0") is None
        assert "self-signed certificate" in caplog.text
        assert backlog(trusted.replace("localhost", "127.0.0.1")) is None
        assert "mismatch" in caplog.text
