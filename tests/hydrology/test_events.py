import numpy as np
import pytest
from numpy import nan
from scipy.signal import lfilter

from hyeto.hydrology.events.gaps import estimate_gap, estimate_gaps
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import find_events, separate
from tests.support.data import series_of

DRY = [0] * 8


def depths(rain, step=60, **rule):
    series = series_of([*DRY, *rain, *DRY], step)
    return find_events(series, EventRule(**rule).criteria_for(series)).depth_mm.tolist()


def test_a_dry_spell_of_the_gap_separates_storms():
    storms = separate(series_of([0, 0, 1, 0, 2, 0, 0, 4, 8, 0, 0]), 120)
    assert storms.first.tolist() == [2, 7]
    assert storms.duration_minutes.tolist() == [180, 120]
    assert storms.depth_mm.tolist() == [3, 12]
    np.testing.assert_array_equal(storms.inter_event_minutes, [120, nan])


def test_thresholds_combine_with_and_or_or():
    rain = [9, 9, 9, 9, *DRY, 12, *DRY, 20, 20, *DRY, 1]
    rule = {"min_depth_mm": 30, "min_peak_mm_per_hour": 10}
    assert depths(rain, **rule, combine="or") == [36, 12, 40]
    assert depths(rain, **rule, combine="and") == [40]
    assert depths(rain, **rule, min_duration_minutes=120) == [36, 40]


def test_the_storm_events_preset_takes_thresholds_that_are_just_reached():
    assert depths([10, 10, 10, 0, 10, 10, 9.9, 0, 9, 9, 9, 9], preset="wu-storm-events") == [30]


def test_the_patterns_preset_needs_them_exceeded_and_three_hours():
    rain = [10, 10, 10, 10, 10, 0, 0, 0, 11, 0, 0, 1, 0, 0, 0, 60, 60]
    assert depths(rain, preset="wu-patterns") == [12]


def test_the_peak_of_a_fine_record_is_over_a_sliding_hour():
    burst = [3, 3, 3]
    assert depths(burst, 5, dry_gap_minutes=30, min_peak_mm_per_hour=10) == []
    assert depths(burst, 5, dry_gap_minutes=30, min_peak_mm_per_hour=36, peak_window_minutes=5) == [
        9
    ]


def test_a_storm_within_a_gap_of_missing_data_or_the_records_end_is_marked():
    rain = [1, 0, 0, 0, 2, 0, 0, nan, 0, 3, 0, 0, 4, nan, 4, 0, 0, 5, 0, 0]
    storms = separate(series_of(rain), 120)
    assert storms.depth_mm.tolist() == [1, 2, 3, 8, 5]
    assert storms.touches_missing.tolist() == [True, False, True, True, False]
    assert np.isnan(storms.inter_event_minutes[1])


@pytest.mark.parametrize(("storms_a_year", "size_mm", "expected"), [(150, 20, 20), (8, 1, 4)])
def test_default_thresholds_follow_the_record(rng, storms_a_year, size_mm, expected):
    days = np.zeros((20 * 365, 24))
    wet = rng.choice(len(days), 20 * storms_a_year, replace=False)
    days[wet, 10:14] = rng.exponential(size_mm, (wet.size, 4))
    series = series_of(days.ravel())
    events = find_events(series, EventRule().criteria_for(series))
    assert len(events) / 20 == pytest.approx(expected, abs=0.1)


def test_the_exponential_gap_is_where_the_spells_within_storms_end(rng):
    spells = np.where(rng.random(6000) < 0.7, rng.integers(1, 5, 6000), rng.uniform(5, 300, 6000))
    hours = np.zeros(int(spells.sum()) + 7000)
    hours[np.cumsum(spells.astype(int) + 1)] = 1
    assert 120 <= estimate_gap(series_of(hours), "exponential") <= 300


@pytest.mark.parametrize("method", ["autocorrelation", "rank_correlation"])
def test_the_correlation_gaps_find_the_memory_of_a_moving_sum(rng, method):
    """Five-hour pulses have the autocorrelation 1 - lag / 5."""
    pulses = lfilter(np.ones(5), 1, rng.random(200_000) < 0.01)
    pulses[rng.choice(pulses.size, 2000)] = nan
    assert estimate_gap(series_of(pulses), method) == 300


def test_a_dry_record_has_no_events_and_no_gap_estimates():
    assert depths([0, 0]) == []
    assert set(dict(estimate_gaps(series_of(DRY))).values()) == {None}
