"""Daily gauges through the API: clusters, the daily model, studies and disaggregation."""

from datetime import datetime

import numpy as np
import pytest

from tests.support.client import codes, problem
from tests.support.data import series_of


def showers(years, wet_share):
    rng, days = np.random.default_rng(1), round(years * 365.25)
    depths = (rng.gamma(0.6, 15, days) + 0.1) * (rng.random(days) < wet_share)
    return series_of(depths.round(1), 1440)


@pytest.fixture(scope="module")
def desert(api):
    return api.load(showers(12, 0.05), name="Desert", region="Inland")


def test_a_daily_gauge_is_cut_into_clusters_and_dry_runs(api):
    gauge = api.load(series_of([0, 30, 2, 5, 0.5, 0, 8, 0], 1440, datetime(2001, 1, 1, 9)))
    made = api.compute("event-sets", gauge_ids=[gauge], wet_threshold_mm=1)
    assert (made["request"]["method"], made["request"]["dry_gap_minutes"]) == ("rain_cluster", None)
    path = f"event-sets/{made['id']}"
    first, *others = api.read_all(f"{path}/events", limit=2)
    assert (first["start"], first["duration_minutes"]) == ("2001-01-02T09:00:00", 2880)
    assert (first["daily_depths_mm"], first["centre_of_gravity"]) == (
        [30, 2],
        "2001-01-02T22:30:00",
    )
    assert first["interval_minutes"] == 2880 - 90
    assert [each["depth_mm"] for each in others] == [5, 8]
    (dry,) = api.read(f"{path}/dry-runs")["items"]
    assert (dry["start"], dry["duration_minutes"]) == ("2001-01-05T09:00:00", 2880)
    problem(api.get(f"{path}/areal-events"), 409)
    runs = api.compute("event-sets", gauge_ids=[gauge], method="rain_run")
    assert (runs["result"]["count"], runs["request"]["wet_threshold_mm"]) == (2, 0.1)
    for wrong, cause in [
        ({"method": "rain_run", "min_depth_mm": 5}, "min_depth_mm goes with"),
        ({"method": "dry_gap", "day_start_hour": 9}, "day_start_hour does not go"),
        ({"day_start_hour": 0}, "run from 09:00"),
        ({"areal": {}}, "3 gauges"),
    ]:
        assert cause in api.refusal("event-sets", gauge_ids=[gauge], **wrong)["detail"]


def test_three_gauges_give_the_clusters_of_their_basin(api):
    gauges = [api.load(series_of([0, a, 2 * a, 4 - a, 0], 1440)) for a in (1, 2, 3)]
    made = api.compute("event-sets", gauge_ids=gauges, areal={"weights": [1, 1, 2]})
    assert made["result"]["areal"]["count"] == 2 and "few_gauges" in codes(made)
    found = api.read_all(f"event-sets/{made['id']}/areal-events", limit=1)
    depths = [(each["depth_mm"], each["gauge_depths_mm"]) for each in found]
    assert depths == [(6.75, [3, 6, 9]), (1.75, [3, 2, 1])]


def test_a_study_just_works_where_hardly_a_cluster_lasts_three_days(api, desert):
    study = api.compute("studies", gauge_id=desert, seed=1)
    made = api.read(f"studies/{study['id']}/results")
    assert made["event_set"]["request"]["method"] == "rain_cluster"
    assert made["model"]["result"]["kind"] == "daily_cluster"
    days = [minutes / 1440 for minutes in made["ddf_table"]["result"]["durations_minutes"]]
    assert days == [1, 2, 3, 5, 7, 10]
    assert made["design_storms"] and "patterns_from_wet_spells" in codes(study)


def test_an_hourly_gauge_is_modelled_by_days_and_its_simulation_spread_over_hours(api, gauge):
    model = api.compute("models", gauge_id=gauge, kind="daily_cluster", seed=1)["result"]
    assert {each["duration_minutes"] for each in model["diagnostics"]["checks"]} == {
        None,
        1440,
        4320,
    }
    posted = api.compute("models", kind="daily_cluster", parameters=model["parameters"])
    simulation = api.compute("simulations", model_id=posted["id"], years=2, year_start_month=10)
    made = api.compute("disaggregations", simulation_id=simulation["id"], donor_gauge_id=gauge)
    new = made["result"]["gauge_id"]
    hours = api.read(f"gauges/{new}/series", limit=20_000)
    assert hours["start"] == "2001-10-01T00:00:00" and api.read(f"gauges/{new}")["synthetic"]
    days = api.read(f"simulations/{simulation['id']}/series")["depth_mm"]
    assert np.reshape(hours["depth_mm"], (-1, 24)).sum(axis=1).tolist() == days


def test_all_that_rests_on_a_derived_record_says_so_and_holds_it(api, desert, gauge):
    assert (
        "is daily"
        in api.refusal("disaggregations", gauge_id=gauge, donor_gauge_id=desert)["detail"]
    )
    made = api.compute("disaggregations", gauge_id=desert, donor_gauge_id=gauge)
    assert (made["request"]["step_minutes"], made["request"]["exclude_same_year"]) == (60, False)
    new, path = made["result"]["gauge_id"], f"disaggregations/{made['id']}"
    described = api.read(f"gauges/{new}")
    assert described["record"]["derived"] and described["region"] == "Inland"
    assert not api.read(f"gauges/{desert}")["record"]["derived"]

    added = api.upload(new, series_of([1, 2], start=datetime(2013, 1, 1)))
    model = api.compute("models", gauge_id=new, kind="daily_cluster")
    simulation = api.compute("simulations", model_id=model["id"], years=1)
    assert all("derived_record" in codes(work) for work in (made, model, simulation))

    assert model["id"] in problem(api.delete(path), 409)["detail"]
    for each in (simulation, model):
        assert api.delete(f"{each['kind']}/{each['id']}").status_code == 204
    assert api.delete(f"gauges/{new}/imports/{added['id']}").status_code == 204
    assert made["id"] in problem(api.delete(f"gauges/{new}"), 409)["detail"]
    assert api.delete(path).status_code == 204
    problem(api.get(f"gauges/{new}"), 404)
