from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan
from scipy import stats

from hyeto.core.errors import Refusal
from hyeto.hydrology.events.areal import ArealRule, areal_clusters, spatial_correlations
from hyeto.hydrology.events.cluster_distributions import fit_dry_runs
from hyeto.hydrology.events.clusters import dry_runs, intervals_days, rain_clusters
from hyeto.hydrology.events.daily_statistics import daily_statistics, fit_warnings
from hyeto.hydrology.events.days import (
    DayRule,
    drizzle_warnings,
    sum_simulation_to_days,
    sum_to_days,
)
from hyeto.hydrology.events.dependence import serial_correlation, serial_dependence
from hyeto.hydrology.events.event_set import extract_events
from hyeto.hydrology.events.histograms import chi_square_test
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.hydrology.patterns.plan import plan_patterns
from hyeto.hydrology.series import WetSteps, to_datetime
from tests.support.data import series_of


def days_of(depths, start=datetime(2001, 1, 1)):
    return series_of(depths, 1440, start)


def parts(events):
    rain = events.series.depth_mm
    return [rain[a:b].tolist() for a, b in zip(events.first, events.stop, strict=True)]


@pytest.mark.parametrize(
    "clusters",
    [
        [[5, 1], [4]],
        [[4], [1, 5]],
        [[5, 1], [5]],
        [[5], [2, 2, 7]],
        [[7, 2, 2], [7]],
        [[1, 3, 3, 6, 6, 2, 2, 1]],
        [[9, 1], [3], [1, 9]],
    ],
)
def test_a_trough_joins_its_wetter_neighbour_and_equal_days_move_together(clusters):
    assert parts(rain_clusters(days_of(np.concatenate(clusters)))) == clusters


@given(st.lists(st.sampled_from([0, 0, 1, 2, 3, 7, nan]), min_size=1, max_size=50))
def test_clusters_hold_every_wet_day_once_and_have_one_peak_each(depths):
    clusters = rain_clusters(days_of(depths))
    assert clusters.rain_mm.tolist() == [each for each in depths if each > 0]
    for cluster in parts(clusters):
        slopes = np.sign(np.diff(cluster))
        assert (np.diff(slopes[slopes != 0]) <= 0).all()
    assert daily_statistics(clusters, 0.1).missing_days == np.isnan(depths).sum()


def test_a_gap_is_no_dry_run_and_marks_only_the_cluster_beside_it():
    clusters = rain_clusters(days_of([0, 4, 0, 0, 6, 2, 5, nan, 3, 0, nan, 0, 1, 0]))
    assert parts(clusters) == [[4], [6, 2], [5], [3], [1]]
    assert clusters.touches_missing.tolist() == [False, False, True, True, False]
    assert [each.tolist() for each in dry_runs(clusters)] == [[2], [2]]
    np.testing.assert_array_equal(intervals_days(clusters), [3.25, 1.75, nan, nan, nan])


def test_hours_are_summed_from_the_chosen_hour_and_one_missing_hour_spoils_its_day():
    hours = np.zeros(96)
    hours[[8, 9, 32, 33, 60]] = [50, 0.7, 0.1, 2, nan]
    days = DayRule(day_start_hour=9, wet_threshold_mm=0.8).days_of(series_of(hours))
    assert to_datetime(days.start_minute) == datetime(2001, 1, 1, 9)
    np.testing.assert_array_equal(days.depth_mm, [0.8, 2, nan])


def test_a_daily_record_keeps_its_own_hour():
    days = days_of([1, 2], datetime(2001, 1, 1, 9))
    assert sum_to_days(days) is days
    with pytest.raises(Refusal, match="run from 09:00"):
        sum_to_days(days, 0)


def test_a_simulated_day_is_summed_across_two_blocks_and_part_days_are_dropped():
    blocks = [
        WetSteps(np.array([8, 9, 23]), np.array([50.0, 1, 2])),
        WetSteps(np.array([32, 33, 57]), np.array([4.0, 8, 60])),
    ]
    days = sum_simulation_to_days(iter(blocks), 0, 72, step_minutes=60, day_start_hour=9)
    assert to_datetime(days.start_minute) == datetime(2001, 1, 1, 9)
    assert days.depth_mm.tolist() == [7, 8]


@pytest.mark.parametrize(
    ("method", "rule", "depths", "codes"),
    [
        ("rain_run", DayRule(), [10, 3], ["many_incomplete_events"]),
        ("rain_cluster", DayRule(), [6, 4, 3], ["many_incomplete_events"]),
        ("dry_gap", EventRule(min_depth_mm=5), [10], []),
        ("dry_gap", EventRule(min_depth_mm=50), [], ["no_events"]),
    ],
)
def test_each_method_extracts_its_events_from_an_array(method, rule, depths, codes):
    extracted = extract_events(days_of([0, 5, 1, 4, 0, 3, nan]), method, rule)
    assert extracted.events.depth_mm.tolist() == depths
    assert extracted.description.count == len(depths)
    assert (extracted.description.daily is None) == (method == "dry_gap")
    assert [warning.code for warning in extracted.warnings] == codes


def test_a_method_does_not_take_the_rule_of_another():
    with pytest.raises(TypeError, match="DayRule"):
        extract_events(days_of([1]), "dry_gap", DayRule())


def test_days_under_the_threshold_are_dry_and_the_loss_is_told():
    days = days_of([0, 4, 0.9, 1, 4.1, 0])
    assert parts(rain_clusters(DayRule(wet_threshold_mm=1).days_of(days))) == [[4], [1, 4.1]]
    assert "9%" in drizzle_warnings(days, 1, "it")[0].message
    assert drizzle_warnings(days, 0.1, "it") == []


def test_a_dry_run_counts_in_the_month_of_its_middle_and_a_gappy_month_has_no_count():
    depths = np.zeros(90)
    depths[[28, 35]], depths[70:80] = 5, nan
    statistics = daily_statistics(rain_clusters(days_of(depths)), 0.1)
    assert statistics.events_by_month.counts[0][:4] == [1, 1, None, None]
    assert statistics.dry_runs_by_month.counts[0][:2] == [0, 1]
    assert statistics.events_by_month.year_totals == [None]


def test_the_chi_square_test_joins_thin_classes_and_agrees_with_scipy():
    test = chi_square_test(np.array([45, 35, 12, 5, 2, 1]), np.array([50, 30, 12, 4, 3, 1.0]), 1)
    expected = stats.chisquare([45, 35, 12, 8], [50, 30, 12, 8], ddof=1)
    assert (test.statistic, test.p_value) == pytest.approx(tuple(expected))
    assert (test.degrees_of_freedom, test.largest_gap) == (2, 0.05)


def test_a_distribution_passes_on_its_own_sample_and_fails_on_another(rng):
    own = fit_dry_runs(rng.geometric(0.3, 2000)).histogram
    assert own.goodness_of_fit.passed
    assert sum(each.observed_count for each in own.classes) == 2000
    assert sum(each.fitted_count for each in own.classes) == pytest.approx(2000)
    assert not fit_dry_runs(1 + rng.poisson(2.3, 2000)).histogram.goodness_of_fit.passed


def test_heavy_tailed_depths_bring_a_warning_about_the_published_distribution(rng):
    days = days_of(rng.lognormal(1, 1.3, 3000) * (rng.random(3000) < 0.4))
    (warning,) = fit_warnings(daily_statistics(rain_clusters(days), 0), "it")
    assert warning.code == "thin_poisson_gamma_law"


def test_independent_clusters_of_dependent_days_bear_out_the_claim(rng):
    def verdict(sizes):
        days = days_of(np.outer(sizes, [1, 3, 2, 0, 0, 0, 0]).ravel())
        return serial_dependence(rain_clusters(days)).only_days_are_dependent

    # One test in twenty rejects by chance; three in ten would do so once in 87 tries.
    assert sum(verdict(rng.lognormal(size=300)) for _ in range(10)) >= 8
    assert not verdict(np.repeat(rng.lognormal(size=150), 2))


def test_the_seasons_are_not_taken_for_dependence(rng):
    month = np.arange(3600) // 30
    values = rng.exponential(size=3600) * np.where(month % 12 < 6, 20, 1)
    assert stats.spearmanr(values[:-1], values[1:]).statistic > 0.4
    assert abs(serial_correlation(values, month).correlation) < 3 / 60


def test_spatial_correlations_agree_with_scipy_over_the_gauges_that_saw_both_days():
    today = np.array([[1, 5, 2, 9], [1, 5, 2, nan], [3, 3, 3, 3], [1, nan, nan, 2]])
    tomorrow = np.tile([2.0, 3, 7, 8], (4, 1))
    known = [stats.pearsonr(today[0, :n], tomorrow[0, :n]).statistic for n in (4, 3)]
    np.testing.assert_allclose(spatial_correlations(today, tomorrow), [*known, nan, nan])


def basin(rows, **rule):
    return areal_clusters([days_of(each) for each in np.transpose(rows)], ArealRule(**rule), 0.1)


def test_a_basins_cluster_ends_where_the_rain_moves_and_not_at_a_trough():
    rows = [[0, 0, 0], [12, 8, 4], [3, 2, 1], [6, 4, 2], [1, 2, 3], [0, 0, 0]]
    found = basin(rows, weights=[2, 1, 1])
    assert found.events.steps.tolist() == [3, 1]
    assert found.gauge_depths_mm.tolist() == [[21, 14, 7], [1, 2, 3]]
    assert found.events.depth_mm.tolist() == [15.75, 1.75]
    assert basin(rows, min_correlation=-1).events.steps.tolist() == [4]


def test_even_rain_over_a_basin_is_cut_at_its_troughs():
    assert basin([[5] * 3, [1] * 3, [4] * 3]).events.steps.tolist() == [2, 1]


def test_a_missing_gauge_is_not_dry_in_the_areal_mean():
    rows = [[0, 0, 0], [6, nan, 2], [0, 0, 0]]
    assert len(basin(rows).events) == 0
    found = basin(rows, min_observed_share=0.6)
    assert found.events.depth_mm.tolist() == [4]
    assert "partial_areal_means" in {each.code for each in found.warnings}


@pytest.mark.parametrize(
    ("start", "cause"), [(datetime(2001, 1, 1, 9), "09:00"), (datetime(2002, 1, 1), "On no day")]
)
def test_a_basins_gauges_must_share_their_days(start, cause):
    with pytest.raises(Refusal, match=cause):
        areal_clusters([days_of([1]), days_of([2]), days_of([3], start)], ArealRule(), 0.1)


@pytest.mark.parametrize(
    ("long_clusters", "groups", "codes"),
    [(70, 6, []), (25, 2, ["fewer_patterns"]), (3, 4, ["patterns_from_wet_spells"])],
)
def test_the_patterns_follow_how_many_clusters_last_three_days(long_clusters, groups, codes):
    long = [[1, 10 + number, 2, 0, 0, 0] for number in range(long_clusters)]
    showers = [[1, 0, 2 + number, 0, 0, 0] for number in range(40)]
    days = days_of(np.r_[0, 0, np.ravel(long + showers)])
    plan = plan_patterns(days, DayRule(), "rain_cluster", PatternOptions())
    assert (plan.options.groups, [each.code for each in plan.warnings]) == (groups, codes)
