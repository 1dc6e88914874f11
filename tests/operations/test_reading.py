"""Reading again is cheap, and never stale."""

import asyncio
import gzip
import json
import threading
from contextlib import contextmanager

import numpy as np
import psycopg
import pytest
from fastapi.routing import APIRoute
from sqlalchemy import event, update

from hyeto.api import auth, reading
from hyeto.api.documents import SMALL_BYTES, Document, Draft, KeptDocuments, in_batches
from hyeto.core.fields import SeriesPage
from hyeto.hydrology.series import Series
from hyeto.storage import sizes
from hyeto.storage.tables import JobRow
from tests.support.client import problem
from tests.support.data import stormy_record
from tests.support.in_process import local_api
from tests.support.stack import throwaway_database

PLAIN = {"Accept-Encoding": "identity"}


@pytest.fixture(scope="module", params=["sqlite", "postgres"])
def place(request, tmp_path_factory):
    if request.param == "sqlite":
        yield {"data_dir": tmp_path_factory.mktemp("reading")}
        return
    with throwaway_database() as url:
        yield {"database_url": url}


@pytest.fixture(scope="module")
def api(place):
    with local_api(**place) as api:
        yield api


@pytest.fixture(scope="module")
def gauge(api):
    depth_mm = np.tile([0, 0.5, 12.25, np.nan, *[0] * 16], 5000)
    return api.load(Series(0, 60, depth_mm))


def new_model(api):
    return api.compute("models", preset="hong-kong")["id"]


def change(api, job_id, **values):
    """Change a row behind the API's back, as a worker or another API process does."""
    with api.app.state.runtime.database.write() as session:
        session.execute(update(JobRow).filter_by(id=job_id).values(**values))


@contextmanager
def queries(api):
    sent, engine = [], api.app.state.runtime.database.engine

    def note(connection, cursor, statement, *_):
        if statement.startswith("SELECT") and "api_keys" not in statement:
            sent.append(statement)

    event.listen(engine, "before_cursor_execute", note)
    yield sent
    event.remove(engine, "before_cursor_execute", note)


@contextmanager
def loaded_jobs():
    """The id of each job that is loaded, with the thread that loads it."""
    loaded = {}

    def note(row, _):
        loaded[row.id] = threading.current_thread().name

    event.listen(JobRow, "load", note)
    yield loaded
    event.remove(JobRow, "load", note)


def test_a_second_reading_takes_one_small_query_and_a_known_tag_gives_304(api, gauge):
    model = new_model(api)
    for path in (f"models/{model}", f"jobs/{model}", "models", "jobs", f"gauges/{gauge}"):
        first = api.get(path)
        with queries(api) as sent:
            assert api.get(path).content == first.content
        assert len(sent) == 1 and "result" not in sent[0]
        same = api.get(path, headers={"If-None-Match": f'"other", {first.headers["etag"]}'})
        assert (same.status_code, same.content) == (304, b"")
        assert (same.headers["etag"], same.headers["vary"]) == (
            first.headers["etag"],
            "Accept-Encoding",
        )
        assert api.get(path, headers={"If-None-Match": '"other"'}).status_code == 200


def test_what_another_process_changes_or_deletes_shows_at_once(api, place):
    model, gauge = new_model(api), api.gauge("Before")
    tag = api.get(f"models/{model}").headers["etag"]
    assert api.read_all("models")[-1]["parent_id"] is None
    change(api, model, parent_id="a" * 32)
    changed = api.get(f"models/{model}", headers={"If-None-Match": tag})
    assert changed.json()["parent_id"] == api.read_all("models")[-1]["parent_id"] == "a" * 32
    change(api, model, parent_id=None)
    with local_api(**place) as other:
        assert other.get(f"models/{model}").headers["etag"] == tag
        assert api.read(f"gauges/{gauge}")["name"] == "Before"
        other.patch(f"gauges/{gauge}", json={"name": "After"})
        assert api.read(f"gauges/{gauge}")["name"] == "After"
        other.upload(gauge, Series(0, 60, np.arange(48.0) % 3))
        assert api.read(f"gauges/{gauge}")["record"]["steps"] == 48
        assert other.delete(f"models/{model}").status_code == 204
    problem(api.get(f"models/{model}", headers={"If-None-Match": tag}), 404)
    assert model not in [job["id"] for job in api.read_all("models")]


def test_a_job_that_only_makes_a_file_is_never_shown(api):
    model = new_model(api)
    change(api, model, source_id="b" * 32)
    for path in (f"models/{model}", f"jobs/{model}"):
        for answer in (api.get(path), api.post(f"{path}/cancel"), api.delete(path)):
            problem(answer, 404)
    assert model not in [job["id"] for job in api.read_all("jobs") + api.read_all("models")]


@pytest.mark.parametrize(
    ("accepted", "coding"),
    [("gzip", "gzip"), ("br, *;q=0.1", "gzip"), ("gzip;q=0, *", None), ("identity", None)],
)
def test_answers_are_compressed_only_for_those_who_accept_it(api, gauge, accepted, coding):
    series = f"gauges/{gauge}/series"
    for path in (series, f"{series}?limit=100000", "http://localhost/static/hyeto.css"):
        with api.stream("GET", path, headers={"Accept-Encoding": accepted}) as answer:
            sent = b"".join(answer.iter_raw())
        assert answer.headers.get("content-encoding") == coding
        assert answer.headers["vary"] == "Accept-Encoding"
        assert (gzip.decompress(sent) if coding else sent) == api.get(path, headers=PLAIN).content


def test_a_workbook_is_not_compressed_again(api, gauge):
    events = api.compute("event-sets", gauge_ids=[gauge])["id"]
    answer = api.get(f"event-sets/{events}/export?format=xlsx")
    assert answer.content.startswith(b"PK") and "content-encoding" not in answer.headers


def test_a_long_series_is_whole_and_its_gaps_are_null(api, gauge):
    answer = api.get(f"gauges/{gauge}/series?limit=1000000", headers=PLAIN)
    assert int(answer.headers["content-length"]) == len(answer.content) > SMALL_BYTES
    assert answer.json()["depth_mm"] == [0, 0.5, 12.25, None, *[0] * 16] * 5000
    assert api.read(f"gauges/{gauge}/series", cursor=10**6)["depth_mm"] == []


def test_a_bulky_job_is_loaded_only_in_the_one_thread_for_bulky_work(api, monkeypatch):
    model = new_model(api)
    monkeypatch.setattr(reading, "SMALL_BYTES", 500)
    for path in (f"models/{model}?again", "models?order=newest&limit=1"):
        with loaded_jobs() as loaded:
            assert model in api.get(path).text
        assert loaded == {model: "bulky-documents_0"}


def test_a_summary_leaves_out_the_request_and_the_result(api, gauge):
    new_model(api)
    for path in ("models", f"gauges/{gauge}/imports"):
        full = api.read_all(path)
        with queries(api) as sent:
            summary = api.read_all(path, view="summary")
        assert all(job.pop("request") and job.pop("result") for job in full)
        assert summary == full != []
        assert not any("jobs.result" in statement for statement in sent)


@pytest.mark.slow
def test_a_schedules_versions_have_a_summary_and_a_bound(api, monkeypatch):
    model = api.compute("models", gauge_id=api.load(stormy_record()), seed=1)["id"]
    schedule = api.post("schedules", json={"model_id": model, "on_new_data": True}).json()["id"]
    path = f"schedules/{schedule}/versions"
    api.post(f"jobs/{api.read(path)['items'][0]['id']}/cancel")
    api.post(f"jobs/{api.start(path)['id']}/cancel")
    monkeypatch.setattr(sizes, "MAX_PAGE_BYTES", 1)
    assert api.read(path)["next"] == "2"
    summary = api.read_all(path, view="summary")
    assert [(job["version"], "request" in job) for job in summary] == [(1, False), (2, False)]


def test_a_page_ends_at_its_bytes_without_loading_more(api, monkeypatch):
    ids = [new_model(api) for _ in range(7)][::-1]
    size = len(api.get(f"models/{ids[0]}").content)
    monkeypatch.setattr(sizes, "MAX_PAGE_BYTES", 5.9 * size)
    with loaded_jobs() as loaded:
        page = api.read("models", order="newest")
    assert [job["id"] for job in page["items"]] == sorted(loaded, reverse=True) == ids[:5]
    assert page["next"] == ids[5]


def test_every_list_is_whole_even_if_no_item_fits_in_a_page(api, gauge, monkeypatch):
    small = api.load(Series(0, 60, np.tile([*[0] * 47, 40.0], 3)))
    api.upload(small, Series(60 * 144, 60, np.tile([*[0] * 47, 40.0], 3)))
    events = api.compute("event-sets", gauge_ids=[small], min_depth_mm=1, keep_flagged=True)["id"]
    paths = ["jobs", "gauges", f"gauges/{small}/records", f"gauges/{small}/imports"]
    whole = {path: api.read(path)["items"] for path in [*paths, f"event-sets/{events}/events"]}
    monkeypatch.setattr(sizes, "MAX_PAGE_BYTES", 1)
    for path, items in whole.items():
        assert len(api.read(path, limit=99)["items"]) == 1 < len(items)
        assert api.read_all(path, limit=99) == items


def test_gauges_are_listed_without_a_query_for_each(api, gauge):
    for _ in range(20):
        api.gauge()
    with queries(api) as sent:
        gauges = api.read("gauges")["items"]
    assert len(sent) < 8 < 20 < len(gauges)
    assert api.read(f"gauges/{gauge}") in gauges


def test_a_request_is_matched_only_against_its_own_collection(api, monkeypatch):
    tried, matches = set(), APIRoute.matches
    monkeypatch.setattr(APIRoute, "matches", lambda *a: tried.add(a[0].name) or matches(*a))
    api.read("jobs")
    assert tried == {"list_jobs"}


def test_reading_goes_on_after_postgres_has_closed_its_connections():
    with throwaway_database() as url, local_api(database_url=url) as api:
        assert api.read("jobs")["items"] == []
        with psycopg.connect(url) as admin:
            admin.execute(
                "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity "
                "WHERE datname = current_database() AND pid <> pg_backend_pid()"
            )
        assert api.read("jobs")["items"] == []


def test_a_list_written_in_batches_is_the_same_json():
    page = SeriesPage(start="0001", step_minutes=5, depth_mm=[], next=None)
    depth_mm = np.arange(40_000) / 7
    written = b"".join(Draft.with_list(page, "depth_mm", in_batches(depth_mm)).pieces)
    assert json.loads(written) == page.model_dump() | {"depth_mm": depth_mm.tolist()}


@pytest.mark.parametrize("size", [100, SMALL_BYTES + 1])
def test_the_document_that_was_read_longest_ago_makes_room(size):
    kept = KeptDocuments(memory_bytes=2500, disk_bytes=2 * SMALL_BYTES + 2)
    for url in "abac":
        if not kept.get(url, 1):
            kept.put(url, 1, Document(Draft([b"0" * size])))
    assert [bool(kept.get(url, 1)) for url in "abc"] == [True, False, True]
    assert kept.get("a", 2) is None


def test_requests_that_come_together_share_one_reading_of_the_keys(monkeypatch):
    readings = []
    monkeypatch.setattr(auth, "CACHE_SECONDS", 3600)
    monkeypatch.setattr(auth, "read_callers", lambda *_: readings.append(1) or {"digest": None})
    cache = auth.CallerCache(None)

    async def together():
        return await asyncio.gather(*(cache.current(None) for _ in range(50)))

    assert asyncio.run(together()) == [{"digest": None}] * 50
    assert len(readings) == 1
