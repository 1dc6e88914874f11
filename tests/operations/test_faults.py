"""Faults in real processes on loopback. Each job must end once, with the undisturbed numbers."""

import json
import socket
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from hyeto.core.settings import Settings
from hyeto.formats.writers.plain import write_plain
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.jobs.broker import CeleryDispatcher, celery_app
from tests.support.client import problem, until
from tests.support.data import stormy_record
from tests.support.fuzzing import fuzz
from tests.support.servers import own_postgres, own_redis
from tests.support.stack import Stack

pytestmark = pytest.mark.slow

SIMULATION = {"years": 20_000, "durations_minutes": [60], "seed": 3}
SETTINGS = {"workers": 1, "lost_after_seconds": 4, "admin_key": "k" * 32}


@pytest.fixture(scope="module")
def undisturbed():
    return Simulation(hong_kong(), SIMULATION["years"], 60, [60], seed=3).annual_maxima_mm()


@pytest.fixture(scope="module")
def embedded(tmp_path_factory):
    with Stack(tmp_path_factory.mktemp("faults"), **SETTINGS) as stack:
        stack.start("api")
        yield stack


@pytest.fixture(scope="module")
def production(tmp_path_factory):
    with ExitStack() as opened:
        postgres, redis = opened.enter_context(own_postgres()), opened.enter_context(own_redis())
        urls = {"database_url": postgres.url, "broker_url": redis.url}
        stack = opened.enter_context(Stack(tmp_path_factory.mktemp("faults"), **urls, **SETTINGS))
        stack.postgres, stack.redis = postgres, redis
        stack.start("api", "worker", "beat")
        yield stack


def on(mode):
    return pytest.mark.xdist_group(f"faults-{mode}")


@pytest.fixture(params=[pytest.param(mode, marks=on(mode)) for mode in ("embedded", "production")])
def either(request):
    return request.getfixturevalue(request.param)


def begin(stack, **changes):
    model = stack.api.compute("models", preset="hong-kong")["id"]
    return stack.api.start("simulations", model_id=model, **SIMULATION | changes)


def midway(stack, **changes):
    work = begin(stack, **changes)
    until(lambda: stack.api.read(f"jobs/{work['id']}")["progress"] > 0)
    return work


def attempts_to_finish(stack, work, undisturbed):
    done = stack.api.finish(work)
    assert done["status"] == "succeeded", done["error"]
    maxima = stack.api.read(f"simulations/{work['id']}/annual-maxima")["depth_mm"]
    np.testing.assert_array_equal(maxima, undisturbed)
    return done["attempts"]


def test_a_worker_killed_in_mid_simulation(either, undisturbed):
    either.api.compute("models", preset="hong-kong")
    parent = either.processes.get("worker", either.processes["api"])
    workers = [
        each
        for each in psutil.Process(parent.pid).children(recursive=True)
        if not each.children() and "resource_tracker" not in " ".join(each.cmdline())
    ]
    work = midway(either)
    for each in workers:
        each.kill()
    assert attempts_to_finish(either, work, undisturbed) == 2


def test_the_api_killed_during_imports(either):
    """One upload is cut off, and another has been accepted."""
    api, record = either.api, stormy_record()
    cut_off, accepted, content = api.gauge(), api.gauge(), write_plain(record)
    with socket.create_connection(("127.0.0.1", either.settings["port"])) as connection:
        head = f"POST /v1/gauges/{cut_off}/imports HTTP/1.1\r\nHost: localhost\r\n"
        head += f"Authorization: {api.headers['authorization']}\r\n"
        connection.sendall(
            f"{head}Content-Length: {len(content)}\r\n\r\n".encode() + content[:99_000]
        )
        path = api.post(f"gauges/{accepted}/imports", content=content).headers["location"][4:]
        either.kill("api")
    either.start("api")
    assert api.get(path, headers={"Prefer": "wait=90"}).json()["status"] == "succeeded"
    (version,) = api.read(f"gauges/{accepted}/records")["items"]
    assert version["total_mm"] == pytest.approx(record.depth_mm.sum())
    assert api.read(f"gauges/{cut_off}")["record"] is None
    assert api.read(f"gauges/{cut_off}/imports")["items"] == []


@on("production")
def test_redis_restarted_empty(production, undisturbed):
    running, api = midway(production), production.api
    queued = api.start("simulations", **running["request"])
    production.redis.stop()
    assert api.get(f"{production.url}/readyz").json()["broker"] == "down"
    unsent = api.start("simulations", **running["request"])
    production.redis.start()
    for work in (running, queued, unsent):
        assert attempts_to_finish(production, work, undisturbed) == 1


@on("production")
def test_postgres_restarted(production, undisturbed):
    work = midway(production)
    production.postgres.stop()
    problem(production.api.post("simulations", json=work["request"]), 503)
    problem(production.api.get(f"{production.url}/readyz"), 503)
    production.postgres.start()
    assert attempts_to_finish(production, work, undisturbed) <= 2


@on("production")
def test_a_message_delivered_twice(production, undisturbed):
    work = begin(production)
    CeleryDispatcher(celery_app(Settings(broker_url=production.redis.url))).wake("long")
    assert attempts_to_finish(production, work, undisturbed) == 1
    until(lambda: production.api.finish(begin(production, years=1))["status"] == "succeeded")
    ends = [
        json.loads(line) for line in production.log("worker").splitlines() if work["id"] in line
    ]
    assert [(line["job_id"], "request_id" in line) for line in ends] == [(work["id"], True)]


def test_a_short_job_passes_long_ones_and_cancelling_frees_the_workers(api, preset):
    long = [api.start("simulations", model_id=preset, years=100_000) for _ in range(5)]
    api.compute("simulations", model_id=preset, years=1)
    cancelled = [api.post(f"jobs/{work['id']}/cancel").json()["status"] for work in long]
    assert cancelled[-1] == "cancelled"
    assert api.compute("simulations", model_id=preset, years=10_250)["attempts"] == 1


def test_schemathesis_finds_no_server_error_and_no_answer_outside_the_schema(either):
    """It runs here, as it may change anything. benchmarks/fuzz.py sends many more requests."""
    ids = {"gauges": either.api.load(stormy_record(8, seed=2))}
    ids["models"] = either.api.compute("models", preset="hong-kong")["id"]
    sent, succeeded = fuzz(either, ids, examples=2, modes=["positive"])
    assert sent > 150
    assert succeeded > 30
