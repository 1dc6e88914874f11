"""Large uploads are stored a piece at a time, and take no room once they are not needed."""

import io
from datetime import timedelta

import pytest
from sqlalchemy import func, select, update

from hyeto.api import uploads as routes
from hyeto.core.errors import Refusal
from hyeto.formats.readers import limits
from hyeto.formats.writers.plain import write_plain
from hyeto.storage import uploads
from hyeto.storage.tables import UploadPieceRow, UploadRow, now
from hyeto.storage.upkeep import tidy
from tests.support.client import problem, until
from tests.support.data import stormy_record
from tests.support.disks import MB, used_bytes
from tests.support.in_process import local_api

RECORD = stormy_record(1)
FILE = write_plain(RECORD)


@pytest.fixture
def api(place, monkeypatch):
    for module in (uploads, routes):
        monkeypatch.setattr(module, "PIECE_BYTES", len(FILE) // 5)
    with local_api(**place) as api:
        api.database = api.app.state.runtime.database
        yield api


def pieces_kept(database):
    uploads.sweep_uploads(database, until=float("inf"))
    with database.read() as session:
        return session.scalar(select(func.count()).select_from(UploadPieceRow))


def between_pieces(monkeypatch, act):
    pieces_of = uploads.pieces_of

    def interrupted(file):
        for piece in pieces_of(file):
            yield piece
            act()

    monkeypatch.setattr(uploads, "pieces_of", interrupted)


def test_others_write_while_a_file_is_stored_and_it_is_read_whole(api, monkeypatch):
    gauge, seen = api.gauge(), []
    between_pieces(monkeypatch, lambda: seen.append((api.gauge(), pieces_kept(api.database))))
    work = api.upload(gauge, FILE)
    assert [pieces for _, pieces in seen[:5]] == [1, 2, 3, 4, 5]
    assert work["result"]["total_mm"] == pytest.approx(RECORD.depth_mm.sum())
    assert pieces_kept(api.database) == 0


def test_a_file_is_kept_only_while_its_job_is_open(api):
    path = f"gauges/{api.gauge()}/imports"
    cancelled, deleted = (api.post(path, content=FILE).json()["id"] for _ in range(2))
    api.post(path, content=b"?" * len(FILE))
    each = pieces_kept(api.database) // 3
    api.post(f"jobs/{cancelled}/cancel")
    api.delete(f"jobs/{deleted}")
    assert pieces_kept(api.database) == each >= 5
    api.run_queued()
    assert pieces_kept(api.database) == 0


def test_a_repeated_or_refused_request_stores_no_piece(api, monkeypatch):
    path, key = f"gauges/{api.gauge()}/imports", {"Idempotency-Key": "once"}
    first = api.post(path, content=FILE, headers=key).json()["id"]
    between_pieces(monkeypatch, lambda: pytest.fail("a piece was stored"))
    assert api.post(path, content=FILE, headers=key).json()["id"] == first
    problem(api.post(path, content=FILE + b"\n", headers=key), 422)
    problem(api.post("gauge-imports/from-file?station=A", content=FILE), 422)


def test_a_gauge_deleted_during_its_upload_leaves_no_piece(api, monkeypatch):
    gauge = api.gauge()
    between_pieces(monkeypatch, lambda: api.delete(f"gauges/{gauge}"))
    problem(api.post(f"gauges/{gauge}/imports", content=FILE), 422)
    assert pieces_kept(api.database) == 0


def test_the_pieces_of_a_silent_request_are_swept_and_cannot_become_a_job(api):
    with uploads.staged(api.database, io.BytesIO(FILE)) as upload_id:
        assert pieces_kept(api.database) >= 5
        with api.database.write() as session:
            session.execute(update(UploadRow).values(touched_at=now() - timedelta(minutes=6)))
        assert pieces_kept(api.database) == 0
        with pytest.raises(Refusal, match="Send it again"), api.database.write() as session:
            uploads.attach(session, upload_id, "0" * 32)


def test_a_long_file_of_stations_is_read_from_its_pieces(api, monkeypatch):
    monkeypatch.setattr(limits, "MAX_HELD_BYTES", 1000)
    rows = [f"{s},2001-01-{day:02},{day % 2}.5\n" for s in "AB" for day in range(1, 29)]
    monkeypatch.setattr(uploads, "PIECE_BYTES", 300)
    monkeypatch.setattr(routes, "PIECE_BYTES", 300)
    work = api.upload_stations(f"station,date,rain_mm\n{''.join(rows)}")
    assert [gauge["total_mm"] for gauge in work["result"]["gauges"]] == [28, 28]


def test_the_disk_gets_back_the_room_of_a_cancelled_upload(tmp_path):
    with local_api(data_dir=tmp_path) as api:
        work = api.post(f"gauges/{api.gauge()}/imports", content=bytes(40 * MB)).json()
        assert used_bytes(tmp_path) > 40 * MB
        api.post(f"jobs/{work['id']}/cancel")
        database = api.app.state.runtime.database
        assert until(lambda: tidy(database) or used_bytes(tmp_path) < 10 * MB, 20)
