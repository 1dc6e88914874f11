from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hyeto.hydrology.design_storms.depth_curve import DepthCurve, Uplift
from hyeto.hydrology.design_storms.huff import huff_storm
from hyeto.hydrology.design_storms.hyetograph import Target
from hyeto.hydrology.design_storms.nested import alternating_block, chicago
from hyeto.hydrology.design_storms.observed import heaviest_bursts, scaled_storms
from hyeto.hydrology.design_storms.shapes import SHAPES
from hyeto.hydrology.design_storms.source import StormSource
from hyeto.hydrology.design_storms.storms import StormOptions, burst_warnings, design_storms
from hyeto.hydrology.events.separation import separate
from hyeto.hydrology.frequency.table import Depths
from hyeto.hydrology.patterns.shapes import storm_shapes
from tests.support.data import series_of, stormy_record

DURATIONS = [5, 10, 15, 30, 60, 120, 360, 1440]
DEPTHS = [12, 19, 23, 31, 40, 49, 68, 101]


def curve_of(durations=DURATIONS, depths=DEPTHS, uplifts=()):
    table = Depths(
        durations_minutes=durations,
        return_periods_years=[10],
        depth_mm=[[each] for each in depths],
        lower_mm=None,
        upper_mm=None,
        interval=None,
    )
    return DepthCurve(table, 10, list(uplifts))


def heaviest(storm, steps):
    return np.convolve(storm.depth_mm, np.ones(steps), "valid").max()


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_is_made_from_a_table_and_a_record_without_a_database(shape, rng):
    options = StormOptions(
        shape=shape, durations_minutes=[360], step_minutes=30, return_periods_years=[10]
    )
    storms, warnings = design_storms(
        options, curve_of().table, StormSource(60, [stormy_record]), rng
    )
    assert {sum(storm.depth_mm) for storm in storms} == {68}
    assert ("finer_than_record" in {warning.code for warning in warnings}) != SHAPES[shape].nested


def test_alternating_blocks_by_hand():
    curve = curve_of([10, 20, 30, 40, 50], [16, 24, 28, 30, 31])
    assert alternating_block(curve, curve.target(50, 10), 0.5).depth_mm == pytest.approx(
        [1, 4, 16, 8, 2]
    )
    assert alternating_block(curve, curve.target(50, 10), 0).depth_mm == pytest.approx(
        [16, 8, 4, 2, 1]
    )


@pytest.mark.parametrize("shape", [alternating_block, chicago])
@given(peak=st.floats(0, 1), step=st.sampled_from([1, 5, 15, 60]))
def test_nested_storms_have_the_tables_depth_at_every_duration(shape, peak, step):
    curve = curve_of()
    storm = shape(curve, curve.target(1440, step), peak)
    assert sum(storm.depth_mm) == 101
    assert min(storm.depth_mm) >= 0
    assert np.argmax(storm.depth_mm) == pytest.approx(peak * (1440 // step - 1), abs=0.5)
    for duration, depth in zip(DURATIONS, DEPTHS, strict=True):
        if duration % step == 0:
            assert heaviest(storm, duration // step) == pytest.approx(depth, rel=0.01)


def test_a_chicago_storm_is_keifer_and_chus_for_a_power_law():
    """With D = a t^0.4, r D(t / r) falls in the time t before the peak."""
    curve, r = curve_of([1, 600], [3, 3 * 600**0.4]), 0.25
    storm = chicago(curve, curve.target(600, 1), r)
    peak = int(np.argmax(storm.depth_mm))
    assert sum(storm.depth_mm[:peak]) + r * 3 == pytest.approx(r * 3 * 600**0.4, rel=0.002)
    expected = r * 3 * ((100.25 / r) ** 0.4 - (50.25 / r) ** 0.4)
    assert sum(storm.depth_mm[peak - 100 : peak - 50]) == pytest.approx(expected, rel=0.002)


def test_an_uplift_goes_by_duration_inside_a_nested_storm():
    uplifts = [Uplift(duration_minutes=15, percent=40), Uplift(duration_minutes=240, percent=20)]
    curve = curve_of(uplifts=uplifts)
    storm = alternating_block(curve, curve.target(360, 5), 0.5)
    assert (storm.uplift_percent, storm.total_mm) == (20, pytest.approx(68 * 1.2))
    assert (heaviest(storm, 1), heaviest(storm, 12)) == pytest.approx((12 * 1.4, 40 * 1.3))


def test_bursts_that_disagree_with_the_table_are_reported():
    curve = curve_of()
    target = curve.target(120, 5)

    def codes(storm):
        return [each.code for each in burst_warnings([curve.burst_ratios(target, [storm])])]

    assert codes(chicago(curve, target, 0.4)) == []
    assert codes(target.shaped("flat", np.ones(1))) == ["weak_bursts"]
    assert codes(target.shaped("spike", np.eye(24)[3])) == ["embedded_bursts"]


def test_huff_curves_are_percentiles_of_one_quartiles_storms():
    early = [[first, 2, 2, 16 - first] for first in (9, 10, 11, 12, 13)] * 2
    rain = np.pad(early + [[1, 1, 9, 1]] * 6, ((0, 0), (9, 9))).ravel()
    shapes, target = storm_shapes(separate(series_of(rain), 360), 20), Target(240, 60, 100)
    median = huff_storm(shapes, target, quartile=None, percent=50)
    assert (median.depth_mm, median.probability) == (pytest.approx([55, 10, 10, 25]), 10 / 16)
    assert huff_storm(shapes, target, quartile=1, percent=10).depth_mm[0] == pytest.approx(65)
    assert huff_storm(shapes, target, quartile=3, percent=50).depth_mm[2] == pytest.approx(75)


def test_observed_storms_nearest_in_depth_are_scaled_and_gaps_are_avoided():
    rain = np.zeros(8760)
    rain[100:103], rain[500:503], rain[900:903] = [5, 30, 5], [10, 0, 15], [20, np.nan, 10]
    near, far = scaled_storms(heaviest_bursts(series_of(rain), 180), Target(180, 60, 30), 2)
    assert (near.depth_mm, near.observed_scale) == ([12, 0, 18], 1.2)
    assert (far.observed_start, far.observed_scale) == (datetime(2001, 1, 5, 4), 0.75)
