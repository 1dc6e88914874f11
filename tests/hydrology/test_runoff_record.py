"""Routing a record: its years, its gaps, and the interval of its curve."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from scipy.stats import genextreme

from hyeto.core.errors import Refusal
from hyeto.hydrology.quality.findings import finding
from hyeto.hydrology.runoff import gev_interval
from hyeto.hydrology.runoff.catchment import Catchment
from hyeto.hydrology.runoff.floods import floods_from_record
from hyeto.hydrology.runoff.network import Network
from hyeto.hydrology.runoff.record import route_record
from hyeto.hydrology.runoff.record_warnings import finding_warnings, gap_warnings
from tests.support.catchments import plane
from tests.support.data import series_of

ROOF = Catchment(planes=[plane(length=10, width=360, n=0.012)])
"""It reaches equilibrium within minutes, and then 1 mm/h gives 1 l/s."""


def hour(year, month=1, day=1):
    return (datetime(year, month, day) - datetime(2001, 1, 1)) // timedelta(hours=1)


def rain():
    """Twelve years with 1 mm every fifth day, and an hour of 11 to 22 mm on each 2 July."""
    depth_mm = np.zeros(hour(2013))
    depth_mm[12::120] = 1
    depth_mm[[hour(year, 7, 2) for year in range(2001, 2013)]] = np.arange(11, 23)
    return depth_mm


def route(depth_mm, catchment=ROOF, **options):
    return route_record(Network(catchment), series_of(depth_mm), cells=16, **options)


def severities(warnings):
    return {warning.code: warning.severity for warning in warnings}


def test_a_whole_record_gives_each_years_wettest_hour_and_no_warning():
    routed = route(rain())
    assert routed.counted.peak_m3_per_s == pytest.approx(np.arange(11, 23) / 1000, rel=0.01)
    assert routed.summary("observed").peak_times == [datetime(y, 7, 2) for y in range(2001, 2013)]
    assert routed.counted.totals.rain_mm == pytest.approx(rain().sum())
    assert list(gap_warnings(routed)) == []


def test_missing_and_rainless_years_give_no_peak_and_no_rain():
    depth_mm = rain()
    depth_mm[hour(2003) : hour(2003, 6)] = np.nan
    depth_mm[hour(2005) : hour(2006)] = 0
    routed = route(depth_mm)
    assert routed.summary("observed").years_left_out == [2003, 2005]
    assert 1000 * routed.counted.peak_m3_per_s[:3] == pytest.approx([11, 12, 14], rel=0.01)
    counted_mm = depth_mm[: hour(2003)].sum() + depth_mm[hour(2004) :].sum()
    assert routed.counted.totals.rain_mm == pytest.approx(counted_mm)
    assert severities(gap_warnings(routed)) == {"years_without_peak": "note"}


@pytest.mark.parametrize(
    ("offset", "initial_mm", "beside"),
    [(-1, 0, True), (1, 0, True), (-30, 0, False), (-30, 8, True)],
)
def test_a_peak_is_beside_a_gap_whose_rain_could_have_raised_it(offset, initial_mm, beside):
    depth_mm = rain()
    depth_mm[hour(2004, 7, 2) + offset] = np.nan
    routed = route(depth_mm, ROOF.replace(loss={"initial_mm": initial_mm}))
    assert routed.summary("observed").years_beside_gap == [2004] * beside
    assert severities(gap_warnings(routed)) == ({"peak_at_gap": "note"} if beside else {})


def test_a_flood_in_a_year_that_does_not_count_is_not_lost_in_silence():
    # The flood is the largest because rain a week earlier has partly filled the initial loss.
    depth_mm = rain()
    depth_mm[hour(2003) : hour(2003, 3)] = np.nan
    depth_mm[[hour(2003, 6, 25), hour(2003, 7, 2)]] = 21
    wetted = ROOF.replace(loss={"initial_mm": 15, "recovery_hours": 240})
    found = {each.code: each for each in gap_warnings(route(depth_mm, wetted))}
    assert found["flood_in_year_left_out"].severity == "serious"
    assert "min_observed_share to 0.83" in found["flood_in_year_left_out"].remedy
    found = severities(gap_warnings(route(depth_mm, wetted, min_observed_share=0.83)))
    assert found == {"peaks_from_partial_years": "check"}


def test_much_missing_rain_in_the_years_that_count_is_serious():
    depth_mm = rain()
    for year in range(2001, 2012):
        first = 1 if year % 2 else 8
        depth_mm[hour(year, first) : hour(year, first + 4, 30)] = np.nan
    found = severities(gap_warnings(route(depth_mm, min_observed_share=0.5)))
    assert found == {"peaks_from_partial_years": "serious"}


def test_only_findings_in_the_rain_of_a_peak_give_a_warning():
    routed = route(rain())
    for step, codes in [(hour(2004, 7, 2), ["suspect_value"]), (hour(2004, 7, 3), [])]:
        found = finding(routed.series, "suspect_value", step, step + 1, "")
        assert [each.code for each in finding_warnings(routed, [found])] == codes


def test_a_record_that_gives_no_curve_is_refused():
    deluge = rain()
    deluge[100] = 5000
    for depth_mm, cause in [
        (rain()[: hour(2010)], "too short: 9 of its years"),
        (np.zeros(hour(2013)), "too dry"),
        (deluge, "5,000 mm/h at 2001-01-05 04:00"),
    ]:
        with pytest.raises(Refusal, match=cause):
            route(depth_mm)


def test_a_derived_record_is_as_uncertain_as_its_measured_years(rng):
    routed, options = route(rain()), {"distribution": "gev", "confidence": 0.9, "rng": rng}
    whole, _ = floods_from_record(ROOF, routed, [20], **options)
    few, warnings = floods_from_record(
        ROOF, routed, [20], origin="derived", real_years=5, **options
    )
    assert few.flood_frequency.upper_m3_per_s > whole.flood_frequency.upper_m3_per_s
    assert "observed" not in few.flood_frequency.interval.covers
    assert "far_extrapolation" in severities(warnings)


def test_the_interval_holds_the_100_year_flood_of_15_years_as_often_as_it_says(rng, monkeypatch):
    # Of 80 samples, 72 +- 2.7 should be covered. A bootstrap covers about 50.
    monkeypatch.setattr(gev_interval, "_DRAWS", 100)
    gev, p = genextreme(-0.15, 10, 3), np.array([0.99])
    bounds = np.array(
        [gev_interval.gev_bounds(gev.rvs(15, rng), p, 0.9, 15, rng) for _ in range(80)]
    )
    assert 65 <= np.count_nonzero((bounds[:, 0] < gev.ppf(p)) & (gev.ppf(p) < bounds[:, 1])) <= 79


def test_a_gauge_that_closes_for_a_wet_season_gives_peaks_with_a_serious_warning():
    depth_mm = rain()
    for year in range(2001, 2013):
        depth_mm[hour(year, 8) : hour(year, 11)] = np.nan
    routed = route(depth_mm)
    assert routed.counts.all()
    assert severities(gap_warnings(routed)) == {"peaks_from_partial_years": "serious"}
