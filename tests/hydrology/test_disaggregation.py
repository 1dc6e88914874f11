import math
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hyeto.core.errors import Refusal
from hyeto.hydrology.disaggregation.fragments import (
    FragmentOptions,
    disaggregate,
    result_step,
    scale_fragments,
)
from tests.support.data import series_of

DAYS = np.arange(3 * 365)


def donor_of(hour, depth_mm=10.0):
    """Three years in which each day's rain falls in one hour, so the hour tells the day's kind."""
    hours = np.zeros((DAYS.size, 24))
    hours[DAYS, hour] = depth_mm
    return series_of(hours.ravel())


def spread(depths, donor, start=datetime(2001, 1, 1), seed=1, **options):
    days = series_of(depths, 1440, start)
    return disaggregate(days, donor, FragmentOptions(**options), np.random.default_rng(seed))


def wet_hours(result):
    return (result.series.wet.index % 24).tolist()


@given(
    st.floats(0.001, 2000),
    st.lists(st.sampled_from([0, 0.1, 0.254, 7.3]), min_size=2, max_size=24).filter(any),
)
def test_the_parts_add_up_exactly_in_any_order_and_keep_their_shape(total, fragment):
    parts = scale_fragments(np.array([total]), np.array([fragment], dtype=float))[0]
    assert parts.sum() == sum(parts[::-1]) == math.fsum(parts) == total
    assert parts == pytest.approx(np.array(fragment) * total / sum(fragment), rel=1e-9, abs=0)


def test_dry_days_stay_dry_and_missing_days_missing():
    result = spread([0, 0.05, np.nan, 12.3], donor_of(5))
    hours = result.series.depth_mm.reshape(4, 24)
    np.testing.assert_array_equal(hours.sum(axis=1), [0, 0.05, np.nan, 12.3])
    assert np.isnan(hours[2]).all()
    assert spread([0, 0], donor_of(5)).report.wet_days == 0


def test_the_donors_day_is_of_the_same_season_round_the_new_year_too():
    depths = np.zeros(365)
    depths[[0, 180, 364]] = 10
    winter = (DAYS % 365 < 40) | (DAYS % 365 > 325)
    assert wet_hours(spread(depths, donor_of(np.where(winter, 3, 15)))) == [3, 15, 3]


def test_the_donors_day_is_of_like_size():
    donor = donor_of(np.where(DAYS % 2, 3, 15), np.where(DAYS % 2, 2, 50))
    assert wet_hours(spread([0, 1, 0, 70, 0, 3, 0], donor)) == [3, 15, 3]


def test_rain_that_runs_over_midnight_is_matched_with_its_like():
    donor = donor_of(np.array([12, 0, 23, 0, 0])[DAYS % 5], np.array([9, 0, 9, 9, 0])[DAYS % 5])
    assert wet_hours(spread([0, 9, 9, 0, 9, 0], donor)) == [23, 0, 12]


def test_days_that_begin_at_nine_keep_the_donors_time_of_day():
    result = spread([4], donor_of(15), start=datetime(2001, 3, 1, 9))
    assert wet_hours(result) == [15 - 9]


def test_a_days_own_year_can_be_barred():
    donor = donor_of(DAYS // 365)
    assert set(wet_hours(spread(np.full(365, 10), donor))) == {0, 1, 2}
    assert set(wet_hours(spread(np.full(365, 10), donor, exclude_same_year=True))) == {1, 2}


def test_the_kth_nearest_is_drawn_with_a_weight_of_one_over_k():
    depths = np.where(DAYS % 2, 0.0, 100)
    depths[[10, 12, 14]] = 10, 11, 12
    donor = donor_of(np.where(depths < 100, depths, 0).astype(int), depths)
    hours = wet_hours(spread(np.tile([0, 10], 1500), donor, neighbours=3, season_window_days=183))
    shares = np.bincount(hours)[10:] / 1500
    assert shares == pytest.approx(np.array([6, 3, 2]) / 11, abs=4 * 0.5 / np.sqrt(1500))


def test_the_seed_decides():
    one, same, other = (
        wet_hours(spread(np.full(30, 10), donor_of(DAYS % 24), seed=seed)) for seed in (1, 1, 2)
    )
    assert one == same != other


def test_a_poor_donor_brings_warnings():
    result = spread(np.full(365, 50), donor_of(3, np.where(DAYS % 365 < 60, 5, 0)))
    assert [each.code for each in result.warnings] == [
        "short_donor",
        "stretched_donor_days",
        "donor_out_of_season",
        "donor_climate_differs",
    ]
    assert result.report.largest_stretch == 10


def test_a_donors_day_with_a_gap_is_never_used():
    donor = donor_of(3)
    donor.depth_mm[24 * 19 :: 24] = np.nan
    with pytest.raises(Refusal, match="19 fully observed wet days"):
        spread([5], donor)


def test_the_step_is_an_hour_if_the_donor_allows():
    assert [result_step(step, None) for step in (5, 60, 45, 180)] == [60, 60, 90, 180]
    assert result_step(5, 15) == 15
    for donor_step, wanted, cause in [(60, 30, "cannot give"), (1440, None, "is daily")]:
        with pytest.raises(Refusal, match=cause):
            result_step(donor_step, wanted)
