from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy import nan

from hyeto.core.errors import Refusal
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.seasons import check_seasons, season_name
from hyeto.hydrology.series import to_datetime
from hyeto.hydrology.windows import coarsen, window_maxima
from tests.support.data import series_of


@given(
    st.lists(st.sampled_from([0, 0, 0, 0.2, 1, 7.5]), min_size=1, max_size=60), st.integers(1, 9)
)
def test_sliding_maxima_agree_with_a_convolution(depths, width):
    wet = series_of(depths).wet
    found, start = window_maxima(wet, np.array([0]), np.array([len(depths)]), np.array([width]))
    assert found[0, 0] == pytest.approx(np.convolve(depths, np.ones(width)).max())
    assert sum(depths[start[0, 0] :][:width]) == pytest.approx(found[0, 0])


def test_a_sum_with_a_missing_step_is_missing():
    summed = coarsen(series_of([9, 1, 2, nan, 4, 5]), 2, skip=1)
    np.testing.assert_array_equal(summed.depth_mm, [3, nan])
    assert to_datetime(summed.start_minute) == datetime(2001, 1, 1, 1)


def test_a_year_counts_when_nine_tenths_are_observed():
    days = np.ones(3 * 365)
    days[:36] = days[365 : 365 + 37] = nan
    maxima = annual_maxima(series_of(days, 1440), [1440])
    assert (maxima.years.tolist(), maxima.years_left_out.tolist()) == ([2001, 2003], [2002])


def test_a_window_stays_in_its_year_and_water_years_move_the_edge():
    days = np.zeros(3 * 365)
    days[364], days[365] = 30, 20
    series = series_of(days, 1440)
    assert annual_maxima(series, [2880]).depth_mm[:, 0].tolist() == [30, 20, 0]
    water = annual_maxima(series, [2880], year_start_month=10)
    assert (water.years.tolist(), water.depth_mm[:, 0].tolist()) == ([2001, 2002], [50, 0])


def test_a_maximum_beside_a_gap_is_kept_and_marked():
    days = np.zeros(365)
    days[100:102], days[200] = (40, nan), 10
    maxima = annual_maxima(series_of(days, 1440), [1440, 2880])
    assert maxima.depth_mm.tolist() == [[40, 40]]
    assert maxima.touches_missing.all()


def test_a_duration_below_the_step_is_refused():
    with pytest.raises(Refusal, match="5 min is shorter than the step of 24 h"):
        annual_maxima(series_of(np.ones(365), 1440), [5])


def test_seasons_are_any_groups_that_cover_the_year():
    assert season_name([10, 11, 12, 1, 2, 3]) == "Oct-Mar"
    assert season_name([4, 5, 9]) == "Apr-May, Sep"
    with pytest.raises(ValueError, match="exactly once"):
        check_seasons([[1, 2, 3], list(range(3, 13))])
