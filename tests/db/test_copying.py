"""A copy is whole or absent, and its source is left as it was."""

import gzip
import json
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
from sqlalchemy import inspect

from hyeto.core.errors import Refusal
from hyeto.core.settings import Settings, file_in, sqlite_url
from hyeto.storage import Database, copying
from hyeto.storage.schema import format_of, open_database
from tests.promises.snapshot import STORED
from tests.support.in_process import local_api

pytestmark = pytest.mark.slow


def url_of(**place):
    return Settings(**{"database_url": None} | place).resolved_database_url


def copy(source, target):
    return copying.copy_between(source, target, 10)


def first_release(file):
    """Write the first release's sample database, and return the sample."""
    sample = json.loads(gzip.decompress((STORED / "0001-5.json.gz").read_bytes()))
    file.parent.mkdir(exist_ok=True)
    with closing(sqlite3.connect(file)) as database:
        database.executescript(f"PRAGMA synchronous=OFF; {sample['sql']}")
    return sample


def gauges_in(sample, **place):
    with local_api(**place) as api:
        api.headers["Authorization"] = f"Bearer {sample['key']}"
        return len(api.read_all("gauges"))


def is_untouched(place):
    if not place["database_url"]:
        return not file_in(place["data_dir"]).exists()
    with closing(Database(url_of(**place))) as database:
        return not inspect(database.engine).get_table_names()


@pytest.fixture
def old(tmp_path):
    first_release(file_in(tmp_path / "old"))
    return url_of(data_dir=tmp_path / "old")


def test_a_source_with_no_database_is_refused_and_nothing_is_made(place, tmp_path):
    place["data_dir"] = tmp_path / "mistyped"
    with pytest.raises(Refusal, match="no Hyeto database"):
        copy(url_of(**place), url_of(data_dir=tmp_path / "backup"))
    with pytest.raises(Refusal, match="no Hyeto database"):
        open_database(Settings(**place), must_exist=True)
    assert is_untouched(place)
    assert list(tmp_path.iterdir()) == []


def test_an_old_source_is_unchanged_and_its_copy_has_its_format(place, tmp_path):
    sample = first_release(file := file_in(tmp_path / "old"))
    before = file.read_bytes()
    counts = copy(sqlite_url(file), url_of(**place))
    assert file.read_bytes() == before
    with closing(Database(url_of(**place))) as database, database.read() as session:
        assert format_of(session.connection()) == "0001"
    assert copy(url_of(**place), url_of(data_dir=tmp_path / "back")) == counts
    assert gauges_in(sample, **place) == counts["gauges"] > 0
    with pytest.raises(Refusal, match="already holds data"):
        copy(sqlite_url(file), url_of(**place))


def test_an_old_source_goes_into_an_empty_database_of_the_latest_format(old, place):
    open_database(Settings(**place)).close()
    assert copy(old, url_of(**place))["gauges"] > 0


def test_a_copy_that_lacks_a_row_is_not_kept(old, place, monkeypatch):
    insert = copying.insert

    def lossy(table):
        return insert(table) if table.name != "api_keys" else table.delete()

    monkeypatch.setattr(copying, "insert", lossy)
    with pytest.raises(Refusal, match="api_keys has 0 rows"):
        copy(old, url_of(**place))
    assert is_untouched(place)


def test_a_killed_copy_does_not_open_and_can_be_made_again(old, tmp_path):
    backup = {"data_dir": tmp_path / "backup", "database_url": None}
    script = (
        "import os, sys; from hyeto.storage import copying;"
        "copying.insert = lambda _: os._exit(9); copying.copy_between(*sys.argv[1:], 10)"
    )
    assert subprocess.run([sys.executable, "-c", script, old, url_of(**backup)]).returncode == 9
    with pytest.raises(Refusal, match="never finished"):
        open_database(Settings(**backup))
    copy(old, url_of(**backup))
    assert list(backup["data_dir"].iterdir()) == [file_in(backup["data_dir"])]


@pytest.mark.parametrize("name", ["my%20data", "what?x=1", "no#1 a&b@c:é[0]%"])
def test_a_folder_of_any_name_holds_its_database(name, tmp_path):
    (tmp_path / "what").write_text("This file is no database. " * 9)
    open_database(Settings(data_dir=tmp_path / name, database_url=None)).close()
    assert {path.name for path in tmp_path.iterdir()} == {name, "what"}
    assert (tmp_path / name / "hyeto.sqlite").stat().st_size


@pytest.mark.parametrize(("name", "misplaced"), [("a%20b", "a b/hyeto.sqlite"), ("a?b", "a")])
def test_a_database_that_the_first_release_misplaced_is_found(name, misplaced, tmp_path):
    sample = first_release(tmp_path / misplaced)
    assert gauges_in(sample, data_dir=tmp_path / name) > 0
