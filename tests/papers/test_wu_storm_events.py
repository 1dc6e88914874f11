"""Wu, Tung and Yang (2006), on the stochastic generation of storm events."""

import numpy as np
import pytest

from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.statistics import dispersion_test


@pytest.mark.parametrize(
    ("years", "index", "p_value"),
    [
        (20, 24.22, 0.188),
        (20, 33.97, 0.019),
        (50, 47.44, 0.536),
        (50, 76.01, 0.008),
        (80, 75.23, 0.599),
        (80, 109.38, 0.013),
        (100, 99.71, 0.461),
        (100, 137.58, 0.006),
    ],
)
def test_table_5_dispersion_indices_give_its_p_values(years, index, p_value):
    # Counts of 100 +- d have the index years * d^2 / 100.
    counts = 100 + np.sqrt(100 * index / years) * np.resize([1, -1], years)
    test = dispersion_test(counts)
    assert (test.statistic, test.p_value) == pytest.approx((index, p_value), abs=0.0006)


def test_the_preset_has_the_counts_of_tables_1_and_7():
    wet, dry = hong_kong().seasons
    assert wet.storms_per_year == pytest.approx((136 + 276 + 297 + 280 + 292 + 228) / 100)
    assert dry.storms_per_year == pytest.approx((9 + 13 + 38 + 78 + 30 + 13) / 100)
    totals = np.sum(hong_kong().pattern_odds.counts, axis=(0, 1, 2))
    assert totals.tolist() == [248, 381, 307, 249, 205, 117]


def test_eq_9_gives_the_odds_of_a_cell_of_table_7():
    odds = hong_kong().pattern_odds.given(np.array([5]), np.array([75.0]), np.array([8 * 60]))
    assert odds[0] == pytest.approx(np.array([63, 98, 56, 44, 44, 12]) / 317)


def test_the_correlations_of_duration_and_depth_in_normal_space():
    """For two lognormals it is ln(1 + r v1 v2) / sqrt(ln(1 + v1^2) ln(1 + v2^2))."""
    wet, dry = (season.normal_space[0][0, 1] for season in hong_kong().seasons)
    assert (wet, dry) == pytest.approx((0.7073, 0.7375), abs=1e-4)


def test_draws_have_the_moments_of_table_3_and_the_correlations_of_table_4(rng):
    storms = hong_kong().seasons[0].draw(400_000, rng) / [[60], [1], [60]]
    assert storms.mean(axis=1) == pytest.approx([7.68, 69.04, 271.8], rel=0.008)
    assert storms.std(axis=1) == pytest.approx([5.07, 53.66, 341.33], rel=0.015)
    correlations = np.corrcoef(storms)[np.triu_indices(3, k=1)]
    assert correlations == pytest.approx([0.662, 0.025, -0.025], abs=0.007)


def test_the_dry_seasons_lognormal_puts_23_percent_of_storms_below_the_threshold(rng):
    depths = hong_kong().seasons[1].draw(100_000, rng)[1]
    assert (depths < 30).mean() == pytest.approx(0.23, abs=0.005)


def test_simulated_mean_annual_maxima_are_within_a_tenth_of_the_observed_century():
    maxima = Simulation(hong_kong(), 5000, 60, [60, 120, 360, 720], seed=1).annual_maxima_mm()
    assert maxima.mean(axis=0) == pytest.approx([59.03, 89.90, 144.52, 181.69], rel=0.10)
