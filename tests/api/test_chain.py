"""From a record to design storms, one resource at a time and as a study."""

import numpy as np
import pytest

from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.simulation import Simulation
from tests.support.client import codes, problem
from tests.support.data import series_of, stormy_record

NAMES = ["A1", "A2", "C", "U", "D1", "D2"]


def test_a_study_makes_every_link_of_the_chain(api, gauge, study):
    events = api.read_all(f"event-sets/{study['event_set_id']}/events", limit=150)
    assert len(events) == api.read(f"event-sets/{study['event_set_id']}")["result"]["count"] > 150
    patterns = api.read(f"classifications/{study['classification_id']}")["result"]["patterns"]
    assert [pattern["name"] for pattern in patterns] == NAMES
    model = api.read(f"models/{study['model_id']}")["result"]
    assert [p["mass_curve"] for p in model["parameters"]["patterns"]] == [
        p["mass_curve"] for p in patterns
    ]
    table = api.read(f"ddf-tables/{study['ddf_table_id']}")
    assert table["provenance"]["records"] == [{"gauge_id": gauge, "version": 1}]
    storm = api.read(f"design-storms/{study['design_storm_ids'][-1]}")["result"]
    day = table["result"]["durations_minutes"].index(1440)
    assert sum(storm["hyetographs"][0]["depth_mm"]) == table["result"]["depth_mm"][day][-1]
    whole = api.read(f"studies/{table['parent_id']}/results")
    assert (whole["ddf_table"], whole["events"]) == (table, events)


@pytest.mark.parametrize(
    ("rain", "cause"), [(stormy_record().depth_mm[:9000], "too short"), ([0] * 60_000, "too dry")]
)
def test_a_study_of_a_poor_record_says_why_it_fails(api, rain, cause):
    work = api.attempt("studies", gauge_id=api.load(series_of(rain)))
    assert (work["status"], work["error"]["status"]) == ("failed", 422)
    assert cause in work["error"]["detail"]


def test_events_of_several_gauges_are_listed_and_classified_by_region(api, gauge):
    small = api.load(series_of([0, 0, 12, 20, 5, 0, 0, 40, np.nan]), region="North")
    made = api.compute("event-sets", gauge_ids=[small, gauge], preset="wu-storm-events")
    assert made["request"]["min_depth_mm"] == 30
    first, second = api.read(f"event-sets/{made['id']}/events", limit=2)["items"]
    assert (first["start"], first["duration_minutes"]) == ("2001-01-01T02:00:00", 180)
    assert (first["depth_mm"], first["touches_missing"], second["touches_missing"]) == (
        37,
        False,
        True,
    )
    classified = api.compute("classifications", event_set_id=made["id"], groups=4, ordinates=6)
    region = classified["result"]["contingency"][-1]
    assert (region["classes"], sum(region["counts"][0])) == (["North", "South"], 1)
    labels = [e["pattern"] for e in api.read_all(f"classifications/{classified['id']}/events")]
    assert labels[1] is None
    for pattern in classified["result"]["patterns"]:
        assert (labels.count(pattern["name"]), len(pattern["mass_curve"])) == (pattern["count"], 6)


def test_a_models_parameters_can_be_posted_back_and_simulate_alike(api, study):
    parameters = api.read(f"models/{study['model_id']}")["result"]["parameters"]
    posted = api.compute("models", kind="event", parameters=parameters)["id"]
    one, other = (
        api.compute("simulations", model_id=model, years=30, seed=4)["result"]
        for model in (study["model_id"], posted)
    )
    assert one == other


def test_a_simulation_shared_by_workers_is_the_one_that_a_single_process_makes(api, preset):
    made = api.compute(
        "simulations", model_id=preset, years=6100, seed=7, durations_minutes=[60, 360]
    )
    maxima = api.read(f"simulations/{made['id']}/annual-maxima")
    assert maxima["durations_minutes"] == [60, 360]
    alone = Simulation(hong_kong(), 6100, 60, [60, 360], seed=7).annual_maxima_mm()
    np.testing.assert_array_equal(maxima["depth_mm"], alone)
    assert "keep_series" in problem(api.get(f"simulations/{made['id']}/series"), 409)["detail"]


def test_a_simulations_series_has_its_annual_maxima_across_a_block_edge(api, preset):
    made = api.compute("simulations", model_id=preset, years=251, durations_minutes=[60], seed=1)
    path = f"simulations/{made['id']}"
    page = api.read(f"{path}/series", cursor=made["result"]["steps"] - 2 * 8760, limit=20_000)
    assert (page["start"], page["next"]) == ("0250-01-01T00:00:00", None)
    peaks = np.reshape(page["depth_mm"], (2, 8760)).max(axis=1, keepdims=True)
    assert peaks == pytest.approx(np.array(api.read(f"{path}/annual-maxima")["depth_mm"][-2:]))


def test_design_storms_follow_a_mean_curve_or_vary_about_it(api, preset):
    request = {"model_id": preset, "depth_mm": 100, "duration_minutes": 720, "pattern": "A2"}
    mean = api.compute("design-storms", **request)["result"]
    assert mean["step_minutes"] == 60
    assert mean["hyetographs"][0]["depth_mm"][:3] == pytest.approx([24.7, 22.9, 17.0])
    drawn = api.compute("design-storms", **request, count=400, step_minutes=30, seed=1)
    members = np.array([each["depth_mm"] for each in drawn["result"]["hyetographs"]])
    assert set(members.sum(axis=1)) == {100}
    assert members[:, :2].sum(axis=1).mean() == pytest.approx(24.7, abs=4 * 9.7 / 20)
    assert "finer_than_record" in codes(drawn)
    failed = api.attempt("design-storms", **request | {"pattern": "B"})
    assert "A1, A2, C" in failed["error"]["detail"]


def test_a_table_alone_is_enough_for_a_design_storm(api, study):
    request = {"ddf_table_id": study["ddf_table_id"], "duration_minutes": 240}
    storm = api.compute("design-storms", **request, return_period_years=20)["result"]
    cell = api.read(
        f"ddf-tables/{study['ddf_table_id']}/depth", duration_minutes=240, return_period_years=20
    )
    assert cell["lower_mm"] < sum(storm["hyetographs"][0]["depth_mm"]) == cell["depth_mm"]
    assert storm["hyetographs"][0]["name"] == "alternating block"
    assert "2 to 100" in api.refusal("design-storms", **request, return_period_years=500)["detail"]
