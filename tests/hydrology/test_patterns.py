import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hyeto.core.errors import Refusal
from hyeto.hydrology.design_storms.hyetograph import spread_depth
from hyeto.hydrology.events.separation import separate
from hyeto.hydrology.generators.event.hong_kong import a2_generator, hong_kong
from hyeto.hydrology.patterns.bursts import burst_ordinates, burst_shapes, bursts_to_classify
from hyeto.hydrology.patterns.classification import PatternOptions, classify
from hyeto.hydrology.patterns.clustering import name_patterns, sample_distances, silhouette
from hyeto.hydrology.patterns.generator import fit_generator, replace_zeros
from hyeto.hydrology.patterns.odds import PatternOdds
from hyeto.hydrology.patterns.shapes import storm_shapes
from tests.support.data import series_of

PUBLISHED = {pattern.name: pattern.mean_ordinates for pattern in hong_kong().patterns}


def shapes_of(storms, parts=12):
    rain = np.pad(storms, ((0, 0), (12, 12)))
    return storm_shapes(separate(series_of(rain.ravel()), 600), parts)


def planted(rng, each):
    storms = np.repeat(list(PUBLISHED.values()), each, axis=0)
    return shapes_of(50 * storms * rng.lognormal(0, 0.15, storms.shape))


def test_ordinates_interpolate_the_mass_curve_and_keep_dry_parts_dry():
    assert shapes_of([[6, 0, 3]], parts=4).ordinates[0] == pytest.approx(
        np.array([6, 2, 1, 3]) / 12
    )
    assert shapes_of([[6, 0, 3]], parts=6).ordinates[0, 2:4].tolist() == [0, 0]


@pytest.mark.parametrize("method", ["kmeans", "ward", "average"])
@pytest.mark.parametrize("basis", ["mass_curve", "hyetograph"])
def test_six_planted_shapes_are_found_and_named(rng, method, basis):
    options = PatternOptions(method=method, basis=basis)
    found = classify([planted(rng, 20)], options, rng).classification
    assert [(p.name, p.count) for p in found.patterns] == [(name, 20) for name in PUBLISHED]
    for pattern in found.patterns:
        assert pattern.mean_ordinates == pytest.approx(PUBLISHED[pattern.name], abs=0.025)
        assert np.all(np.array(pattern.band.lower) <= pattern.mass_curve)
        assert np.all(np.array(pattern.band.upper) >= pattern.mass_curve)
    assert [each.groups for each in found.comparison] == [3, 4, 5, 6, 7]
    assert max(found.comparison, key=lambda each: each.silhouette).groups == 6


def test_the_groups_depend_neither_on_a_seed_nor_on_the_order_of_the_storms(rng):
    """Shapes without any true groups give k-means many optima."""
    storms = rng.lognormal(0, 1, (150, 12))

    def labels(rain, seed):
        generator = np.random.default_rng(seed)
        return classify(
            [shapes_of(rain)], PatternOptions(), generator, compare=False
        ).labels.tolist()

    assert labels(storms, 1) == labels(storms, 2) == labels(storms[::-1], 3)[::-1]


def test_bursts_are_the_wettest_complete_windows_and_may_hold_dry_time():
    rain = np.zeros(8760)
    rain[100:106], rain[500], rain[900:903] = [1, 2, 9, 6, 3, 1], 5, [20, np.nan, 10]
    shapes = burst_shapes(bursts_to_classify(series_of(rain), 180), 180, 3)
    assert shapes.depth_mm.tolist() == [18, 5]
    assert shapes.ordinates == pytest.approx(np.array([[1 / 2, 1 / 3, 1 / 6], [0, 1, 0]]))
    assert [burst_ordinates(steps) for steps in (2, 5, 24, 36, 37, 288)] == [4, 5, 24, 18, 37, 24]


def test_other_numbers_of_groups_are_named_by_their_shapes():
    def names(*chosen):
        return name_patterns(np.array([PUBLISHED[name] for name in chosen]))

    assert names("D2", "C", "A1") == ["D", "C", "A"]
    assert names("A2", "U", "A1", "D1") == ["A2", "U", "A1", "D"]


def test_silhouette_by_hand():
    points, labels = np.array([[0.0], [1], [5], [6]]), np.array([0, 0, 1, 1])
    distances = sample_distances(points)
    assert silhouette(distances, labels) == pytest.approx((4.5 / 5.5 + 3.5 / 4.5) / 2)


def test_a_pattern_that_goes_with_the_region_fails_the_test_of_independence(rng):
    early, late = (
        shapes_of(50 * PUBLISHED[name] * rng.lognormal(0, 0.1, (40, 12))) for name in ("A2", "D2")
    )
    found = classify([early, late], PatternOptions(groups=2), rng, regions=["west", "east"])
    table = found.classification.contingency[-1]
    assert (table.classes, table.counts) == (["east", "west"], [[0, 40], [40, 0]])
    assert table.test.statistic == pytest.approx(80)


def test_small_groups_borrow_their_spread_and_say_so(rng):
    found = classify([planted(rng, 6)], PatternOptions(), rng)
    assert "small_pattern" in {each.code for each in found.warnings}
    drawn = found.classification.patterns[0].draw(5000, rng)
    spread = np.log(drawn[:, 0] / drawn[:, 1]).std()
    assert spread == pytest.approx(0.15 * np.sqrt(2), rel=0.35)


def test_a_generators_adjustments_are_reported_only_where_they_were_made(rng):
    def found(storms):
        options = PatternOptions(groups=1, ordinates=3)
        return {warning.code for warning in classify([shapes_of(storms, 3)], options).warnings}

    storms = rng.uniform(1, 9, (200, 3))
    assert found(storms) == set()
    assert found(storms[:20]) == {"small_pattern"}
    assert "repaired_correlations" in found(storms[:, [0, 0, 1]] * [1, 1, 9])
    assert "johnson_edge" in found(storms[:, [0, 0, 1]] * [1, 2, 0.1])  # One ratio is constant.


def test_too_few_storms_or_shapes_are_refused(rng):
    with pytest.raises(Refusal, match="Only 12 events"):
        classify([planted(rng, 2)], PatternOptions(), rng)
    with pytest.raises(Refusal, match="different shapes"):
        classify([shapes_of(np.ones((40, 4)))], PatternOptions(), rng)


def test_zeros_are_replaced_below_the_resolution_and_keep_the_other_ratios():
    replaced = replace_zeros(np.array([[0.75, 0, 0.25]]), np.array([0.02]))
    assert replaced[0] == pytest.approx([0.7425, 0.01, 0.2475])


@pytest.mark.parametrize("correlation", ["sample", "nataf"])
def test_a_generator_fitted_to_draws_reproduces_them(rng, correlation):
    sample = a2_generator().draw(20_000, rng)
    generator, report = fit_generator(
        sample, np.full(len(sample), 0.01), sample, base_ordinate=3, correlation=correlation
    )
    assert not report.repaired_correlations
    truth = np.array(a2_generator().normal_correlations)
    assert np.array(generator.normal_correlations) == pytest.approx(truth, abs=0.03)
    again = generator.draw(20_000, rng)
    assert again.sum(axis=1) == pytest.approx(1)
    assert again.mean(axis=0) == pytest.approx(sample.mean(axis=0), abs=0.004)
    assert again.std(axis=0) == pytest.approx(sample.std(axis=0), abs=0.004)


def test_three_hour_storms_with_dry_hours_give_a_repaired_generator(rng):
    storms = rng.uniform(1, 9, (60, 3))
    storms[:10, 1] = 0
    found = classify([shapes_of(storms)], PatternOptions(groups=1), rng).classification.patterns[0]
    assert found.generator_report.zero_ordinates == 40
    assert found.generator_report.repaired_correlations
    assert found.generator.decomposition == "spectral"
    drawn = found.draw(100, rng)
    assert drawn[:, 4] == pytest.approx(drawn[:, 7], rel=1e-3)


def test_a_sparse_cell_falls_back_on_its_duration_class_and_then_on_all_storms():
    odds = PatternOdds(
        seasons=[list(range(1, 13))],
        depth_edges_mm=[50],
        duration_edges_minutes=[300],
        counts=[[[[9, 1], [0, 1]], [[0, 2], [0, 7]]]],
    )
    found = odds.given(np.zeros(3, int), np.array([50, 51, 51.0]), np.array([300, 300, 301]))
    assert found[:, 0] == pytest.approx([9 / 10, 9 / 12, 9 / 20])


@given(st.floats(0.001, 1e5), st.integers(1, 300))
def test_a_hyetograph_sums_exactly_in_any_order(depth_mm, steps):
    values = spread_depth(PUBLISHED["D1"], depth_mm, steps)
    assert len(values) == steps
    assert min(values) >= 0
    assert sum(values) == sum(values[::-1]) == math.fsum(values) == depth_mm
