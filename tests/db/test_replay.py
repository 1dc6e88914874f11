"""Whatever is imported, edited, cancelled and deleted, a record is the replay of the listed work.

The replay here shares no code with the service: it is a dictionary of steps.
"""

import os
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)
from sqlalchemy import select

from hyeto.storage import lifecycle
from hyeto.storage.tables import ChunkRow, RecordRow
from hyeto_workers.running import run_job
from tests.support.client import problem
from tests.support.in_process import local_api

EXAMPLES = int(os.environ.get("REPLAY_EXAMPLES", "10"))
ORIGIN = datetime(1970, 1, 1) + timedelta(hours=4 * 2**16 - 4)
"""Four hours before a chunk ends, so that files lie across two chunks."""


def time_of(minute):
    return (ORIGIN + timedelta(minutes=minute)).isoformat()


def minute_of(time):
    return (datetime.fromisoformat(time) - ORIGIN) // timedelta(minutes=1)


class File(NamedTuple):
    start: int
    depths: tuple
    step: int = 60
    offset: int | None = None

    def content(self):
        rows = [
            f"{time_of(self.start + n * self.step)},{'' if mm is None else mm}"
            for n, mm in enumerate(self.depths)
        ]
        return "\n".join(["time,depth_mm", *rows]).encode()

    def options(self):
        zone = {} if self.offset is None else {"time_zone": f"UTC+0{self.offset // 60}:00"}
        return {"step_minutes": self.step, "accept_implausible": True} | zone


@dataclass
class Replay:
    offset: int | None
    step: int | None = None
    depths: dict = field(default_factory=dict)
    """The depth of each step in the record's span, by its first minute. None is missing."""
    excluded: dict = field(default_factory=dict)
    """The reason for each step that is excluded."""

    def add(self, file, mode):
        self.offset = file.offset if self.offset is None else self.offset
        start = file.start + (0 if file.offset is None else self.offset - file.offset)
        if mode == "replace" or not self.depths:
            self.step, self.depths, self.excluded = file.step, {}, {}
        first = min(self.depths, default=start)
        assert self.step % file.step == 0
        sums = {}
        for n, mm in enumerate(file.depths):
            minute = start + n * file.step
            sums.setdefault(minute - (minute - first) % self.step, []).append(mm)
        for minute, parts in sums.items():
            is_whole = None not in parts and len(parts) * file.step == self.step
            self.depths[minute] = sum(parts) if is_whole else self.depths.get(minute)
        span = range(min(self.depths), max(self.depths) + 1, self.step)
        self.depths = {minute: self.depths.get(minute) for minute in span}

    def edit(self, action, start, end, reason, **_):
        steps = [m for m in self.depths if minute_of(start) - self.step < m < minute_of(end)]
        assert steps, "an edit that is listed has nothing to edit"
        for minute in steps:
            if action == "exclude":
                self.excluded.setdefault(minute, reason)
            else:
                self.excluded.pop(minute, None)

    def series(self):
        return {m: None if m in self.excluded else mm for m, mm in self.depths.items()}


hours = st.integers(0, 6).map(lambda hour: 60 * hour)
offsets = st.sampled_from([None, None, 0, 120])
files = st.builds(
    File,
    hours,
    st.lists(st.sampled_from([0, 1, 1, 2, None]), min_size=2, max_size=6).map(tuple),
    st.sampled_from([60, 60, 60, 30]),
    offsets,
)
modes = st.sampled_from(["merge", "merge", "merge", "replace"])
mostly = st.sampled_from([True, True, True, False])
places = st.integers(0, 7)


def pick(items, place):
    """Small numbers choose the newest."""
    return items[-1 - place % len(items)]


class Work(RuleBasedStateMachine):
    def __init__(self, api):
        super().__init__()
        self.api, self.runtime = api, api.app.state.runtime
        self.gauge = api.gauge()
        self.path = f"gauges/{self.gauge}"
        self.own_offset, self.files, self.periods, self.jobs = None, {}, [(60, 180)], []

    def teardown(self):
        assert self.api.delete(self.path).status_code == 204
        assert self.stored(ChunkRow) == self.stored(RecordRow) == []

    def stored(self, table):
        with self.runtime.database.read() as session:
            return session.scalars(select(table).filter_by(gauge_id=self.gauge)).all()

    def send(self, file, mode, now, content=None, **options):
        options |= file.options() | {"mode": mode}
        content = content or file.content()
        answer = self.api.post(f"{self.path}/imports", content=content, params=options)
        assert answer.status_code == 202, answer.text
        self.files[answer.json()["id"]] = file
        if now:
            self.api.run_queued()

    @initialize(file=files)
    def begin(self, file):
        self.send(file, "merge", True)

    @rule(file=files, mode=modes, now=mostly, kind=st.sampled_from(["good", "good", "dry", "bad"]))
    def import_a_file(self, file, mode, now, kind):
        self.send(file, mode, now, b"no rain" if kind == "bad" else None, dry_run=kind == "dry")

    @rule(place=places, mode=modes, now=mostly)
    def import_again(self, place, mode, now):
        self.send(pick(list(self.files.values()), place), mode, now)

    @rule(place=places, cut=st.integers(0, 2), gap=st.integers(0, 5), offset=offsets, now=mostly)
    def import_a_part(self, place, cut, gap, offset, now):
        file = pick(list(self.files.values()), place)
        cut = min(cut, len(file.depths) - 2)
        depths = tuple(None if n == gap else mm for n, mm in enumerate(file.depths[cut:]))
        start = file.start + cut * file.step
        if None not in (offset, file.offset):
            start += offset - file.offset
        self.send(File(start, depths, file.step, offset), "merge", now)

    @rule(
        action=st.sampled_from(["exclude", "exclude", "restore"]),
        period=st.none() | st.tuples(hours, st.sampled_from([30, 120, 600])),
        reason=st.sampled_from([None, None, "Blocked"]),
        now=mostly,
    )
    def edit(self, action, period, reason, now):
        self.periods.append((period[0], sum(period)) if period else self.periods[-1])
        start, end = map(time_of, self.periods[-1])
        request = {"action": action, "start": start, "end": end, "reason": reason}
        answer = self.api.post("record-edits", json=request | {"gauge_id": self.gauge})
        assert answer.status_code in (202, 422), answer.text
        if now:
            self.api.run_queued()

    @rule(offset=st.sampled_from([None, 0, 120]))
    def set_the_offset(self, offset):
        answer = self.api.patch(self.path, json={"utc_offset_minutes": offset})
        assert answer.status_code in (200, 409), answer.text
        if answer.is_success:
            self.own_offset = offset

    def open_jobs(self):
        return [job for job in self.jobs if job["status"] in lifecycle.OPEN]

    @precondition(open_jobs)
    @rule(place=places)
    def run_one(self, place):
        run_job(self.runtime, pick(self.open_jobs(), place)["id"], "test")

    @precondition(lambda self: self.jobs)
    @rule(place=places)
    def cancel(self, place):
        job = pick(self.open_jobs() or self.jobs, place)
        assert self.api.post(f"jobs/{job['id']}/cancel").status_code == 200

    @precondition(lambda self: self.jobs)
    @rule(place=places, by_kind=st.booleans())
    def delete(self, place, by_kind):
        job = pick(self.jobs, place)
        own = f"{self.path}/imports" if job["kind"] == "imports" else job["kind"]
        answer = self.api.delete(f"{own if by_kind else 'jobs'}/{job['id']}")
        if answer.status_code != 204:
            detail = problem(answer, 409)["detail"]
            assert job in self.done()
            assert any(later["id"] in detail for later in self.done() if later["id"] > job["id"])

    @precondition(lambda self: self.stored(RecordRow))
    @rule()
    def delete_what_made_the_latest_version(self):
        maker = self.api.read(self.path)["record"]["job_id"]
        self.delete([job["id"] for job in reversed(self.jobs)].index(maker), True)

    def done(self):
        succeeded = [job for job in self.jobs if job["status"] == "succeeded"]
        return [job for job in succeeded if not job["request"].get("dry_run")]

    @invariant()
    def the_record_is_the_replay(self):
        jobs = self.api.read_all(f"{self.path}/imports")
        jobs += self.api.read_all("record-edits", gauge_id=self.gauge)
        self.jobs = sorted(jobs, key=lambda job: job["id"])
        assert all(job["error"]["status"] < 500 for job in jobs if job["error"])
        gauge = self.api.read(self.path)
        versions = {each["version"]: each for each in self.api.read_all(f"{self.path}/records")}
        replay = Replay(self.own_offset)
        for job in self.done():
            before = replay.series(), dict(replay.excluded)
            if job["kind"] == "imports":
                replay.add(self.files[job["id"]], job["request"]["mode"])
            else:
                replay.edit(**job["request"])
            record = job["result"]["record"]
            assert versions.get(record["version"]) == record
            assert record["total_mm"] == sum(filter(None, replay.series().values()))
            if before != (replay.series(), replay.excluded):
                assert record["job_id"] == job["id"]

        assert gauge["utc_offset_minutes"] == replay.offset
        series, excluded = {}, {}
        if record := gauge["record"]:
            page, step = self.api.read(f"{self.path}/series"), record["step_minutes"]
            start = minute_of(page["start"])
            series = {start + n * step: mm for n, mm in enumerate(page["depth_mm"])}
            for each in record["exclusions"]:
                steps = range(minute_of(each["start"]), minute_of(each["end"]), step)
                excluded |= dict.fromkeys(steps, each["reason"])
        assert (series, excluded) == (replay.series(), replay.excluded)

        assert {each["job_id"] for each in versions.values()} <= {job["id"] for job in self.done()}
        used = {chunk["digest"] for row in self.stored(RecordRow) for chunk in row.chunks}
        assert {chunk.digest for chunk in self.stored(ChunkRow)} == used


@pytest.mark.slow
def test_a_record_is_the_replay_of_the_work_that_is_listed(place):
    limits = settings(
        max_examples=EXAMPLES, stateful_step_count=20, suppress_health_check=list(HealthCheck)
    )
    with local_api(**place) as api:
        run_state_machine_as_test(seed(1)(lambda: Work(api)), settings=limits)
