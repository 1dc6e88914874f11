from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from hyeto.features.schedules import fire_due
from tests.support.client import codes, until
from tests.support.data import series_of, stormy_record
from tests.support.in_process import local_api

RAIN = stormy_record(8, seed=2).depth_mm
FIT = {"kind": "resampled_event", "seed": 1}


def fire(api, when):
    with api.app.state.runtime.database.write() as session:
        return len(fire_due(session, when, 1000))


def test_cron_fires_once_after_downtime_with_two_schedulers_and_skips_an_unchanged_record(place):
    with local_api(**place) as api:
        gauge = api.load(series_of(RAIN))
        model = api.compute("models", gauge_id=gauge, **FIT)["id"]
        request = {"model_id": model, "cron": "30 2 1 * *", "time_zone": "Asia/Tokyo"}
        schedule = api.post("schedules", json=request).json()
        path, due = f"schedules/{schedule['id']}", datetime.fromisoformat(schedule["next_at"])
        assert (due.astimezone(UTC).hour, due.minute) == (17, 30)
        api.run_queued()
        assert fire(api, due) == 0
        assert api.read(path)["last_skipped_at"]

        api.upload(gauge, series_of(2 * RAIN))
        assert fire(api, due + timedelta(days=1)) == 0
        later = due + timedelta(days=200)
        with ThreadPoolExecutor(4) as pool:
            assert sum(pool.map(lambda _: fire(api, later), range(4))) == 1
        api.run_queued()
        assert fire(api, later) == 0
        second = api.read(f"{path}/versions/latest")
        moved = second["result"]
        assert (moved["version"], moved["compared_with"], second["request"]["trigger"]) == (
            2,
            1,
            "cron",
        )
        assert np.array(moved["depth_change_percent"]) == pytest.approx(100, abs=0.1)
        assert "large_change" in codes(second)

        api.upload(gauge, series_of(RAIN[:5000]), mode="replace")
        assert api.attempt(f"{path}/versions")["status"] == "failed"
        assert api.read(f"{path}/versions/latest") == second
        versions = api.read_all(f"{path}/versions", limit=2)
        assert [each["status"] for each in versions] == ["succeeded", "succeeded", "failed"]
        assert versions[0]["result"]["model_id"] == model

        assert fire(api, later + timedelta(days=40)) == 0
        api.upload(gauge, series_of(RAIN))
        api.post(f"jobs/{api.post(f'{path}/versions').json()['id']}/cancel")
        api.patch(path, json={"paused": True})
        assert fire(api, later + timedelta(days=99)) == 0
        api.patch(path, json={"paused": False})
        assert fire(api, later + timedelta(days=99)) == 1
        assert api.delete(path).status_code == 204
        assert api.read(f"refits/{second['id']}") == second


def test_a_running_service_reruns_a_study_when_data_arrives(api):
    gauge = api.load(series_of(RAIN[: 7 * 8760]))
    storms = {"storm_durations_minutes": [360], "storm_return_periods_years": [10]}
    study = api.compute("studies", gauge_id=gauge, seed=1, **storms)["id"]
    path = api.post("schedules", json={"study_id": study, "on_new_data": True}).headers["location"][
        4:
    ]
    api.upload(gauge, series_of(RAIN))
    refit = api.finish(until(lambda: api.read(f"{path}/versions")["items"][1:])[0])
    assert (refit["status"], refit["request"]["trigger"]) == ("succeeded", "new_data")
    again = api.read(f"studies/{refit['result']['study_id']}")
    assert (again["request"]["seed"], again["provenance"]["record_version"]) == (1, 2)
    change = next(c for c in refit["result"]["parameter_changes"] if "depth_mm.mean" in c["name"])
    assert change["change_percent"] == pytest.approx(100 * (change["after"] / change["before"] - 1))


def test_a_schedule_that_could_never_fire_is_refused(api, preset):
    for request, words in (
        ({"cron": "0 0 30 2 *"}, "cron"),
        ({"cron": "0 0 * * *", "time_zone": "Mars/Olympus"}, "time zone"),
        ({}, "on_new_data"),
        ({"on_new_data": True}, "nothing to refit"),
    ):
        assert words in api.refusal("schedules", model_id=preset, **request)["detail"]


def test_a_schedule_keeps_its_last_versions_and_whatever_was_built_on(place):
    def versions():
        return [each["request"]["version"] for each in api.read_all(f"{path}/versions")]

    with local_api(**place) as api:
        gauge = api.load(series_of(RAIN))
        model = api.compute("models", gauge_id=gauge, **FIT)["id"]
        request = {"model_id": model, "on_new_data": True, "keep_versions": 2}
        path = f"schedules/{api.post('schedules', json=request).json()['id']}"
        second = api.compute(f"{path}/versions")["result"]
        cell = {"duration_minutes": 120, "return_period_years": 10}
        api.compute("design-storms", ddf_table_id=second["ddf_table_id"], **cell)
        third, *kept = (api.compute(f"{path}/versions")["result"] for _ in range(3))
        assert versions() == [4, 5]
        stay = [second, *kept]
        assert {m["id"] for m in api.read_all("models")} == {model, *(r["model_id"] for r in stay)}
        assert [t["id"] for t in api.read_all("ddf-tables")] == [r["ddf_table_id"] for r in stay]
        assert api.get(f"models/{third['model_id']}").status_code == 404
        assert api.read(f"models/{second['model_id']}")["parent_id"] is None

        api.upload(gauge, series_of(RAIN[:5000]), mode="replace")
        assert api.attempt(f"{path}/versions")["status"] == "failed"
        assert api.patch(path, json={"keep_versions": 1}).json()["keep_versions"] == 1
        assert versions() == [5, 6]
