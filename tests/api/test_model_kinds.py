"""Every kind of model, through the one interface."""

import numpy as np
import pytest

from hyeto.hydrology.generators.registry import KINDS
from tests.support.climates import Climate


@pytest.fixture(scope="session")
def rainy_gauge(api):
    return api.load(Climate(0.05, storms_per_year=120).record(12, np.random.default_rng(1)))


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_is_fitted_checked_posted_back_and_used(api, rainy_gauge, kind):
    fitted = api.compute("models", gauge_id=rainy_gauge, kind=kind, seed=1)
    result = fitted["result"]
    means = [c for c in result["diagnostics"]["checks"] if c["statistic"].startswith("mean")]
    assert [c["simulated"] for c in means] == pytest.approx([c["observed"] for c in means], rel=0.3)
    posted = api.compute("models", kind=kind, parameters=result["parameters"])
    one, other = (
        api.compute("ddf-tables", model_id=each["id"], simulated_years=500, seed=1)
        for each in (fitted, posted)
    )
    assert one["result"]["depth_mm"] == other["result"]["depth_mm"]
    storm = api.compute("design-storms", model_id=posted["id"], depth_mm=50, duration_minutes=4320)
    assert sum(storm["result"]["hyetographs"][0]["depth_mm"]) == 50


def test_a_pulse_model_simulates_minutes_and_refuses_absurd_work_at_once(api):
    season = {
        "months": list(range(1, 13)),
        "storms_per_hour": 0.01,
        "mean_cells_per_storm": 5,
        "mean_cell_delay_minutes": 120,
        "mean_cell_minutes": 30,
        "mean_intensity_mm_per_hour": 2,
    }
    model = api.compute("models", kind="neyman_scott", parameters={"seasons": [season]})["id"]
    made = api.compute("simulations", model_id=model, years=30, step_minutes=1, seed=1)["result"]
    # Storms an hour, cells a storm, hours a cell and millimetres an hour; a year varies by 16 %.
    expected = 8766 * 0.01 * 5 * 0.5 * 2
    assert made["mean_annual_total_mm"] == pytest.approx(expected, rel=4 * 0.16 / np.sqrt(30))
    absurd = {"seasons": [season | {"storms_per_hour": 100}]}
    assert "cells a year" in api.refusal("models", kind="neyman_scott", parameters=absurd)["detail"]
