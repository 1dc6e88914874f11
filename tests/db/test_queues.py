"""Whose turn it is, and whose clock counts."""

from datetime import datetime, timedelta

import pytest

from hyeto.features.schedules import fire_due
from hyeto.jobs.dispatch import QUEUES
from hyeto.storage import lifecycle
from hyeto.storage.clock import database_time
from hyeto.storage.queues import next_job
from hyeto_workers import beat
from tests.support.client import problem
from tests.support.data import stormy_record
from tests.support.in_process import local_api

PRESET = {"preset": "hong-kong"}
ADMIN = "k" * 32


@pytest.fixture
def api(place):
    with local_api(**place, admin_key=ADMIN, max_queued_jobs=5) as api:
        api.headers["Authorization"] = f"Bearer {ADMIN}"
        yield api


@pytest.fixture
def other(api, monkeypatch):
    """The headers of a second caller."""
    monkeypatch.setattr("hyeto.storage.api_keys.CACHE_SECONDS", 0)
    monkeypatch.setattr("hyeto.api.auth.CACHE_SECONDS", 0)
    key = api.post("api-keys", json={"name": "other", "role": "write"}).json()["key"]
    return {"Authorization": f"Bearer {key}"}


def take(api, finish=True):
    with api.app.state.runtime.database.write() as session:
        job_id = next_job(session, QUEUES)
        assert lifecycle.claim(session, job_id, "test")
        if finish:
            lifecycle.stop(session, job_id)
    return job_id


def test_callers_take_turns_and_each_has_its_own_limit(api, other):
    many = [api.start("models", **PRESET)["id"] for _ in range(5)]
    problem(api.post("models", json=PRESET), 429)
    few = [api.start("models", other, **PRESET)["id"] for _ in range(3)]
    first = take(api)
    leader, follower = (many, few) if first == many[0] else (few, many)
    assert [take(api) for _ in range(4)] == [follower[0], leader[1], follower[1], leader[2]]


def test_a_caller_that_occupies_a_worker_yields_to_one_that_does_not(api, other):
    many = [api.start("models", **PRESET)["id"] for _ in range(3)]
    assert take(api, finish=False) == many[0]
    few = [api.start("models", other, **PRESET)["id"] for _ in range(2)]
    assert [take(api) for _ in range(3)] == [*few, many[1]]


def test_refits_take_their_turn_as_one_caller_even_without_keys(place):
    with local_api(**place) as api:
        gauge = api.load(stormy_record(8, seed=2))
        model = api.compute("models", gauge_id=gauge, kind="resampled_event")["id"]
        for _ in range(3):
            api.post("schedules", json={"model_id": model, "on_new_data": True})
            take(api)
        api.upload(gauge, stormy_record(8, seed=3))
        with api.app.state.runtime.database.write() as session:
            refits = [job.id for job in fire_due(session, database_time(session), 1000)]
        study = api.start("studies", gauge_id=gauge)["id"]
        assert [take(api) for _ in range(3)] == [refits[0], study, refits[1]]


def test_a_worker_whose_clock_is_slow_keeps_its_job(api, monkeypatch):
    class Slow(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime.now(tz) - timedelta(minutes=1)

    job_id = api.start("models", **PRESET)["id"]
    with monkeypatch.context() as worker:
        worker.setattr("hyeto.storage.tables.datetime", Slow)
        take(api, finish=False)
    beat.tick(api.app.state.runtime)
    job = api.read(f"jobs/{job_id}")
    assert job["status"] == "running"
    assert datetime.fromisoformat(job["started_at"]) >= datetime.fromisoformat(job["created_at"])
