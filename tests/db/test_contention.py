"""A database that is busy is not called unavailable."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import psycopg
import pytest
from sqlalchemy import event, text

from hyeto.features.models.job import MODELS
from hyeto.jobs.execution import claim_and_run
from tests.support.client import problem
from tests.support.in_process import local_api
from tests.support.stack import throwaway_database


def test_a_lock_timeout_on_postgres():
    with (
        throwaway_database() as url,
        local_api(database_url=f"{url}?options=-c%20lock_timeout%3D50") as api,
        psycopg.connect(url) as holder,
    ):
        holder.execute("LOCK gauges")
        assert "busy" in problem(api.get("gauges"), 503)["detail"]


def test_a_lock_timeout_on_sqlite(tmp_path):
    with (
        local_api(data_dir=tmp_path) as api,
        closing(sqlite3.connect(tmp_path / "hyeto.sqlite")) as holder,
    ):
        engine = api.app.state.runtime.database.engine
        event.listen(engine, "checkout", lambda driver, *_: driver.execute("PRAGMA busy_timeout=0"))
        holder.execute("BEGIN IMMEDIATE")
        assert "busy" in problem(api.post("gauges", json={"name": "A"}), 503)["detail"]


@pytest.mark.parametrize(
    ("condition", "status", "words", "attempts"),
    [("deadlock_detected", 409, "same moment", 2), ("disk_full", 507, "disk is full", 1)],
)
def test_a_request_and_a_job_name_what_postgres_reports(condition, status, words, attempts):
    fail = f"BEGIN RAISE {condition}; END"

    def compute(run, _):
        with run.write() as session:
            session.execute(text(f"DO $$ {fail} $$"))

    with throwaway_database() as url, local_api(database_url=url, max_attempts=2) as api:
        runtime = api.app.state.runtime
        with psycopg.connect(url) as admin:
            admin.execute(
                f"CREATE FUNCTION fail() RETURNS trigger AS $$ {fail} $$ LANGUAGE plpgsql"
            )
            admin.execute("CREATE TRIGGER fail BEFORE INSERT ON gauges EXECUTE FUNCTION fail()")
        assert words in problem(api.post("gauges", json={"name": "A"}), status)["detail"]
        work = api.start("models", preset="hong-kong")
        while claim_and_run({"models": replace(MODELS, compute=compute)}, runtime, work["id"], "w"):
            pass
        done = api.read(f"jobs/{work['id']}")
        assert (done["error"]["status"], done["attempts"]) == (status, attempts)
        assert words in done["error"]["detail"]
