"""Each fault is put into a record that has none."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.quality.report import check_record, quality_report
from hyeto.hydrology.quality.warnings import maxima_warnings, record_warnings
from tests.support.data import series_of

START = datetime(2001, 1, 1)


def hour(*date):
    return (datetime(*date) - START) // timedelta(hours=1)


@pytest.fixture
def rain():
    """2001 to 2006: a storm of 0.2, 12 and 3.4 mm from 05:00 on every third day."""
    return np.resize([*[0] * 5, 0.2, 12, 3.4, *[0] * 64], hour(2007, 1, 1)).astype(float)


def found(rain, step=60):
    return [(each.kind, each.start, each.end) for each in check_record(series_of(rain, step))]


def test_a_sound_record_and_a_dry_one_have_no_findings(rain):
    assert found(rain) == found(np.zeros(48)) == found([np.nan, 0.2]) == []


@pytest.mark.parametrize(
    ("at", "depth_mm", "kind"),
    [
        (6, 500, "impossible_value"),
        (6, 60, "suspect_value"),
        (20, 45, "suspect_value"),
        (6, 45, None),
    ],
)
def test_a_large_depth_is_judged_by_the_world_the_gauge_and_its_neighbours(
    rain, at, depth_mm, kind
):
    rain[at] = depth_mm
    start = START + timedelta(hours=at)
    assert found(rain) == ([(kind, start, start + timedelta(hours=1))] if kind else [])


def test_a_large_lone_depth_after_a_gap_is_a_likely_accumulation(rain):
    rain[10:20], rain[20] = np.nan, 25
    assert found(rain) == [
        ("likely_accumulation", datetime(2001, 1, 1, 20), datetime(2001, 1, 1, 21))
    ]


def test_daily_totals_in_an_hourly_record_are_likely_accumulations(rain):
    rain[: 30 * 24] = 0
    rain[9 : 30 * 24 : 72] = 15.6
    starts = [datetime(2001, 1, day, 9) for day in range(1, 29, 3)]
    assert found(rain) == [("likely_accumulation", t, t + timedelta(hours=1)) for t in starts]


def test_a_daily_gauge_that_is_not_read_on_sundays_is_noticed():
    days = np.resize([0.0, 1.2, 0, 3.1, 0.7], 365)
    assert found(days, 1440) == []
    days[6::7] = 0  # 2001 began on a Monday.
    (finding,) = check_record(series_of(days, 1440))
    assert (finding.kind, "Sunday" in finding.message) == ("likely_accumulation", True)


@pytest.mark.parametrize(
    ("depth_mm", "hours", "is_stuck"), [(5, 6, True), (0.2, 12, False), (0.2, 30, True)]
)
def test_a_repeated_depth_is_stuck_unless_drizzle_explains_it(rain, depth_mm, hours, is_stuck):
    rain[24 : 24 + hours] = depth_mm
    start = datetime(2001, 1, 2)
    assert found(rain) == [("stuck_value", start, start + timedelta(hours=hours))] * is_stuck


def test_dry_months_are_false_only_where_other_years_are_wet(rain):
    rain[hour(2003, 6, 1) : hour(2003, 8, 1)] = 0
    assert found(rain) == [("false_zeros", datetime(2003, 6, 1), datetime(2003, 8, 1))]
    for year in range(2001, 2007):
        rain[hour(year, 6, 1) : hour(year, 8, 1)] = 0
    assert found(rain) == []


def test_a_change_of_resolution_is_dated(rain):
    later = rain[hour(2005, 1, 1) :]
    later[:] = (later / 2.54).round() * 2.54
    assert found(rain) == [("resolution_change", datetime(2005, 1, 1), datetime(2007, 1, 1))]


def test_years_are_counted_and_each_maximum_is_traced_to_its_flags(rain):
    rain[hour(2002, 1, 1) : hour(2002, 3, 15)] = np.nan
    rain[hour(2003, 5, 5, 15)] = 500
    quality = quality_report(series_of(rain), [60])
    first, second = quality.years[:2]
    assert (first.total_mm, first.resolution_mm) == (pytest.approx(122 * 15.6), 0.2)
    assert (second.observed_share, second.missing_steps, second.complete) == (0.8, 73 * 24, False)
    assert (quality.complete_years, quality.finding_counts) == (5, {"impossible_value": 1})
    (flagged,) = [each for each in quality.annual_maxima if each.flags]
    assert (flagged.year, flagged.start, flagged.depth_mm) == (2003, datetime(2003, 5, 5, 15), 500)


def test_only_results_that_rest_on_a_finding_are_warned(rain):
    rain[hour(2003, 5, 5, 15)] = 500
    series = series_of(rain)
    (warning,) = maxima_warnings(check_record(series), annual_maxima(series, [60, 120]), 1)
    assert (warning.code, warning.durations_minutes) == ("impossible_value", (60, 120))
    assert "500.0 mm in 1 h from 2003-05-05 15:00" in warning.message
    rain[hour(2003, 7, 1) : hour(2003, 10, 1)] = np.nan
    series = series_of(rain)
    assert maxima_warnings(check_record(series), annual_maxima(series, [60]), 1) == []
    assert [each.code for each in record_warnings(check_record(series))] == ["impossible_value"]
