"""Warnings weigh by the size of the fault, and chance alone leaves nothing out."""

import numpy as np
import pytest

from hyeto.hydrology.frequency.recommended.summary import summarise
from hyeto.hydrology.frequency.years import select_years
from hyeto.hydrology.generators.checks import Check, failed_checks
from hyeto.hydrology.quality.report import check_record
from tests.support.climates import Climate
from tests.support.data import series_of


@pytest.fixture
def days(rng):
    return (rng.exponential(8, 7305) * (rng.random(7305) < 0.4)).round(1)


@pytest.mark.parametrize(("ratio", "expected"), [(2.9, []), (3.5, ["note"]), (6, ["check"])])
def test_a_capped_storm_weighs_by_its_size(days, ratio, expected):
    for day, depth_mm in ((300, 200), (900, 200), (1500, 200 * ratio)):
        days[day - 10 : day + 11], days[day] = 0, depth_mm
    found = summarise(series_of(days, 1440), 1).cap_warnings([1440])
    assert [warning.severity for warning in found] == expected


@pytest.mark.parametrize(("beside", "severity"), [(0.02, "serious"), (0.2, None)])
def test_a_spike_is_serious_and_a_storm_of_its_size_is_not(rng, beside, severity):
    hours = Climate(0).record(10, rng).depth_mm
    hours[999:1002] = 5 * hours.max() * np.array([beside, 1, 0])
    (found,) = check_record(series_of(hours))
    assert (found.kind, found.severity) == ("suspect_value", severity)


@pytest.mark.parametrize(("gaps", "left_out"), [(1, True), (60, False)])
def test_a_storm_that_follows_one_of_many_gaps_stays(days, gaps, left_out):
    """The chances are 2 and 120 in about 7,200."""
    for day in range(100, 100 * gaps + 1, 100):
        days[day - 2 : day], days[day] = np.nan, 0
    days[100], days[7000] = 150, 160
    (found,) = (f for f in check_record(series_of(days, 1440)) if f.kind == "likely_accumulation")
    assert found.left_out == left_out


def test_rain_on_three_weekdays_may_be_chance():
    """Twelve wet days keep to given weekdays with (3/7)^12 = 0.00004, but there are 35 triples."""
    days = np.zeros(364)
    days[28 * np.arange(12) + np.arange(12) % 3] = np.arange(5, 17)
    assert check_record(series_of(days, 1440)) == []


@pytest.mark.parametrize(("gap_days", "counts"), [(44, True), (120, False)])
def test_a_nearly_complete_year_counts_if_its_storm_is_narrowly_the_largest(days, gap_days, counts):
    days[:gap_days], days[197:204] = np.nan, (0, 0, 0, 204, 0, 0, 0)
    days[997:1004] = 0, 0, 0, 200, 0, 0, 0
    assert select_years(series_of(days, 1440)).counted[0] == counts


@pytest.mark.parametrize(("observed", "severity"), [(110, "note"), (120, "check")])
def test_a_certain_but_slight_miss_of_a_model_is_a_note(observed, severity):
    check = Check(
        statistic="mean_annual_maximum_mm",
        duration_minutes=60,
        observed=observed,
        simulated=100,
        lower=97,
        upper=103,
        passed=False,
    )
    assert failed_checks([check])[0].severity == severity
