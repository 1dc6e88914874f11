import numpy as np
import pytest
from scipy import stats

from tests.support.client import codes
from tests.support.data import series_of, stormy_record

HOURS = {"durations_minutes": [60, 360], "fixed_interval_correction": False, "seed": 1}


@pytest.mark.parametrize("method", ["recommended", "annual_maxima", "augmented", "simulated"])
def test_each_method_finds_the_presets_depths_and_says_what_its_interval_covers(api, gauge, method):
    work = api.compute("ddf-tables", gauge_id=gauge, method=method, **HOURS)
    table = work["result"]
    grids = np.array([table["lower_mm"], table["depth_mm"], table["upper_mm"]])
    assert all((np.diff(grids, axis=axis) > 0).all() for axis in range(3))
    # Table 9 of Wu, Tung and Yang has means of 59 and 145 mm; twenty years know them to 10 %.
    assert grids[1, :, 0] == pytest.approx([55, 135], rel=0.2)
    assert ("model's parameters" in table["interval"]["covers"]) == (
        method in ("augmented", "simulated")
    )
    assert "far_extrapolation" in codes(work)


def test_a_gumbel_table_is_the_textbook_formula_on_the_listed_maxima(api, gauge):
    request = {"method": "annual_maxima", "distribution": "gumbel", "interval": "jackknife"}
    table = api.compute("ddf-tables", gauge_id=gauge, **request, **HOURS)["result"]
    maxima = np.array(table["observed_maxima"]["depth_mm"])[:, 0]
    assert maxima[0] == stormy_record().depth_mm[:8760].max()
    scale = np.abs(maxima[:, None] - maxima).sum() / (2 * 20 * 19) / np.log(2)
    expected = stats.gumbel_r(maxima.mean() - np.euler_gamma * scale, scale).isf(0.01)
    assert table["depth_mm"][0][-1] == pytest.approx(expected, abs=0.001)
    assert len(table["distribution_ranking"]) == 7


def test_a_table_from_a_model_is_that_of_its_simulation_with_the_same_seed(api, preset):
    direct = api.compute("ddf-tables", model_id=preset, simulated_years=1000, **HOURS)
    simulation = api.compute("simulations", model_id=preset, years=1000, seed=1)["id"]
    stored = api.compute("ddf-tables", simulation_id=simulation, **HOURS)
    assert direct["request"]["method"] == "simulated"
    assert direct["result"] == stored["result"]
    maxima = np.array(api.read(f"simulations/{simulation}/annual-maxima")["depth_mm"])[:, 0]
    assert (maxima > direct["result"]["depth_mm"][0][-1]).sum() == 10
    fitted = api.compute("ddf-tables", simulation_id=simulation, distribution="best", **HOURS)[
        "result"
    ]
    assert fitted["distribution"] == fitted["distribution_ranking"][0]["distribution"]


def test_what_a_record_cannot_tell_is_refused(api, gauge, preset):
    assert (
        "shorter than the step of 1 h"
        in api.refusal("ddf-tables", gauge_id=gauge, durations_minutes=[5])["detail"]
    )
    assert (
        "needs a record" in api.refusal("ddf-tables", model_id=preset, method="augmented")["detail"]
    )
    short = api.load(series_of(stormy_record().depth_mm[: 3 * 8760]))
    assert "3 of its years" in api.attempt("ddf-tables", gauge_id=short)["error"]["detail"]
    work = api.attempt(
        "ddf-tables", gauge_id=gauge, method="annual_maxima", distribution="empirical"
    )
    assert "20 years have no empirical 100-year depth" in work["error"]["detail"]


def test_the_default_is_recommended_with_a_correction_and_durations_between_steps(api, gauge):
    work = api.compute("ddf-tables", gauge_id=gauge, durations_minutes=[120, 90, 60])
    table = work["result"]
    assert (work["request"]["method"], table["durations_minutes"]) == ("recommended", [60, 90, 120])
    assert table["fixed_interval_factors"][0] == pytest.approx(8 / 7)
    assert table["depth_mm"][0][0] < table["depth_mm"][1][0] < table["depth_mm"][2][0]
    assert table["interval"]["confidence"] == 0.9


def test_pooling_names_every_record_that_it_rests_on(api, gauge):
    other = api.load(stormy_record(8, seed=2))
    work = api.compute("ddf-tables", gauge_id=gauge, pool_gauge_ids=[other], **HOURS)
    assert [each["gauge_id"] for each in work["provenance"]["records"]] == [gauge, other]
    assert [site["years"] for site in work["result"]["pooling"]["sites"]] == [20, 8]
    daily = api.load(series_of([0, 1], 1440))
    assert (
        "do not add up"
        in api.refusal("ddf-tables", gauge_id=gauge, pool_gauge_ids=[daily])["detail"]
    )


def test_a_model_from_elsewhere_is_checked_against_the_gauge_that_it_augments(api, preset):
    dry = api.load(series_of(stormy_record(8, seed=2).depth_mm / 3))
    request = {"gauge_id": dry, "model_id": preset}
    work = api.compute("ddf-tables", **request, method="augmented", durations_minutes=[60, 14400])
    assert {"failed_checks", "storms_only"} <= codes(work)
    assert (
        "not use this model" in api.refusal("ddf-tables", **request, method="recommended")["detail"]
    )
    assert "not its own" in api.refusal("ddf-tables", **request, method="simulated")["detail"]
