"""Deleting and cancelling on Postgres, each against a transaction that is held open."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from sqlalchemy import func, select, text

from hyeto.core.errors import Conflict
from hyeto.features.models import MODELS
from hyeto.features.models.schemas import ModelRequest
from hyeto.features.registry import RESOURCES
from hyeto.features.schedules.service import refit_now
from hyeto.jobs.deletion import remove
from hyeto.jobs.execution import record_outcome
from hyeto.jobs.run import Run
from hyeto.jobs.schemas import Provenance
from hyeto.jobs.submission import submit
from hyeto.storage import gauges, lifecycle, schedules
from hyeto.storage.database import add
from hyeto.storage.jobs import delete_job, get_job, job_status
from hyeto.storage.schedules import get_schedule
from hyeto.storage.series_store import load_series
from hyeto.storage.tables import ChunkRow, JobRow, ScheduleRow, ScheduleVersionRow
from tests.support.client import problem, until
from tests.support.data import early_showers, series_of
from tests.support.in_process import local_api
from tests.support.stack import throwaway_database

pytestmark = pytest.mark.slow

FILE = b"time,depth_mm\n2001-01-01T00:00,0\n2001-01-01T01:00,5\n2001-01-01T02:00,0"
STATIONS = b"station,date,rain_mm\nA,2001-01-03,0\nA,2001-01-04,1\nB,2001-01-01,2\nB,2001-01-02,0"
EXCLUDE = {"action": "exclude", "start": "2001-01-01T01:00", "end": "2001-01-01T02:00"}
WAITING = text(
    "SELECT count(*) FROM pg_stat_activity"
    " WHERE datname = current_database() AND wait_event_type = 'Lock'"
)


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    folder = tmp_path_factory.mktemp("races")
    with throwaway_database() as url, local_api(data_dir=folder, database_url=url) as api:
        yield api


@pytest.fixture
def database(api):
    return api.app.state.runtime.database


@pytest.fixture
def meanwhile(database):
    """Start a call in another thread, and go on when it has ended or is waiting for a lock."""

    def waiting():
        with database.read() as session:
            return session.scalar(WAITING)

    def start(call, *arguments, **options):
        before, future = waiting(), pool.submit(call, *arguments, **options)
        until(lambda: future.done() or waiting() > before)
        return future

    with ThreadPoolExecutor(3) as pool:
        yield start


@contextmanager
def storing(api, job_id):
    """Work as a worker does, and pause when the job's row is locked but the gauge's is not."""
    runtime = api.app.state.runtime
    with runtime.database.write() as session:
        token, job = lifecycle.claim(session, job_id, "test"), get_job(session, job_id)
    run = Run(runtime, job_id, token, records=Provenance.model_validate(job.provenance).records)
    request = RESOURCES[job.kind].resolved_type.validate_python(job.request)
    commit = RESOURCES[job.kind].compute(run, request)
    with run.write() as session:
        yield session
        record_outcome(session, job, token, request, commit(session))


@contextmanager
def deleting(database, job_id):
    with database.write() as session:
        job = get_job(session, job_id)
        remove(session, resource=RESOURCES[job.kind], job=job)
        yield


def queue_import(api, gauge):
    return api.post(f"gauges/{gauge}/imports", content=FILE).json()["id"]


def queue(api, gauge, kind):
    if kind == "imports":
        return queue_import(api, gauge)
    return api.start(kind, gauge_id=gauge, **EXCLUDE)["id"]


def add_step(session, parent_id=None):
    request = ModelRequest(preset="hong-kong")
    return submit(session, resource=MODELS, request=request, parent_id=parent_id).id


def depths(api, gauge):
    return api.read(f"gauges/{gauge}/series")["depth_mm"]


@pytest.mark.parametrize("kind", ["imports", "record-edits"])
@pytest.mark.parametrize("as_job", [False, True])
def test_work_that_is_deleted_while_storing_leaves_nothing(api, meanwhile, kind, as_job):
    gauge = api.load(series_of([0, 1, 0]))
    job = queue(api, gauge, kind)
    own = f"gauges/{gauge}/imports" if kind == "imports" else kind
    with storing(api, job):
        deletion = meanwhile(api.delete, f"{'jobs' if as_job else own}/{job}")
    assert deletion.result().status_code == 204
    assert depths(api, gauge) == [0, 1, 0]


def test_a_disaggregation_that_is_deleted_while_storing_leaves_no_gauge(api, meanwhile):
    gauge = api.load(early_showers())
    job = api.start("disaggregations", gauge_id=gauge, donor_gauge_id=gauge, name="Derived")["id"]
    with storing(api, job):
        deletion = meanwhile(api.delete, f"disaggregations/{job}")
    assert deletion.result().status_code == 204
    assert api.read("gauges", name="Derived")["items"] == []


@pytest.mark.parametrize("kind", ["imports", "record-edits"])
def test_a_gauge_is_deleted_while_work_is_stored_in_it(api, database, meanwhile, kind):
    gauge = api.load(series_of([0, 1, 0]))
    with storing(api, job := queue(api, gauge, kind)):
        deletion = meanwhile(api.delete, f"gauges/{gauge}")
    assert deletion.result().status_code == 204
    problem(api.get(f"jobs/{job}"), 404)
    with database.read() as session:
        assert not session.scalar(select(func.count()).where(ChunkRow.gauge_id == gauge))


def test_a_gauge_is_deleted_with_an_import_that_came_while_it_waited(api, database, meanwhile):
    gauge = api.gauge()
    first = api.upload(gauge, FILE)["id"]
    blocked = text("SELECT count(*) FROM pg_locks WHERE :pid = ANY(pg_blocking_pids(pid))")
    with database.write() as holder:
        holder.get(JobRow, first, with_for_update=True)
        deletion = meanwhile(api.delete, f"gauges/{gauge}")
        with storing(api, queue_import(api, gauge)) as session:
            holder.commit()
            pid = session.scalar(text("SELECT pg_backend_pid()"))
            until(lambda: session.scalar(blocked, {"pid": pid}))
    assert deletion.result().status_code == 204


def test_a_gauge_is_kept_for_a_refit_that_is_being_started(api, database, meanwhile):
    gauge = api.load(FILE)
    with database.write() as session:
        counts = dict.fromkeys(["last_version", "record_version", "seen_version"], 0)
        timing = {"time_zone": "UTC", "on_new_data": False, "paused": False}
        template = {"model": {"gauge_id": gauge}}
        schedule = add(session, ScheduleRow(gauge_id=gauge, template=template, **timing, **counts))
    with database.write() as session:
        get_schedule(session, schedule.id, lock=True)
        deletion = meanwhile(api.delete, f"gauges/{gauge}")
        refit = refit_now(session, schedule_id=schedule.id).id
    assert refit in problem(deletion.result(), 409)["detail"]
    assert api.delete(f"refits/{refit}").status_code == 204


def test_a_repeat_that_is_being_stored_takes_over_from_a_deleted_import(api, meanwhile):
    gauge = api.gauge()
    first, second = api.upload(gauge, FILE)["id"], queue_import(api, gauge)
    with storing(api, second):
        deletion = meanwhile(api.delete, f"jobs/{first}")
    assert deletion.result().status_code == 204
    assert api.read(f"gauges/{gauge}")["record"]["job_id"] == second


@pytest.mark.parametrize("order", [1, -1])
def test_an_import_and_its_repeat_are_deleted_at_once(api, database, meanwhile, order):
    gauge = api.gauge()
    one, other = [api.upload(gauge, FILE)["id"] for _ in range(2)][::order]
    with deleting(database, one):
        again, deletion = (meanwhile(api.delete, f"jobs/{job}") for job in (one, other))
    problem(again.result(), 404)
    assert deletion.result().status_code == 204
    assert api.read(f"gauges/{gauge}")["record"] is None


def test_cancelling_comes_too_late_for_an_import_that_is_storing(api, meanwhile):
    gauge = api.gauge()
    with storing(api, job := queue_import(api, gauge)):
        cancelling = meanwhile(api.post, f"jobs/{job}/cancel")
    assert cancelling.result().json()["status"] == "succeeded"
    assert depths(api, gauge) == [0, 5, 0]


@pytest.mark.parametrize("deleted", [False, True])
def test_a_station_is_merged_into_a_gauge_that_is_changing(api, database, meanwhile, deleted):
    name = f"Changing {deleted}"
    gauge = api.load(series_of([0, 1], 1440), name=name)
    file, options = STATIONS.replace(b"A,", f"{name},".encode()), {"stations": name}
    api.post("gauge-imports/from-file", content=file, params=options | {"name_taken": "merge"})
    with database.write() as session:
        if deleted:
            gauges.delete_gauge(session, gauges.get_gauge(session, gauge), ["imports"])
        else:
            gauges.get_gauge(session, gauge, lock=True).last_version = 7
        session.flush()
        work = meanwhile(api.run_queued)
    work.result()
    (listed,) = api.read("gauges", name=name)["items"]
    assert (listed["record"]["version"], listed["record"]["steps"]) == (
        (1, 2) if deleted else (8, 4)
    )


def test_a_result_that_is_being_built_on_is_kept(api, database, meanwhile):
    model, simulations = api.compute("models", preset="hong-kong")["id"], RESOURCES["simulations"]
    with database.write() as session:
        request = simulations.request_type(model_id=model, years=1)
        simulation = submit(session, resource=simulations, request=request).id
        deletion = meanwhile(api.delete, f"models/{model}")
    assert simulation in problem(deletion.result(), 409)["detail"]
    assert api.delete(f"simulations/{simulation}").status_code == 204


def test_a_result_that_is_being_deleted_cannot_be_built_on(api, database, meanwhile):
    model, simulations = api.compute("models", preset="hong-kong")["id"], RESOURCES["simulations"]

    def build():
        with database.write() as session:
            request = simulations.request_type(model_id=model, years=1)
            submit(session, resource=simulations, request=request)

    with deleting(database, model):
        building = meanwhile(build)
    assert "There is no model" in str(building.exception())


@pytest.mark.parametrize("how", ["delete", "cancel"])
def test_a_step_that_is_being_added_ends_with_its_job(api, database, meanwhile, how):
    with database.write() as session:
        job = add_step(session)
        token = lifecycle.claim(session, step := add_step(session, job), "test")
    with Run(api.app.state.runtime, step, token).write() as session:
        call = (api.delete, f"jobs/{job}") if how == "delete" else (api.post, f"jobs/{job}/cancel")
        ending = meanwhile(*call)
        inner = add_step(session, step)
    assert ending.result().is_success
    assert api.get(f"jobs/{inner}").json()["status"] == (404 if how == "delete" else "cancelled")


def test_a_version_that_is_deleted_while_it_is_read_is_refused(api, database):
    gauge = api.gauge()
    job = api.upload(gauge, FILE)["id"]
    with database.read() as session:
        record = gauges.get_record(session, gauge)
        assert api.delete(f"jobs/{job}").status_code == 204
        with pytest.raises(Conflict, match="deleted while it was being read"):
            load_series(session, record)


def test_a_deadlock_is_a_conflict_and_not_an_outage(api, database, meanwhile):
    gauge = api.gauge()
    job = api.upload(gauge, FILE)["id"]
    with database.write() as session:
        session.execute(text("SET LOCAL deadlock_timeout = '1min'"))
        gauges.get_gauge(session, gauge, lock=True)
        deletion = meanwhile(api.delete, f"jobs/{job}")
        session.get(JobRow, job, with_for_update=True)  # This is against the order of the locks.
    assert "same moment" in problem(deletion.result(), 409)["detail"]
    assert depths(api, gauge) == [0, 5, 0]


@pytest.fixture
def versions(api, database):
    """A schedule that is to keep one of its three versions, and the ids of each with its steps."""
    gauge = api.load(FILE)
    with database.write() as session:
        fixed = {"template": {}, "time_zone": "UTC", "on_new_data": False, "paused": True}
        seen = {"last_version": 3, "record_version": 1, "seen_version": 1}
        schedule = add(session, ScheduleRow(gauge_id=gauge, keep_versions=1, **fixed, **seen)).id
        families = []
        for version in (1, 2, 3):
            parent = add_step(session)
            families.append([parent, add_step(session, parent), add_step(session, parent)])
            add(session, ScheduleVersionRow(schedule_id=schedule, version=version, job_id=parent))
            for job_id in families[-1]:
                get_job(session, job_id).status = "succeeded"
    return schedule, families


def test_a_schedule_is_deleted_while_a_refit_drops_its_versions(
    api, database, meanwhile, versions, monkeypatch
):
    schedule, deletions = versions[0], []

    def delete_and_pause(session, job_id):
        delete_job(session, job_id)
        if not deletions:
            deletions.append(meanwhile(api.delete, f"schedules/{schedule}"))

    monkeypatch.setattr(schedules, "delete_job", delete_and_pause)
    with database.write() as session:
        schedules.drop_old_versions(session, schedule)
    assert deletions[0].result().status_code == 204


def test_a_version_stays_while_a_request_builds_on_two_of_its_steps(database, meanwhile, versions):
    schedule, (oldest, (_, first, second), _) = versions

    def drop():
        with database.write() as session:
            schedules.drop_old_versions(session, schedule)

    with database.write() as session:
        MODELS.hold(session, second, "refer")
        dropping = meanwhile(drop)
        MODELS.hold(session, first, "refer")
    dropping.result()
    with database.read() as session:
        assert [job_status(session, job) for job in (first, oldest[0])] == ["succeeded", None]
