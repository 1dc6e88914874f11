"""Takashima, "Clustering daily rainfall records produces independent random variables"."""

from datetime import datetime

import numpy as np
import pytest
from scipy import integrate, stats

from hyeto.hydrology.events import cluster_distributions as fits
from hyeto.hydrology.events.clusters import centres_of_gravity, dry_runs, rain_clusters, rain_runs
from hyeto.hydrology.events.daily_statistics import monthly_counts
from hyeto.hydrology.generators.daily.model import DailyClusterModel
from hyeto.hydrology.generators.daily.parameters import ClusterSeason, WetDayDistribution
from hyeto.hydrology.generators.interface import Span
from tests.support.data import series_of

APRIL_MM = "7 1 0 0 31 1 2 61 0 5 0 23 15 2 0 25 58 8 7 57 1 0 1 0 0 7 6 0 18 0"
APRIL = series_of(APRIL_MM.split(), 1440, datetime(1975, 4, 1))
FIRST_OF_APRIL = 91

LENGTHS = np.repeat(np.arange(1, 8), [394, 322, 123, 35, 11, 1, 1])
DRY_RUNS = np.repeat(
    [*range(1, 18), 28], [230, 166, 120, 65, 48, 41, 26, 25, 12, 12, 13, 4, 8, 4, 3, 3, 1, 1]
)
MEAN_DEPTH_MM = 31.268
TABLE_4 = [
    [9, 7, 5, 10, 8, 6, 7, 7, 7, 6, 4, 5],
    [6, 7, 6, 10, 8, 6, 7, 7, 5, 6, 6, 6],
    [4, 5, 9, 7, 7, 7, 5, 7, 8, 1, 6, 7],
    [8, 5, 6, 8, 4, 6, 8, 7, 5, 4, 3, 5],
    [6, 7, 8, 6, 5, 7, 7, 7, 7, 1, 6, 7],
    [7, 3, 8, 9, 6, 7, 8, 8, 3, 4, 4, 7],
    [4, 7, 9, 8, 6, 5, 9, 6, 5, 7, 5, 3],
    [6, 6, 8, 8, 6, 5, 5, 6, 6, 4, 6, 5],
    [4, 4, 8, 9, 6, 7, 7, 5, 7, 6, 6, 3],
    [6, 6, 8, 6, 6, 9, 7, 4, 7, 5, 2, 5],
    [7, 7, 9, 7, 6, 7, 5, 4, 5, 5, 6, 7],
    [5, 4, 7, 6, 5, 6, 9, 8, 6, 6, 6, 5],
]


def test_april_1975_has_the_clusters_of_table_2():
    clusters = rain_clusters(APRIL)
    starts = [91, 95, 97, 100, 102, 106, 109, 113, 116, 119]
    assert (clusters.first + FIRST_OF_APRIL).tolist() == starts
    assert clusters.steps.tolist() == [2, 2, 2, 1, 3, 3, 3, 1, 2, 1]
    assert clusters.depth_mm.tolist() == [8, 32, 63, 5, 40, 91, 65, 1, 13, 18]
    # The paper gives a day's number to its middle.
    centres = centres_of_gravity(clusters) - 0.5 + FIRST_OF_APRIL
    printed = [91.1, 95.0, 98.0, 100.0, 102.5, 106.8, 109.9, 113.0, 116.5, 119.0]
    assert centres == pytest.approx(printed, abs=0.05)


def test_april_1975_has_eight_rain_runs_and_the_no_rain_runs_of_table_2():
    assert rain_runs(APRIL).steps.tolist() == [2, 4, 1, 3, 6, 1, 2, 1]
    first, days = dry_runs(rain_clusters(APRIL))
    assert (first + FIRST_OF_APRIL).tolist() == [93, 99, 101, 105, 112, 114, 118]
    assert days.tolist() == [2, 1, 1, 1, 1, 2, 1]


def test_table_3_gives_nu_and_its_fitted_column():
    fit = fits.fit_lengths(LENGTHS)
    assert fit.poisson_mean_days == pytest.approx(1.3476, abs=5e-5)
    assert fit.histogram.standard_deviation == pytest.approx(0.931, abs=1e-3)
    fitted = [item.fitted_count / 887 for item in fit.histogram.classes[:7]]
    assert fitted == pytest.approx([0.473, 0.319, 0.143, 0.048, 0.013, 0.003, 0.001], abs=5e-4)


def test_table_4_has_its_totals_and_statistics():
    days = series_of(np.zeros(4383), 1440, datetime(1975, 1, 1))
    table = monthly_counts(days, np.repeat(days.months().edges[:-1] + 10.0, np.ravel(TABLE_4)))
    assert table.counts == TABLE_4
    assert table.year_totals == [81, 80, 73, 69, 74, 74, 74, 71, 72, 71, 75, 73]
    for row, printed in [
        (table.by_month[0], (72, 6.0, 1.6, 0.27)),
        (table.by_month[9], (55, 4.6, 1.9, 0.42)),
    ]:
        spread, variation = row.standard_deviation, row.coefficient_of_variation
        assert (row.total, round(row.mean, 1), round(spread, 1), round(variation, 2)) == printed
    # The standard deviation of all months is printed as 1.6, but these two imply 1.66.
    every = table.all_months
    assert (round(every.mean, 1), round(every.coefficient_of_variation, 2)) == (6.2, 0.27)


def test_the_depth_distribution_has_its_lambda_and_is_too_thin_for_table_5():
    fit = fits.fit_depths(np.full(887, MEAN_DEPTH_MM), LENGTHS)
    assert fit.rate_per_mm == pytest.approx(0.0582, abs=5e-5)
    assert fit.standard_deviation_mm == pytest.approx(28.6, abs=0.05)  # 48.4 was observed
    over = fits.depth_survival(np.array([199.0]), fit.poisson_mean_days, fit.rate_per_mm)
    assert 887 * over[0] == pytest.approx(0.5, abs=0.05)  # 15 were observed


def test_the_depth_distribution_is_the_integral_of_equation_7():
    nu, rate, n = 1.3476, 0.0582, np.arange(1, 30)

    def density(mm):
        return stats.gamma.pdf(mm, n, scale=1 / rate) @ stats.poisson.pmf(n, nu) / -np.expm1(-nu)

    below = integrate.quad(density, 0, 67)[0]
    assert fits.depth_survival(np.array([67.0]), nu, rate) == pytest.approx([1 - below])


def test_table_1_gives_p():
    fit = fits.fit_dry_runs(DRY_RUNS)
    assert fit.histogram.mean == pytest.approx(3.538, abs=5e-4)  # Table 6 misprints it as 3.588
    assert fit.histogram.standard_deviation == pytest.approx(3.149, abs=3e-3)
    assert fit.end_probability == pytest.approx(0.2826, abs=5e-5)


def test_the_mean_interval_gives_alpha():
    fit = fits.fit_intervals(np.array([3.942, 5.942]))
    assert (fit.minimum_days, fit.rate_per_day) == (1, pytest.approx(0.2537, abs=5e-5))


def test_the_published_parameters_simulate_hitoyoshis_wet_days_and_rain(rng):
    season = ClusterSeason(
        months=list(range(1, 13)),
        poisson_mean_days=1.3476,
        dry_run_end_probability=0.2826,
        adjoining_probability=1 - 782 / 887,
        day_laws=[WetDayDistribution(mean_excess_mm=1 / 0.0582)],
    )
    model = DailyClusterModel(seasons=[season])
    rain = model.simulate(Span(1, 1200), 1440, rng)
    # Over 1,200 years the standard errors are about 0.3 % and 0.4 %.
    assert rain.index.size / 100 == pytest.approx(1616, rel=0.012)
    assert rain.depth_mm.sum() / 100 == pytest.approx(887 * MEAN_DEPTH_MM, rel=0.016)
    assert [item.code for item in model.warnings()] == ["thin_poisson_gamma_law"]
