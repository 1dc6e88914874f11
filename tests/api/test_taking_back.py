"""Deleting an import or an edit when later work changed nothing, or when it gave the offset."""

from contextlib import closing, nullcontext

import pytest
from alembic import command
from alembic.config import Config
from numpy import nan
from sqlalchemy import MetaData, delete, select

from hyeto.core.settings import Settings
from hyeto.features.models import MODELS
from hyeto.features.models.schemas import ModelRequest
from hyeto.jobs.runtime import Runtime
from hyeto.jobs.submission import submit
from hyeto.storage.tables import JobRow, RecordRow
from tests.support.client import codes, problem
from tests.support.data import early_showers, series_of
from tests.support.in_process import local_api
from tests.support.stack import throwaway_database


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def api(request, tmp_path_factory):
    with (
        throwaway_database() if request.param == "postgres" else nullcontext() as url,
        local_api(data_dir=tmp_path_factory.mktemp("taking-back"), database_url=url) as api,
    ):
        yield api


class Gauge:
    def __init__(self, api, gauge_id=None):
        self.api, self.id = api, gauge_id or api.gauge()
        self.path = f"gauges/{self.id}"

    def add(self, depths, step=60, **options):
        work = self.api.upload(self.id, series_of(depths, step), **options)
        assert work["status"] == "succeeded", work["error"]
        return work["id"]

    def edit(self, action, first, stop, **request):
        period = {"start": f"2001-01-01T0{first}:00", "end": f"2001-01-01T0{stop}:00"}
        request |= {"gauge_id": self.id, "action": action}
        return self.api.compute("record-edits", **period, **request)["id"]

    def delete(self, job):
        answer = self.api.delete(f"jobs/{job}")
        assert answer.status_code == 204, answer.text

    def refusal(self, job):
        return problem(self.api.delete(f"jobs/{job}"), 409)["detail"]

    def __getitem__(self, name):
        return self.api.read(self.path)[name]

    def depths(self):
        return self.api.read(f"{self.path}/series")["depth_mm"]


@pytest.fixture
def gauge(api):
    return Gauge(api)


@pytest.mark.parametrize("mode", ["merge", "replace"])
def test_a_repeat_takes_over_a_version_even_if_work_rests_on_it(api, gauge, mode):
    first, second = gauge.add([0, 1, nan, 0]), gauge.add([0, 1, nan, 0], mode=mode)
    api.compute("quality-reports", gauge_id=gauge.id)
    gauge.delete(first)
    result = api.read(f"{gauge.path}/imports/{second}")["result"]
    assert result["record"] == gauge["record"]
    assert (gauge["record"]["version"], gauge["record"]["job_id"]) == (1, second)
    assert result["added_steps"] == 3
    assert "no version" not in str(result["notes"])
    assert "quality-reports" in gauge.refusal(second)


def test_a_repeat_takes_over_though_an_earlier_file_fills_its_gap(gauge):
    gauge.add([0, 0, 3])
    first, _ = gauge.add([0, 1, nan, 0]), gauge.add([0, 1, nan, 0])
    gauge.delete(first)
    assert gauge.depths() == [0, 1, 3, 0]


def test_a_part_of_a_deleted_file_stays_unless_a_result_rests_on_the_whole(api, gauge):
    whole, _ = gauge.add([0, 1, 2, 0]), gauge.add([0, 1])
    report = api.compute("quality-reports", gauge_id=gauge.id)["id"]
    assert report in gauge.refusal(whole)
    gauge.delete(report)
    gauge.delete(whole)
    assert gauge.depths() == [0, 1]


@pytest.mark.parametrize("later", [([0, nan, 2], 60), ([0, 0, 1, 0], 30)])
def test_a_file_that_cannot_be_told_from_the_record_is_deleted_first(gauge, later):
    whole, part = gauge.add([0, 1, 2, 0]), gauge.add(*later)
    assert part in gauge.refusal(whole)
    assert gauge.depths() == [0, 1, 2, 0]


def test_an_equal_exclusion_stays_with_its_own_reason(api, gauge):
    gauge.add([0, 1, 2, 0])
    first, second = (gauge.edit("exclude", 1, 2, reason=reason) for reason in ("Snow", "Leaves"))
    gauge.delete(first)
    assert gauge.depths() == [0, None, 2, 0]
    assert [each["reason"] for each in gauge["record"]["exclusions"]] == ["Leaves"]
    edit = api.read(f"record-edits/{second}")
    assert (edit["result"]["changed_mm"], codes(edit)) == (1, set())


def test_work_that_still_changes_nothing_moves_to_the_version_before(api, gauge):
    rain, exclusion = gauge.add([0, 1, nan, 0]), gauge.edit("exclude", 1, 2)
    restore, _ = gauge.edit("restore", 2, 3), gauge.add([0, 1, nan, 0], dry_run=True)
    gauge.delete(exclusion)
    assert api.read(f"record-edits/{restore}")["result"]["record"] == gauge["record"]
    assert restore in gauge.refusal(rain)
    gauge.delete(restore)
    gauge.delete(rain)
    assert gauge["record"] is None


def test_an_offset_goes_with_the_last_import_that_has_it(gauge):
    gauge.add([0, 1])
    first, second = (gauge.add([0, 1], time_zone="UTC+10:00") for _ in range(2))
    gauge.delete(first)
    assert gauge["utc_offset_minutes"] == 600
    gauge.delete(second)
    assert gauge["utc_offset_minutes"] is None


def test_an_offset_that_moved_a_file_stays_once_it_is_confirmed(api, gauge):
    gauge.add([0, 1])
    giver, moved = gauge.add([0, 1], time_zone="UTC+10:00"), gauge.add([0, 2], time_zone="UTC")
    assert moved in gauge.refusal(giver)
    assert api.patch(gauge.path, json={"utc_offset_minutes": 600}).is_success
    gauge.delete(giver)
    assert gauge["utc_offset_minutes"] == 600


def test_imports_that_stored_nothing_do_not_keep_a_derived_gauge(api):
    source = api.load(early_showers())
    made = api.compute("disaggregations", gauge_id=source, donor_gauge_id=source)
    derived = Gauge(api, made["result"]["gauge_id"])
    derived.add([0, 1], 30, dry_run=True)
    assert api.upload(derived.id, b"no rain")["status"] == "failed"
    derived.delete(made["id"])
    problem(api.get(derived.path), 404)


def test_a_job_is_deleted_though_its_finished_step_has_a_failed_step(api):
    with api.app.state.runtime.database.write() as session:
        job = step = None
        for status in ("succeeded", "succeeded", "failed"):
            request = ModelRequest(preset="hong-kong")
            step = submit(session, resource=MODELS, request=request, parent_id=step and step.id)
            step.status, job = status, job or step
    assert api.delete(f"jobs/{job.id}").status_code == 204
    assert api.read(f"jobs/{step.id}")["parent_id"] == step.parent_id


def test_a_version_whose_import_an_earlier_release_lost_goes_with_the_one_before(api, gauge):
    first, lost = gauge.add([0, 1]), gauge.add([0, 2])
    with api.app.state.runtime.database.write() as session:
        session.execute(delete(JobRow).filter_by(id=lost))
    gauge.delete(first)
    assert gauge["record"] is None


def test_a_gauge_whose_disaggregation_an_earlier_release_lost_can_be_read(api):
    source = api.load(early_showers())
    made = api.compute("disaggregations", gauge_id=source, donor_gauge_id=source)
    with api.app.state.runtime.database.write() as session:
        session.execute(delete(JobRow).filter_by(id=made["id"]))
    record = Gauge(api, made["result"]["gauge_id"])["record"]
    assert (record["derived"], record["origin"]) == (True, None)


def test_a_repeat_takes_over_though_an_earlier_release_deleted_the_version_it_names(api, gauge):
    first, edit, second = gauge.add([0, 1]), gauge.edit("exclude", 0, 1), gauge.add([0, 1])
    with api.app.state.runtime.database.write() as session:
        session.execute(delete(RecordRow).filter_by(job_id=edit))
        session.execute(delete(JobRow).filter_by(id=edit))
    gauge.delete(first)
    assert (gauge["record"]["job_id"], gauge.depths()) == (second, [0, 1])


@pytest.mark.slow
def test_the_migration_finds_the_imports_that_gave_offsets(place, tmp_path):
    with local_api(data_dir=tmp_path / "new") as api:
        given, own = Gauge(api), Gauge(api, api.gauge(utc_offset_minutes=600))
        jobs = [gauge.add([0, 1], time_zone="UTC+10:00") for gauge in (given, own)]
        old = Runtime.open(Settings(**place, broker_url=None)).database
        with closing(old), old.write() as writing, api.app.state.runtime.database.read() as reading:
            config = Config(attributes={"connection": writing.connection()})
            config.set_main_option("script_location", "hyeto_migrations:.")
            command.upgrade(config, "0001")
            (first_format := MetaData()).reflect(writing.connection())
            for name in ("gauges", "jobs", "job_gauges", "records", "chunks"):
                table = first_format.tables[name]
                rows = reading.execute(select(table)).mappings()
                writing.execute(table.insert(), [dict(row) for row in rows])
    with local_api(**place) as api:
        for job in jobs:
            assert api.delete(f"jobs/{job}").status_code == 204
        assert [api.read(gauge.path)["utc_offset_minutes"] for gauge in (given, own)] == [None, 600]
