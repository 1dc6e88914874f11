import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from sqlalchemy import func, select, true

from hyeto.core.values import Value
from hyeto.features.models.job import MODELS
from hyeto.features.models.schemas import ModelRequest
from hyeto.jobs.parts import Task, assist, spread
from hyeto.jobs.run import Run
from hyeto.jobs.submission import submit
from hyeto.storage import lifecycle
from hyeto.storage.blobs import read_blobs
from hyeto.storage.queues import next_job
from hyeto.storage.tables import JobRow, PartRow


@pytest.fixture
def job_id(runtime):
    with runtime.database.write() as session:
        return submit(session, resource=MODELS, request=ModelRequest(preset="hong-kong")).id


def claim(runtime, job_id):
    with runtime.database.write() as session:
        return lifecycle.claim(session, job_id, "test")


def lose(runtime, max_attempts=3):
    with runtime.database.write() as session:
        lifecycle.recover(session, true(), max_attempts)


def test_of_many_claims_at_once_one_wins(runtime, job_id):
    with ThreadPoolExecutor(6) as pool:
        tokens = list(pool.map(lambda _: claim(runtime, job_id), range(6)))
    assert sum(token is not None for token in tokens) == 1


def test_only_the_current_claim_may_write(runtime, job_id):
    stale = claim(runtime, job_id)
    lose(runtime)
    current = claim(runtime, job_id)
    with pytest.raises(lifecycle.Abandoned), runtime.database.write() as session:
        lifecycle.succeed(session, job_id, stale, result={"by": "stale"})
    with runtime.database.write() as session:
        lifecycle.succeed(session, job_id, current, result={"by": "current"})
        assert session.get(JobRow, job_id).result == {"by": "current"}


def test_attempts_are_bounded_and_a_clean_stop_does_not_count(runtime, job_id):
    for max_attempts in (None, None, 2, 2):
        assert claim(runtime, job_id)
        lose(runtime, max_attempts)
    with runtime.database.read() as session:
        job = session.get(JobRow, job_id)
    assert (job.status, job.attempts) == ("failed", 2)
    assert "lost on each of 2 attempts" in job.error["detail"]


def test_finished_parts_outlive_a_lost_worker_and_helpers_share_the_rest(runtime, job_id):
    done = []

    def do(_, plan, number):
        if number == 2 and "lost" not in done:
            done.append("lost")
            raise SystemExit
        done.append(number)
        if number == 3:
            assist(runtime, {"count": task})
        return {("out", number): bytes([number])}

    task = Task("count", Value, do)
    with pytest.raises(SystemExit):
        spread(Run(runtime, job_id, claim(runtime, job_id)), task, Value(), 6, "Counting")
    lose(runtime)
    spread(Run(runtime, job_id, claim(runtime, job_id)), task, Value(), 6, "Counting")
    assert done == [0, 1, "lost", 3, 4, 5, 2]
    with runtime.database.write() as session:
        assert b"".join(read_blobs(session, job_id, "out")) == bytes(range(6))
        lifecycle.stop(session, job_id)
        assert session.scalar(select(func.count()).select_from(PartRow)) == 0
        assert list(read_blobs(session, job_id, "out")) == []


def test_jobs_in_one_lane_run_in_the_order_of_submission(runtime, job_id):
    with runtime.database.write() as session:
        later = submit(session, resource=MODELS, request=ModelRequest(preset="hong-kong"))
        later.lane = session.get(JobRow, job_id).lane = "gauge"
    assert claim(runtime, later.id) is None
    with runtime.database.write() as session:
        assert next_job(session, ["short"]) == job_id
        lifecycle.stop(session, job_id)
    assert claim(runtime, later.id)


def test_cancelled_work_that_does_not_stop_by_itself_is_ended(runtime, job_id, monkeypatch):
    monkeypatch.setattr("hyeto.jobs.run._GRACE_SECONDS", 0.01)
    quick = replace(
        runtime, settings=runtime.settings.model_copy(update={"lost_after_seconds": 0.1})
    )
    ended = threading.Event()
    with Run(quick, job_id, claim(runtime, job_id)).heartbeat(if_stuck=ended.set):
        assert not ended.wait(0.1)
        with runtime.database.write() as session:
            lifecycle.stop(session, job_id)
        assert ended.wait(60)
