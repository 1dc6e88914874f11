"""Taking and storing a job's parts several at a time."""

import pytest

from hyeto.core.values import Value
from hyeto.features.models import MODELS, ModelRequest
from hyeto.jobs.parts import Task, spread
from hyeto.jobs.run import Run
from hyeto.jobs.submission import submit
from hyeto.storage import lifecycle, parts
from hyeto.storage.blobs import read_blobs


@pytest.fixture
def run(runtime):
    with runtime.database.write() as session:
        job = submit(session, resource=MODELS, request=ModelRequest(preset="hong-kong"))
        return Run(runtime, job.id, lifecycle.claim(session, job.id, "test"))


def stored(run):
    with run.database.read() as session:
        return list(read_blobs(session, run.job_id, "out"))


def rounds_of(run, monkeypatch, count, part_bytes):
    """Spread so many parts, and return how many of them each transaction stored."""
    sizes, finish = [], parts.finish_parts

    def counted(session, job_id, batch, done):
        sizes.append(len(done))
        finish(session, job_id, batch, done)

    monkeypatch.setattr(parts, "finish_parts", counted)
    task = Task("count", Value, lambda _, __, n: {("out", n): bytes([n]) * part_bytes})
    spread(run, task, Value(), count, "Counting")
    assert stored(run) == [bytes([n]) * part_bytes for n in range(count)]
    return sizes


def test_quick_parts_share_transactions_until_few_are_left(run, monkeypatch):
    sizes = rounds_of(run, monkeypatch, 100, part_bytes=1)
    assert len(sizes) < 25
    assert sizes[-4:] == [1, 1, 1, 1]


def test_bulky_parts_are_not_held_together(run, monkeypatch):
    assert rounds_of(run, monkeypatch, 12, part_bytes=2**20) == [1] * 12


def test_a_round_stores_only_the_parts_that_no_other_worker_has_stored(run):
    with run.write() as session:
        parts.add_batch(session, run.job_id, "batch", b"", 3)
        parts.finish_parts(session, run.job_id, "batch", {1: {("out", 1): b"first"}})
        late = {number: {("out", number): b"late"} for number in range(3)}
        parts.finish_parts(session, run.job_id, "batch", late)
    assert stored(run) == [b"late", b"first", b"late"]
