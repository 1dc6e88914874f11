"""Routing a gauge's record through the API, and setting design floods beside it."""

from datetime import datetime

import numpy as np
import pytest
from scipy.stats import lmoment

from hyeto.storage.tables import JobRow
from tests.support.catchments import plane, ten_elements
from tests.support.client import codes, problem
from tests.support.data import series_of
from tests.support.in_process import local_api

ROOF = {"planes": [plane(length=100, width=864)]}
"""It reaches equilibrium within a day, and then 1 mm a day gives 1 l/s."""
DAYS = np.arange("2001", "2013", dtype="M8[D]")
PEAKS_MM = np.array([52, 61, 47, 80, 55, 66, 43, 71, 58, 95, 50, 63.0])


def daily_rain():
    """Light rain on a third of the days, and each year's peak on 2 November."""
    rng = np.random.default_rng(1)
    depth_mm = (rng.uniform(1, 20, DAYS.size) * (rng.random(DAYS.size) < 0.3)).round(1)
    depth_mm[np.char.endswith(DAYS.astype(str), "11-02")] = PEAKS_MM
    return depth_mm


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with local_api(data_dir=tmp_path_factory.mktemp("runoff")) as api:
        yield api


@pytest.fixture(scope="module")
def gauge(api):
    return api.load(series_of(daily_rain(), 1440))


def route(api, gauge, **options):
    return api.compute("runoff", gauge_id=gauge, **{"catchment": ROOF, "seed": 1} | options)


def page_of(api, work):
    return api.get(f"http://localhost/jobs/{work['id']}", follow_redirects=True).text


@pytest.fixture(scope="module")
def routed(api, gauge):
    return route(api, gauge)


def test_a_record_gives_annual_peaks_a_curve_and_a_page(api, routed):
    peaks = api.read(f"runoff/{routed['id']}/annual-peaks")
    assert peaks["peak_m3_per_s"] == pytest.approx(PEAKS_MM / 1000, rel=0.005)
    assert peaks["years"] == list(range(2001, 2013))
    assert peaks["peak_times"][0] == "2001-11-02T00:00:00"
    curve = routed["result"]["flood_frequency"]
    assert (curve["distribution"], curve["interval"]["method"]) == ("gev", "fiducial")
    assert curve["return_periods_years"] == [2, 5, 10, 25, 50, 100]
    assert "observed years" in curve["interval"]["covers"]
    assert [(each["code"], each["severity"]) for each in routed["warnings"]] == [
        ("coarse_rain_step", "serious"),
        ("far_extrapolation", "note"),
    ]
    assert "Observed record" in page_of(api, routed)


def test_the_options_of_the_curve_are_used(api, gauge, routed):
    mean, scale = lmoment(PEAKS_MM / 1000, [1, 2])
    work = route(api, gauge, distribution="gumbel", return_periods_years=[20], confidence=0.5)
    curve, gumbel = work["result"]["flood_frequency"], mean + scale * (2.9702 - 0.5772) / np.log(2)
    assert curve["peak_m3_per_s"] == pytest.approx([gumbel], rel=0.005)
    assert curve["interval"]["confidence"] == 0.5 and "too narrow" in curve["interval"]["covers"]
    assert "far_extrapolation" not in codes(work)
    work = route(api, gauge, distribution="empirical", route_all_rain=True)
    assert work["request"]["return_periods_years"] == [2, 5, 10]
    rain_m3 = work["result"]["mass_balance"]["rain_m3"]
    assert rain_m3 >= 86.3 * daily_rain().sum() > routed["result"]["mass_balance"]["rain_m3"]
    assert route(api, gauge)["result"] == routed["result"] != route(api, gauge, seed=2)["result"]


def test_the_options_of_the_record_are_used(api):
    gauge = api.load(series_of(daily_rain(), 1440))
    period = {"start": "2003-01-01T00:00", "end": "2003-04-01T00:00"}
    api.compute("record-edits", gauge_id=gauge, action="exclude", **period)
    for options, left_out in [
        ({}, [2003]),
        ({"record_version": 1}, []),
        ({"min_observed_share": 0.7}, []),
        ({"year_start_month": 7}, [2000, 2002, 2012]),
    ]:
        assert route(api, gauge, **options)["result"]["record"]["years_left_out"] == left_out


def test_an_impossible_value_is_left_out_unless_it_is_kept(api):
    depth_mm = daily_rain()
    depth_mm[400] = 2500
    gauge = api.load(series_of(depth_mm, 1440), synthetic=True)
    work, kept = route(api, gauge), route(api, gauge, keep_flagged=True)
    [period] = work["result"]["left_out"]
    assert datetime.fromisoformat(period["start"]) == datetime(2002, 2, 5)
    peaks = [np.array(w["result"]["flood_frequency"]["peak_m3_per_s"]) for w in (work, kept)]
    effect = work["result"]["left_out_effect_percent"]
    assert effect == pytest.approx(100 * (peaks[1] / peaks[0] - 1), abs=0.01) and effect[-1] > 100
    assert "data_left_out" in codes(work) - codes(kept)
    assert "impossible_value" in codes(kept) - codes(work)
    page = page_of(api, work)
    assert "Synthetic record" in page and "observed years" not in page


def test_a_derived_record_is_not_called_observed(api, gauge):
    hourly = np.random.default_rng(2).random(24 * 730).round(1) * np.repeat(daily_rain()[:730], 24)
    donor = api.load(series_of((hourly / 12).round(1)))
    made = api.compute("disaggregations", gauge_id=gauge, donor_gauge_id=donor, seed=1)
    work = route(api, made["result"]["gauge_id"])
    assert work["result"]["record"]["origin"] == "derived" and "derived_record" in codes(work)
    [far] = [each for each in work["warnings"] if each["code"] == "far_extrapolation"]
    assert far["return_periods_years"][0] == 5  # The donor has two years.
    assert "observed" not in work["result"]["flood_frequency"]["interval"]["covers"]


def test_design_floods_are_drawn_beside_the_record(api, gauge, routed):
    table = api.compute("ddf-tables", gauge_id=gauge, durations_minutes=[1440, 2880, 4320])["id"]
    request = {"ddf_table_id": table, "duration_minutes": 4320, "shape": "alternating_block"}
    storms = api.compute("design-storms", **request, return_periods_years=[10, 100])["id"]
    design = api.compute("runoff", design_storm_id=storms, catchment=ROOF, cells_per_element=16)
    assert "critical_duration_at_edge" not in codes(design)
    plot = api.get(f"runoff/{design['id']}/plot", params={"compare_with": routed["id"]}).text
    for label in ("Design storms, alternating block", "Observed record", "Its annual peaks"):
        assert label in plot
    for query in ({"view": "comparison"}, {"compare_with": table}):
        problem(api.get(f"runoff/{routed['id']}/plot", params=query), 422)


def test_work_is_bounded_and_what_cannot_be_routed_is_refused(api, gauge, routed):
    short = api.load(series_of(daily_rain()[:1000], 1440))
    heavy = {"catchment": ten_elements(), "route_all_rain": True, "cells_per_element": 200}
    for request, cause in [
        ({"gauge_id": short}, "too short"),
        ({"gauge_id": gauge, "simulation_id": "x"}, "exactly one"),
        ({"simulation_id": "x", "year_start_month": 10}, "goes with gauge_id"),
        ({"design_storm_id": "x", "keep_flagged": True}, "goes with gauge_id"),
    ]:
        assert cause in api.refusal("runoff", **{"catchment": ROOF} | request)["detail"]
    long = api.start("runoff", gauge_id=gauge, **heavy)
    with api.app.state.runtime.database.read() as session:
        assert [session.get(JobRow, w["id"]).queue for w in (routed, long)] == ["short", "long"]
    assert api.delete(f"runoff/{long['id']}").status_code == 204
