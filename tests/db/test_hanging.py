"""A Postgres that hangs, is slow or stands behind PgBouncer."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, nullcontext

import psutil
import psycopg
import pytest
from sqlalchemy import text

from hyeto.core.settings import with_driver
from hyeto.storage import Database, OperationalError, explain, postgres
from hyeto.storage.copying import copy_between
from tests.support.client import problem, until
from tests.support.data import stormy_record
from tests.support.in_process import local_api
from tests.support.servers import own_pgbouncer, own_postgres
from tests.support.stack import REDIS, Stack, throwaway_database, throwaway_keys

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("hanging")]

LIMIT = 2


@pytest.fixture(scope="module")
def server():
    with own_postgres() as server:
        yield server


@pytest.fixture(params=["direct", "pgbouncer"])
def url(request, server):
    with own_pgbouncer(server.url) if request.param == "pgbouncer" else nullcontext(server) as way:
        yield way.url


@pytest.fixture
def database(url):
    with closing(Database(with_driver(url), LIMIT)) as database:
        yield database


def test_every_kind_of_call_ends_and_the_next_ones_do_not_wait(server, database, monkeypatch):
    connections = [database.engine.connect() for _ in range(5)]
    for connection in connections:
        connection.execute(text("SELECT 1"))
    query, send, commit, rollback, pooled = connections
    pooled.close()
    calls = [
        lambda: query.execute(text("SELECT 1")),
        lambda: send.execute(text("SELECT length(:data)"), {"data": bytes(2**25)}),
        commit.commit,
        rollback.rollback,
        *[database.ping] * 30,
    ]
    with ThreadPoolExecutor(len(calls)) as pool, server.hanging():
        for ended in [pool.submit(call) for call in calls]:
            assert "unavailable" in explain(ended.exception(timeout=60)).cause
        tries, connect = [], postgres._Connection.connect
        monkeypatch.setattr(
            postgres._Connection, "connect", lambda **given: tries.append(1) or connect(**given)
        )
        for ended in [pool.submit(database.ping) for _ in range(30)]:
            assert isinstance(ended.exception(timeout=60), OperationalError)
        assert len(tries) < 5
    database.ping()


def test_a_long_wait_for_a_lock_is_not_cut(server, database):
    def wait():
        with database.write() as session:
            return session.scalar(text("SELECT 7 FROM pg_advisory_xact_lock(1)"))

    with ThreadPoolExecutor() as pool:
        with psycopg.connect(server.url) as holder:
            holder.execute("SELECT pg_advisory_xact_lock(1)")
            waiting = pool.submit(wait)
            time.sleep(1.7 * LIMIT)
        assert waiting.result() == 7


def test_one_dead_connection_to_a_live_server_is_replaced(server):
    with closing(Database(with_driver(server.url), LIMIT)) as database:

        def backend():
            with database.read() as session:
                return session.scalar(text("SELECT pg_backend_pid()"))

        frozen = psutil.Process(backend())
        with ThreadPoolExecutor() as pool:
            frozen.suspend()
            try:
                assert pool.submit(backend).result(timeout=60) != frozen.pid
            finally:
                frozen.resume()


def test_the_service_answers_503_and_its_job_ends_once(server, tmp_path):
    settings = {"database_timeout_seconds": LIMIT, "workers": 1, "lost_after_seconds": 10}
    with (
        throwaway_keys() as prefix,
        Stack(
            tmp_path, database_url=server.url, broker_url=REDIS, broker_prefix=prefix, **settings
        ) as stack,
    ):
        stack.start("api", "worker", "beat")
        api, ready = stack.api, f"{stack.url}/readyz"
        model = api.compute("models", preset="hong-kong")["id"]
        work = api.start("simulations", model_id=model, years=20_000, durations_minutes=[60])
        until(lambda: api.read(f"jobs/{work['id']}")["progress"] > 0)
        with ThreadPoolExecutor(80) as pool, server.hanging():
            for answer in pool.map(api.get, ["gauges", ready] * 80):
                problem(answer, 503)
            until(lambda: "interrupted" in stack.log("worker"))
            until(lambda: "unavailable" in stack.log("beat"))
        until(lambda: api.get(ready).is_success)
        done = api.finish(work)
        assert (done["status"], done["attempts"]) == ("succeeded", 2)
        assert not any("Traceback" in stack.log(service) for service in stack.processes)


def test_a_migration_a_study_and_copies_through_pgbouncer():
    with (
        throwaway_database() as first,
        throwaway_database() as second,
        own_pgbouncer(first) as one,
        own_pgbouncer(second) as other,
    ):
        # With only two, each ping would take one connection and each transaction the other.
        with ExitStack() as opened:
            for _ in range(3):
                opened.enter_context(psycopg.connect(one.url)).execute("SELECT 1")
        with local_api(database_url=one.url) as api:
            for _ in range(10):  # psycopg would prepare a statement that is repeated so often.
                with api.app.state.runtime.database.write() as session:
                    session.execute(text("SELECT 1"))
            study = api.compute("studies", gauge_id=api.load(stormy_record()), seed=1)
        assert study["attempts"] == 1
        copy_between(with_driver(one.url), with_driver(other.url), 10)
        with local_api(database_url=other.url) as api:
            assert api.read(f"studies/{study['id']}") == study
