"""A full disk is named as such, loses nothing, and can be emptied."""

import errno
import sqlite3
import tempfile
from contextlib import closing, suppress
from dataclasses import replace

import pytest

from hyeto.core.errors import Refusal
from hyeto.core.settings import file_in, sqlite_url
from hyeto.features.models.job import MODELS
from hyeto.jobs.execution import claim_and_run
from hyeto.storage.blobs import write_blob
from hyeto.storage.copying import copy_between
from hyeto.storage.sqlite import prepare_for_service
from hyeto.storage.upkeep import tidy
from tests.support.client import problem, until
from tests.support.disks import MB, mounted_disk, reported_disk, used_bytes
from tests.support.in_process import local_api

pytestmark = pytest.mark.slow

SIZE_MB = 64


@pytest.fixture(params=[reported_disk, mounted_disk])
def disk(request, tmp_path):
    with request.param(tmp_path, SIZE_MB) as folder:
        yield folder


def bulky_result(api, size_mb):
    work = api.compute("models", preset="hong-kong")
    for number in range(size_mb):
        with api.app.state.runtime.database.write() as session:
            write_blob(session, work["id"], "bulk", bytes(MB), number)
    return f"models/{work['id']}"


def run_with(api, work, compute):
    resources = {"models": replace(MODELS, compute=compute)}
    claim_and_run(resources, api.app.state.runtime, work["id"], "test")
    return api.read(f"jobs/{work['id']}")


def shrinks_below(api, size_mb):
    database = api.app.state.runtime.database
    return until(lambda: tidy(database) or database.file.stat().st_size < size_mb * MB, 20)


def test_an_upload_that_does_not_fit_is_refused_and_leaves_its_room(disk):
    with local_api(data_dir=disk) as api:
        path = f"gauges/{api.gauge()}/imports"
        assert "disk is full" in problem(api.post(path, content=bytes(70 * MB)), 507)["detail"]
        assert api.read(path)["items"] == []
        assert api.post(path, content=bytes(20 * MB)).status_code == 202


def test_a_job_that_fills_the_disk_fails_at_once_and_says_so(disk):
    def fill(run, _):
        for number in range(SIZE_MB):
            with run.write() as session, session.begin_nested():
                write_blob(session, run.job_id, "bulk", bytes(MB), number)

    with local_api(data_dir=disk) as api:
        done = run_with(api, api.start("models", preset="hong-kong"), fill)
        assert (done["status"], done["attempts"], done["error"]["status"]) == ("failed", 1, 507)
        assert shrinks_below(api, 10)


def test_deleting_frees_room_when_another_program_has_filled_the_disk(disk):
    with local_api(data_dir=disk) as api:
        prepare_for_service(file_in(disk))
        first, second = bulky_result(api, 20), bulky_result(api, 10)
        queued, gauge = api.start("models", preset="hong-kong"), api.gauge()
    with suppress(OSError), (disk / "other").open("wb", buffering=0) as other:
        for _ in range(SIZE_MB):
            other.write(bytes(min(MB, SIZE_MB * MB - used_bytes(disk))))
    with local_api(data_dir=disk) as api:
        problem(api.post(f"gauges/{gauge}/imports", content=bytes(2 * MB)), 507)
        assert api.post(f"jobs/{queued['id']}/cancel").status_code == 200
        assert api.delete(first).status_code == 204
        assert shrinks_below(api, 19)
        assert api.read(second)["status"] == "succeeded"
        assert api.read(bulky_result(api, 1))["status"] == "succeeded"


def test_a_database_of_an_earlier_release_learns_to_shrink(tmp_path):
    with closing(sqlite3.connect(file_in(tmp_path))) as old:
        old.execute("PRAGMA journal_mode=WAL")
    with local_api(data_dir=tmp_path) as api:
        result = bulky_result(api, 20)
        prepare_for_service(file_in(tmp_path))
        api.delete(result)
        assert shrinks_below(api, 10)


@pytest.mark.parametrize("multipart", [False, True])
def test_no_room_to_receive_an_upload(tmp_path, monkeypatch, multipart):
    def no_room(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(tempfile.SpooledTemporaryFile, "rollover", no_room)
    body = {"files": {"file": bytes(5 * MB)}} if multipart else {"content": bytes(5 * MB)}
    with local_api(data_dir=tmp_path) as api:
        answer = api.post(f"gauges/{api.gauge()}/imports", **body)
        assert "TMPDIR" in problem(answer, 507)["detail"]
        done = run_with(api, api.start("models", preset="hong-kong"), lambda *_: no_room(_))
        assert done["error"]["status"] == 507


def test_a_copy_that_does_not_fit_leaves_nothing(tmp_path):
    with local_api(data_dir=tmp_path / "data") as api:
        bulky_result(api, 4)
    (tmp_path / "small").mkdir()
    with mounted_disk(tmp_path / "small", 2) as small:
        urls = [sqlite_url(file_in(folder)) for folder in (tmp_path / "data", small / "backup")]
        with pytest.raises(Refusal, match="disk is full"):
            copy_between(*urls, 10)
        assert list(small.iterdir()) == []
