"""Floods from design storms and from simulations."""

import numpy as np
import pytest

from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.simulation import Simulation
from tests.support.catchments import plane, plane_flow, ten_elements
from tests.support.client import codes, problem

ROOF = {"planes": [plane(length=10, width=360, n=0.012)]}
"""At equilibrium within minutes, and then 1 mm/h is 1 l/s."""


def storm(api, preset, **request):
    return api.compute("design-storms", model_id=preset, seed=1, **request)


def test_a_design_storm_on_a_plane_gives_the_closed_form_hydrograph(api, preset):
    block = storm(api, preset, depth_mm=25, duration_minutes=30, step_minutes=30)
    work = api.compute("runoff", design_storm_id=block["id"], catchment={"planes": [plane()]})
    [flood] = work["result"]["floods"]
    exact = [plane_flow(60 * t, 100, 0.03, 50, 30) for t in flood["hydrograph"]["times_minutes"]]
    assert flood["hydrograph"]["flow_m3_per_s"] == pytest.approx(exact, rel=0.02)
    balance = work["result"]["mass_balance"]
    assert balance["outflow_m3"] + balance["stored_m3"] == pytest.approx(25, rel=0.001)
    assert codes(work) >= {"coarse_rain_step", "critical_duration_at_edge"}
    problem(api.get(f"runoff/{work['id']}/annual-peaks"), 409)


def test_ensembles_give_a_spread_a_critical_duration_and_few_hydrographs(api, preset):
    storms = [
        storm(api, preset, depth_mm=depth, duration_minutes=minutes, step_minutes=60, count=70)
        for depth, minutes in ((20, 60), (100, 120), (100, 360))
    ]
    ids = [each["id"] for each in storms]
    work = api.compute("runoff", design_storm_ids=ids, catchment=ROOF, cells_per_element=32)
    result = work["result"]
    for made, spread in zip(storms, result["peak_spreads"], strict=True):
        wettest = [max(each["depth_mm"]) for each in made["result"]["hyetographs"]]
        assert spread["median_m3_per_s"] == pytest.approx(np.median(wettest) / 1000, rel=0.01)
    [critical] = result["critical_durations"]
    assert critical["duration_minutes"] == 120
    assert result["floods"][critical["representative_flood_index"]]["hydrograph"]
    assert sum(bool(each["hydrograph"]) for each in result["floods"]) <= 6
    assert "critical_duration_at_edge" not in codes(work)


@pytest.mark.parametrize("keep_series", [True, False])
def test_a_roofs_annual_peaks_are_the_wettest_hours_of_a_simulation(api, preset, keep_series):
    made = api.compute("simulations", model_id=preset, years=260, seed=3, keep_series=keep_series)
    work = api.compute("runoff", simulation_id=made["id"], catchment=ROOF, cells_per_element=16)
    wettest = Simulation(hong_kong(), 260, 60, [60], seed=3).annual_maxima_mm()[:, 0]
    peaks = api.read(f"runoff/{work['id']}/annual-peaks")["peak_m3_per_s"]
    assert peaks == pytest.approx(wettest / 1000, rel=0.01)
    curve = work["result"]["flood_frequency"]
    assert curve["peak_m3_per_s"][0] == pytest.approx(np.median(wettest) / 1000, rel=0.01)
    assert curve["mean_annual_rain_mm"] == pytest.approx(
        made["result"]["mean_annual_total_mm"], rel=1e-5
    )
    assert codes(work) >= {"published_laws", "no_antecedent_rain", "coarse_rain_step"}
    assert "storms_only" in codes(made) - codes(work)


def test_what_cannot_be_routed_is_refused_at_once(api, preset):
    simulation = api.compute("simulations", model_id=preset, years=500)["id"]
    deluge = storm(api, preset, depth_mm=9000, duration_minutes=60)["id"]
    absurd = {"catchment": ten_elements(), "cells_per_element": 1000, "route_all_rain": True}
    for request, cause in [
        ({}, "exactly one"),
        ({"design_storm_id": deluge}, "mm/h"),
        ({"design_storm_id": deluge, "distribution": "gev"}, "goes with simulation_id"),
        ({"simulation_id": simulation, "return_periods_years": [1000]}, "no empirical"),
        ({"simulation_id": simulation, "catchment": {"planes": [plane(to="plane")]}}, "circle"),
        ({"simulation_id": simulation} | absurd, "too much work"),
    ]:
        assert cause in api.refusal("runoff", **{"catchment": ROOF} | request)["detail"]
