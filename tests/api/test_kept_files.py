"""Plots, reports, exports and checks are made once, by hidden jobs, on both databases."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, nullcontext
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from sqlalchemy import delete, func, select

from hyeto.api import kept as waiting
from hyeto.core.logs import KEY_ID
from hyeto.features.design_storms import export as storm_export
from hyeto.features.gauges import pages, plots
from hyeto.features.gauges.export import RECORD_EXPORT, RecordExportQuery
from hyeto.features.gauges.plots import GAUGE_PLOT, GaugePlot
from hyeto.features.registry import RESOURCES
from hyeto.jobs import checks, keeping
from hyeto.jobs.dispatch import Dispatcher
from hyeto.jobs.execution import claim_and_run
from hyeto.storage import Database
from hyeto.storage.copying import copy_database
from hyeto.storage.schema import migrate
from hyeto.storage.tables import Base, BlobRow, JobRow
from tests.support.client import problem
from tests.support.in_process import local_api
from tests.support.pattern_files import POINT, pattern_set
from tests.support.stack import throwaway_database

RAIN = b"time,depth_mm\n2001-01-01,1\n2001-01-02,\n2001-01-03,3000\n2001-01-04,0\n"
TABLE = {"durations_minutes": [60], "return_periods_years": [10], "depth_mm": [[30]]}


class Absent(Dispatcher):
    """Stands for workers that have not come yet."""


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def shared_api(request, tmp_path_factory):
    settings = {"data_dir": tmp_path_factory.mktemp("kept"), "kept_files_mb": 0}
    with (
        throwaway_database() if request.param == "postgres" else nullcontext() as url,
        local_api(**settings, database_url=url, max_queued_jobs=1) as api,
    ):
        yield api


@pytest.fixture
def api(shared_api):
    runtime = shared_api.app.state.runtime
    yield shared_api
    shared_api.app.state.runtime = runtime
    with runtime.database.write() as session:
        for table in reversed(Base.metadata.sorted_tables):
            session.execute(delete(table))


@pytest.fixture
def gauge(api):
    return api.load(RAIN, name="Mill")


@pytest.fixture
def table(api):
    return api.compute("ddf-tables", **TABLE)["id"]


@pytest.fixture
def drawn(monkeypatch):
    """The subject of each plot of a gauge, which is also all that its file holds."""
    subjects = []

    def plot_file(views, query, subject):
        subjects.append(subject)
        return keeping.File([subject.encode()], "image/svg+xml")

    monkeypatch.setattr(plots, "plot_file", plot_file)
    return subjects


def hidden(api):
    with api.app.state.runtime.database.read() as session:
        return session.scalars(select(JobRow).where(JobRow.source_id.is_not(None))).all()


def without_workers(api):
    api.app.state.runtime = replace(api.app.state.runtime, dispatcher=Absent())
    return api.app.state.runtime


def order(runtime, gauge, **query):
    return keeping.fetch(runtime, GAUGE_PLOT, gauge, GaugePlot(**query), retry=True)


def test_a_file_is_made_once_for_each_name_and_version(api, gauge, drawn):
    path = f"gauges/{gauge}/plot"
    first, second = api.get(path), api.get(path)
    assert (second.text, second.headers["content-length"]) == ("Mill", "4")
    known = {"If-None-Match": first.headers["etag"]}
    assert api.get(path, headers=known).status_code == 304
    api.patch(f"gauges/{gauge}", json={"name": "Weir"})
    assert api.get(path, headers=known).text == "Weir"
    api.upload(gauge, RAIN.replace(b"2001", b"2002"))
    api.get(path)
    assert drawn == ["Mill", "Weir", "Weir"]


def test_a_name_that_changes_while_a_file_waits_is_not_kept_under_the_old_one(api, gauge, drawn):
    runtime = api.app.state.runtime
    order(without_workers(api), gauge)
    api.patch(f"gauges/{gauge}", json={"name": "Weir"})
    api.run_queued()
    api.patch(f"gauges/{gauge}", json={"name": "Mill"})
    api.app.state.runtime = runtime
    assert api.get(f"gauges/{gauge}/plot").text == "Mill"


@pytest.mark.slow
def test_a_sheet_follows_its_gauges_name_and_a_comparison_its_other_table(api, gauge, table):
    events = api.compute("event-sets", gauge_ids=[gauge], method="rain_run")["id"]
    assert "Mill" in api.get(f"event-sets/{events}/export").text
    api.patch(f"gauges/{gauge}", json={"name": "Weir"})
    assert "Weir" in api.get(f"event-sets/{events}/export").text

    other = api.start("ddf-tables", **TABLE)["id"]
    path = f"ddf-tables/{table}/comparison/export?compare_with={other}"
    problem(api.get(path), 409)
    api.run_queued()
    assert api.get(path).status_code == 200
    api.delete(f"ddf-tables/{other}")
    problem(api.get(path), 422)


def test_a_refusal_is_kept_and_a_failure_is_not(api, gauge, table, drawn, monkeypatch):
    refused = [problem(api.get(f"ddf-tables/{table}/export?sheet=none"), 422) for _ in range(2)]
    assert refused[0] == refused[1] and refused[0]["errors"][0]["field"] == "sheet"
    (first,) = hidden(api)
    api.get(f"ddf-tables/{table}/export?sheet=none")
    assert [row.finished_at for row in hidden(api)] == [first.finished_at]

    with monkeypatch.context() as broken:
        broken.setattr(plots, "plot_file", None)
        assert "TypeError" in problem(api.get(f"gauges/{gauge}/plot"), 500)["detail"]
    assert api.get(f"gauges/{gauge}/plot").text == "Mill"


def test_callers_never_see_a_hidden_job(api, gauge, table, drawn):
    def seen():
        metrics = api.get("http://localhost/metrics").text.splitlines()
        of_jobs = [line for line in metrics if line.startswith(("hyeto_jobs", "hyeto_oldest"))]
        lists = [api.read("jobs", **query) for query in ({}, {"gauge_id": gauge})]
        return of_jobs, lists, api.get("http://localhost/jobs").text

    before = seen()
    api.get(f"gauges/{gauge}/plot")
    order(without_workers(api), gauge, width=400)
    assert {row.status for row in hidden(api)} == {"succeeded", "queued"}
    assert seen() == before
    for row in hidden(api):
        path = f"jobs/{row.id}"
        for answer in (api.get(path), api.post(f"{path}/cancel"), api.delete(path)):
            problem(answer, 404)
    api.start("ddf-tables", **TABLE)  # The one place in the queue is still free.


def test_files_go_with_their_result_their_version_and_their_gauge(api, gauge, table, drawn):
    api.get(f"ddf-tables/{table}/export")
    api.get(f"gauges/{gauge}/plot")
    later = api.upload(gauge, RAIN.replace(b"2001", b"2002"))["id"]
    api.get(f"gauges/{gauge}/plot")
    for path, left in ((f"ddf-tables/{table}", 2), (f"jobs/{later}", 1), (f"gauges/{gauge}", 0)):
        assert api.delete(path).status_code == 204
        assert len(hidden(api)) == left
    problem(api.get(f"ddf-tables/{table}/export"), 404)


def test_the_least_recently_used_are_evicted_and_made_again(api, gauge, drawn, monkeypatch):
    made = keeping.File([bytes(400_000)], "image/png")
    monkeypatch.setattr(plots, "plot_file", lambda *_: made)
    monkeypatch.setattr(keeping, "_MARK_EVERY", timedelta(0))
    for width in (400, 500, 600, 400):
        api.get(f"gauges/{gauge}/plot?width={width}")
    runtime = api.app.state.runtime
    keeping.evict(runtime)
    assert len(hidden(api)) == 3, "a file that may be on its way to a caller is spared"
    one_mb = replace(runtime, settings=runtime.settings.model_copy(update={"kept_files_mb": 1}))
    keeping.evict(one_mb, timedelta(0))
    assert {row.request["query"]["width"] for row in hidden(api)} == {400, 600}
    assert len(api.get(f"gauges/{gauge}/plot?width=500").content) == 400_000


def test_a_file_whose_source_went_at_the_same_moment_is_swept_away(api, table):
    api.get(f"ddf-tables/{table}/export")
    with api.app.state.runtime.database.write() as session:
        session.execute(delete(JobRow).filter_by(id=table))
    keeping.evict(api.app.state.runtime)
    assert hidden(api) == []


def test_a_copy_leaves_kept_files_out(api, table, tmp_path):
    api.get(f"ddf-tables/{table}/export")
    with closing(Database(f"sqlite:///{tmp_path}/copy.sqlite")) as target:
        migrate(target)
        counts = copy_database(api.app.state.runtime.database, target)
    assert (counts["jobs"], counts["blobs"]) == (1, 0)


@pytest.mark.parametrize("size", [0, 2**20, 5 * 2**19])
def test_a_file_of_several_pieces_comes_back_whole(api, gauge, monkeypatch, size):
    content = np.random.default_rng(1).bytes(size)
    made = keeping.File([content[:10], content[10:]], "image/png")
    monkeypatch.setattr(plots, "plot_file", lambda *_: made)
    answer = api.get(f"gauges/{gauge}/plot")
    assert (answer.content, answer.headers["content-length"]) == (content, str(size))
    with api.app.state.runtime.database.read() as session:
        assert session.scalar(select(func.max(func.length(BlobRow.data)))) <= 2**20


def test_requests_that_come_at_once_share_one_job(api, gauge, drawn):
    with ThreadPoolExecutor(6) as pool:
        answers = list(pool.map(api.get, [f"gauges/{gauge}/plot"] * 6))
    assert ([answer.text for answer in answers], drawn) == (["Mill"] * 6, ["Mill"])


def test_with_no_worker_a_file_is_503_and_a_gauge_still_has_its_page(
    api, gauge, drawn, monkeypatch
):
    monkeypatch.setattr(waiting, "PATIENCE_SECONDS", 0.02)
    monkeypatch.setattr(pages, "FLAGS_PATIENCE_SECONDS", 0.02)
    without_workers(api)
    answer, page = api.get(f"gauges/{gauge}/plot"), f"http://localhost/gauges/{gauge}"
    assert "workers" in problem(answer, 503)["detail"] and answer.headers["retry-after"]
    assert "No worker has checked" in api.get(page).text
    api.run_queued()
    assert api.get(f"gauges/{gauge}/plot").text == "Mill"
    assert "Impossible value" in api.get(page).text


def test_each_key_has_only_so_many_files_queued(api, gauge, monkeypatch):
    monkeypatch.setattr(keeping, "MAX_WAITING", 2)
    runtime = without_workers(api)
    for key, widths in (("a", (400, 401, 402)), ("b", (403,))):
        mark = KEY_ID.set(key)
        for width in widths:
            order(runtime, gauge, width=width)
        KEY_ID.reset(mark)
    assert sorted(row.key_id for row in hidden(api)) == ["a", "a", "b"]


@pytest.mark.slow
def test_a_large_zip_goes_on_the_long_queue(api, monkeypatch):
    monkeypatch.setattr(storm_export, "_LONG_RESULT_BYTES", 10)
    model = api.compute("models", preset="hong-kong")["id"]
    request = {"model_id": model, "depth_mm": 80, "duration_minutes": 120, "count": 2, "seed": 1}
    path = f"design-storms/{api.compute('design-storms', **request)['id']}/export"
    assert len(zipfile.ZipFile(io.BytesIO(api.get(path).content)).namelist()) == 3
    api.get(path, params={"member": 0})
    queues = {row.request["query"].get("member"): row.queue for row in hidden(api)}
    assert queues == {None: "long", 0: "short"}


def test_a_record_is_checked_once_for_its_plots_and_its_page(api, gauge, monkeypatch):
    calls, check = [], checks.check_record
    monkeypatch.setattr(checks, "check_record", lambda series: calls.append(1) or check(series))
    monkeypatch.setattr(plots, "draw_record", lambda *_: None)
    monkeypatch.setattr("hyeto.web.figures.files.render", lambda draw, *_: draw(1) or b"drawn")
    for width in (400, 500):
        assert api.get(f"gauges/{gauge}/plot?width={width}").text == "drawn"
    assert "Impossible value" in api.get(f"http://localhost/gauges/{gauge}").text
    assert calls == [1]


@pytest.mark.parametrize("collection", ["ddf-tables", "pattern-sets"])
def test_a_hidden_job_reads_an_upload_and_a_refused_one_leaves_nothing(api, collection):
    problem(api.post(f"{collection}/from-file", content=b"no numbers"), 422)
    assert [row.status for row in hidden(api)] == ["failed"]
    assert api.read("jobs")["items"] == []
    with api.app.state.runtime.database.read() as session:
        assert session.scalars(select(BlobRow)).all() == []


def test_what_was_read_from_an_upload_is_kept_only_for_a_moment(api):
    pattern_set(api, POINT)
    runtime = api.app.state.runtime
    assert len(hidden(api)) == 1
    roomy = replace(runtime, settings=runtime.settings.model_copy(update={"kept_files_mb": 9}))
    keeping.evict(roomy, timedelta(0))
    assert hidden(api) == []


def test_a_record_whose_job_an_earlier_release_deleted_keeps_its_files(api, gauge, drawn):
    runtime = without_workers(api)
    with runtime.database.write() as session:
        session.execute(delete(JobRow))
    order(runtime, gauge)
    keeping.evict(runtime)
    api.run_queued()
    keeping.evict(runtime)
    assert [row.status for row in hidden(api)] == ["succeeded"]
    api.delete(f"gauges/{gauge}")
    keeping.evict(runtime)
    assert hidden(api) == []


def test_a_refusal_of_a_later_version_is_not_kept_for_an_earlier_one(api):
    gauge = api.load(RAIN.replace(b"02,\n", b"02,2\n"))
    runtime, query = api.app.state.runtime, RecordExportQuery(format="dss", last_year=2001)
    later = api.post(
        f"gauges/{gauge}/imports?mode=replace", content=RAIN.replace(b"2001", b"2002")
    ).json()["id"]
    keeping.fetch(without_workers(api), RECORD_EXPORT, gauge, query, retry=True)
    claim_and_run(RESOURCES, runtime, later, "test")
    api.run_queued()
    assert api.delete(f"jobs/{later}").status_code == 204
    api.app.state.runtime = runtime
    assert api.get(f"gauges/{gauge}/export?format=dss&last_year=2001").status_code == 200
