"""What results leave out, which years they use, and the faults that lower a table."""

from functools import cache

import numpy as np
import pytest

from hyeto.core.errors import Refusal
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.frequency.recommended.summary import summarise
from hyeto.hydrology.frequency.warnings import far_extrapolation, sample_warnings
from hyeto.hydrology.quality.report import check_record
from hyeto.hydrology.quality.screening import CheckedRecord
from hyeto.hydrology.quality.warnings import maxima_warnings
from hyeto.hydrology.series import month_index
from tests.support.climates import Climate
from tests.support.data import series_of

YEAR = 8766


@cache
def _hours():
    return Climate(0.05).record(20, np.random.default_rng(3)).depth_mm.round(1)


@pytest.fixture
def hours():
    return _hours().copy()


@pytest.fixture
def days(rng):
    """2001 to 2020, with rain on two days in five."""
    return (rng.exponential(8, 7305) * (rng.random(7305) < 0.4)).round(1)


def screened(rain, step=60):
    return CheckedRecord(series_of(rain, step)).screened


def table_warnings(rain, step=60, share=0.9):
    record = screened(rain, step)
    maxima = annual_maxima(record.series, [step, 2 * step, 6 * step, 48 * step], 1, share)
    found = maxima_warnings(record.findings, maxima, 1) + sample_warnings(maxima, [10])
    return {warning.code: warning for warning in found}


def months_of(days):
    return month_index(series_of(days, 1440).minute_of(np.arange(days.size))) % 12 + 1


def test_sound_records_lose_nothing_and_get_no_warning(hours, days):
    coarse = 2.54 * np.diff(np.floor(hours.cumsum() / 2.54), prepend=0)
    for rain, step in ((hours, 60), (coarse, 60), (days, 1440)):
        assert screened(rain, step).warnings() == []
        assert table_warnings(rain, step) == {}


@pytest.mark.parametrize(
    ("rain", "left_out_mm"),
    [
        ([np.nan, np.nan, 60, 0], [60]),
        ([np.nan, np.nan, 60, 20], []),
        ([0, 60, np.nan, np.nan], []),
        ([np.nan, np.nan, 10, 0], []),
        ([0, 260, 260, 260], [260] * 3),  # The world's record for 3 hours is about 711 mm.
    ],
)
def test_a_cloudburst_beside_a_gap_stays_and_a_lone_total_goes(hours, rain, left_out_mm):
    hours[1000:1010] = [0, 0, 0, *rain, 0, 0, 0]
    assert [finding.depth_mm for finding in screened(hours).left_out] == left_out_mm


def test_smaller_totals_go_too_where_accumulating_is_a_habit(hours):
    for n in range(1000, 21_000, 1000):
        hours[n : n + 4] = np.nan, np.nan, 10, 0
    assert [finding.depth_mm for finding in screened(hours).left_out] == [10] * 20


@pytest.mark.parametrize(("gap", "depth_mm", "count"), [(1, 150, 0), (5, 60, 0), (5, 150, 1)])
def test_a_day_after_a_gap_goes_only_if_it_is_large_and_the_gap_long(days, gap, depth_mm, count):
    days[500 - gap : 500], days[500] = np.nan, depth_mm
    assert len(screened(days, 1440).left_out) == count


def test_leaving_out_costs_no_year_and_makes_no_new_finding(hours):
    hours[:876] = np.nan  # A tenth of 2001, exactly.
    hours[2000:2004] = 0, 500, 50, 0
    hours[2004:2010] = 0
    record = screened(hours)
    assert [finding.depth_mm for finding in record.left_out] == [500]
    assert record.findings == check_record(record.series) == []
    maxima = annual_maxima(record.series, [60])
    assert (maxima.years[0], maxima.depth_mm[0, 0], maxima.touches_missing[0, 0]) == (2001, 50, 0)
    assert record.series.part(1, 3000).blanked.tolist() == [2000]


def test_years_of_daily_totals_are_left_out_whole_and_the_refusal_says_so(hours):
    totals = hours.reshape(-1, 24).sum(axis=1)
    hours[:], hours[9::24] = 0, totals
    with pytest.raises(Refusal, match=r"daily totals.*keep_flagged"):
        annual_maxima(screened(hours).series, [60]).require_years(5, "recommended")


def test_unread_sundays_cost_a_few_readings_or_else_a_serious_warning(days):
    def unread(stop):
        rain = days.copy()
        rain[7:stop:7] += rain[6 : stop - 1 : 7]
        rain[6 : stop - 1 : 7] = 0
        return rain

    record = screened(unread(366), 1440)
    assert {finding.start.strftime("%a %Y") for finding in record.left_out} == {"Mon 2001"}
    assert annual_maxima(record.series, [1440]).years.size == 20
    warning = table_warnings(unread(days.size), 1440)["likely_accumulation"]
    assert (warning.severity, warning.durations_minutes) == ("serious", (1440, 2880))


def test_the_warning_names_the_largest_and_gives_the_effect():
    rain = np.zeros(2 * 8760)
    rain[[100, 9000]], rain[200] = 250, 500
    (one,) = screened(rain).left_out_warnings()
    assert one.message.startswith("One period of the record was left out as impossible. 500.0 mm")
    assert "by 50.0 % at 1 h and 50.0 % at 24 h, and the total rain by 100.0 %" in one.message
    rain[300] = 600
    (many,) = screened(rain).left_out_warnings("G", np.array([[0.5, 2.0]]))
    assert "2 periods of gauge G, with 1,100.0 mm in all" in many.message
    assert "The largest: 600.0 mm" in many.message
    assert "raise a depth by up to 2.0 %" in many.message
    assert (one.severity, many.severity) == ("check", "note")


@pytest.mark.parametrize("tip_mm", [0.0001, 0.1, 2.54])
@pytest.mark.parametrize(("steps", "durations"), [(2, (60, 120)), (6, (60, 120, 360))])
def test_shared_totals_are_serious_at_short_durations(hours, steps, durations, tip_mm):
    part = hours[1 : 1 + 6 * YEAR]
    part[:] = (np.repeat(part.reshape(-1, steps).mean(axis=1), steps) / tip_mm).round() * tip_mm
    warning = table_warnings(hours)["shared_totals"]
    assert (warning.severity, warning.durations_minutes) == ("serious", durations)


def test_a_gauge_that_overflows_in_a_step_or_in_a_day_is_serious(hours, days):
    by_day = hours[7:-17].reshape(-1, 24)
    by_day[:] = np.diff(np.minimum(by_day.cumsum(axis=1), 50), prepend=0)
    replaced = np.append(np.minimum(days[:5000], 30), days[5000:])
    for rain, step in ((hours, 60), (np.minimum(days, 45), 1440), (replaced, 1440)):
        assert table_warnings(rain, step)["gauge_overflow"].severity == "serious"


@pytest.mark.parametrize(
    ("ratio", "counts", "expected"),
    [
        (0.9, 19, {}),
        (1.5, 20, {"largest_storm_kept": "note"}),
        (4, 19, {"largest_storm_lost": "serious"}),
    ],
)
def test_the_largest_storm_is_not_lost_with_its_year(days, ratio, counts, expected):
    days[:44], days[199:202] = np.nan, (0, ratio * days.max(), 0)
    series = series_of(days, 1440)
    assert annual_maxima(series, [1440]).years.size == summarise(series, 1).years.size == counts
    found = table_warnings(days, 1440)
    assert {code: warning.severity for code, warning in found.items()} == expected
    assert ratio < 4 or "min_observed_share to 0.87" in found["largest_storm_lost"].remedy


@pytest.mark.parametrize(("flank", "severity"), [(0.2, "check"), (1, "serious")])
def test_a_gauge_that_closes_for_a_season_keeps_its_years(days, flank, severity):
    month = months_of(days)
    days[np.isin(month, [5, 10])] *= flank
    days[np.isin(month, [6, 7, 8, 9])] = np.nan
    assert annual_maxima(series_of(days, 1440), [1440]).years.size == 20
    warning = table_warnings(days, 1440)["neglected_months"]
    assert (warning.severity, warning.message[:7]) == (severity, "Jun-Sep")


def test_the_refusal_names_the_share_that_would_work(days):
    days[::4] = np.nan  # 91 or 92 days a year, so no more than 274 of 365 or 275 of 366 remain.
    with pytest.raises(Refusal, match=r"min_observed_share to 0\.75"):
        annual_maxima(series_of(days, 1440), [1440]).require_years(5, "recommended")
    assert "1.33 times as often" in table_warnings(days, 1440, 0.7)["incomplete_years"].message


@pytest.mark.parametrize(
    ("ratio", "dominant", "suspect"),
    [(2.2, "note", None), (3.5, "check", "check"), (9, "serious", "check")],
)
def test_a_large_value_weighs_by_its_size(days, ratio, dominant, suspect):
    days[300] = ratio * days.max()
    found = table_warnings(days, 1440)
    assert found["dominant_value"].severity == dominant
    assert suspect is None or found["suspect_value"].severity == suspect


def test_a_gap_beside_the_largest_maximum_is_noted(days):
    days[days.argmax() + 1] = np.nan
    assert 1440 in table_warnings(days, 1440)["maximum_at_gap"].durations_minutes


def test_extrapolation_is_a_note_up_to_ten_times_the_record():
    severities = [[w.severity for w in far_extrapolation(10, [t])] for t in (20, 100, 200)]
    assert severities == [[], ["note"], ["check"]]


@pytest.mark.parametrize(("length", "severity"), [(8, "note"), (200, "check")])
def test_a_stuck_value_weighs_by_its_rain(hours, length, severity):
    hours[1000 : 1000 + length] = 2
    assert {w.code: w.severity for w in screened(hours).warnings()} == {"stuck_value": severity}
