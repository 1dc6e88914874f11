"""What a release stored opens, whole, in every later one. Never change or remove a sample."""

import gzip
import json
import sqlite3
from contextlib import closing

import pytest

from hyeto.storage.copying import copy_database
from hyeto.storage.tables import JobRow
from tests.promises.snapshot import STORED, current_format
from tests.support.client import problem
from tests.support.in_process import local_api


def kept(now, then):
    """`now`, without the fields that have been added since."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {name: kept(now[name], each) for name, each in then.items() if name in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return now if now == then else list(map(kept, now, then))
    return now


def test_the_current_format_has_a_sample():
    assert (STORED / f"{current_format()}.json.gz").exists(), "run `make snapshot`"


@pytest.mark.parametrize("name", sorted(each.name for each in STORED.glob("*.json.gz")))
def test_a_sample_reads_as_it_did_and_can_be_built_on(name, place, tmp_path):
    sample, old = json.loads(gzip.decompress((STORED / name).read_bytes())), tmp_path / "old"
    old.mkdir()
    with closing(sqlite3.connect(old / "hyeto.sqlite")) as database:
        database.executescript(sample["sql"])
    with local_api(data_dir=old) as migrated, local_api(**place) as api:
        copy_database(migrated.app.state.runtime.database, api.app.state.runtime.database)
        api.headers["Authorization"] = f"Bearer {sample['key']}"
        for path, then in sample["answers"].items():
            query = {"limit": 10**6} if path.endswith("/series") else {}
            assert kept(api.read(path, **query), then) == then, path
        for model in api.read_all("models"):
            made = api.compute("simulations", model_id=model["id"], years=1)
            assert made["result"]["mean_annual_total_mm"] > 0


def test_a_model_of_a_later_format_is_refused_with_the_remedy(tmp_path):
    with local_api(data_dir=tmp_path) as api:
        model = api.compute("models", preset="hong-kong")["id"]
        with api.app.state.runtime.database.write() as session:
            row = session.get(JobRow, model)
            row.result = row.result | {"format_version": 2}
        assert "Upgrade Hyeto" in problem(api.get(f"models/{model}"), 409)["detail"]
        assert "format 2" in api.refusal("simulations", 409, model_id=model, years=1)["detail"]
        assert api.delete(f"models/{model}").status_code == 204
