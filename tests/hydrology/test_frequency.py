import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from hyeto.core.errors import Refusal
from hyeto.hydrology.frequency import distributions, intervals
from hyeto.hydrology.frequency.classical import augmented_records
from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.frequency.table import build_table, fit_idf
from hyeto.hydrology.frequency.warnings import sample_warnings
from tests.support.data import series_of

P = np.array([0.1, 0.5, 0.9, 0.99])
GRID = (np.arange(100_000) + 0.5) / 100_000
QUANTILES = {
    "gev": stats.genextreme(-0.15, 50, 10).ppf,
    "gumbel": stats.gumbel_r(50, 10).ppf,
    "lognormal": stats.lognorm(0.4, scale=50).ppf,
    "lognormal3": stats.lognorm(0.8, 30, 20).ppf,
    "pearson3": stats.pearson3(1.6, 50, 10).ppf,
    "log_pearson3": lambda p: np.exp(stats.pearson3(-0.6, 4, 0.3).ppf(p)),
    "generalised_logistic": stats.fisk(5, 20, 30).ppf,
}


@pytest.mark.parametrize("name", QUANTILES)
def test_each_distribution_recovers_scipys_quantiles_and_ranks_near_the_top(name):
    sample = QUANTILES[name](GRID)
    assert distributions.fitted_quantiles(name, sample, P) == pytest.approx(
        QUANTILES[name](P), rel=1e-3
    )
    # A two-parameter distribution is a special case of up to two others, which fit as well.
    places = 3 if name in ("gumbel", "lognormal") else 1
    assert (
        name
        in [fit.distribution for fit in distributions.rank_distributions(sample[None])][:places]
    )


def test_a_heavy_tail_has_a_positive_gev_shape():
    # Hosking and Wallis (1997): tau3 = 2 (1 - 3^-k) / (1 - 2^-k) - 3, with k = -shape.
    assert distributions.gev_shape(2 * (1 - 3**0.2) / (1 - 2**0.2) - 3) == pytest.approx(0.2)


def test_equal_maxima_give_that_depth_and_zeros_refuse_logarithms():
    assert distributions.fitted_quantiles("gev", np.full(20, 2.54), P) == pytest.approx(2.54)
    with pytest.raises(Refusal, match="zero"):
        distributions.fitted_quantiles("lognormal", np.arange(20.0), P)


def test_empirical_quantiles_are_scipys_at_cunnanes_positions(rng):
    sample = rng.gumbel(size=200)
    expected = stats.mstats.mquantiles(sample, P, alphap=0.4, betap=0.4)
    assert distributions.empirical_quantiles(sample, P) == pytest.approx(np.asarray(expected))


def mean(samples):
    return samples.mean(axis=-1, keepdims=True)


def test_the_jackknife_interval_of_a_mean_is_students(rng):
    sample = rng.normal(size=(1, 30))
    expected = stats.ttest_1samp(sample[0], 0).confidence_interval(0.9)
    assert np.ravel(intervals.jackknife_bounds(mean, sample, 0.9)) == pytest.approx(expected)


@pytest.mark.parametrize("years", [100, 20_000])
def test_the_bootstrap_interval_of_a_mean_has_the_normal_width(rng, years):
    sample = rng.normal(size=(1, years))
    lower, upper = intervals.bootstrap_bounds(mean, sample, 0.9, rng)
    assert upper - lower == pytest.approx(2 * 1.645 * sample.std() / np.sqrt(years), rel=0.1)


def test_rank_bounds_hold_the_true_quantile_as_often_as_they_say(rng):
    lower, upper = intervals.rank_bounds(rng.random((4000, 500)), np.array([0.9]), 0.9)
    assert 0.89 < ((lower < 0.9) & (upper > 0.9)).mean() < 0.94


def test_each_augmented_record_is_the_observed_years_and_its_own_simulated_ones():
    records = augmented_records(np.array([[1.0], [2]]), np.arange(10.0, 16)[:, None], 2)
    assert records[..., 0].tolist() == [[1, 2, 10, 11, 12], [1, 2, 13, 14, 15]]


def table_of(depth, durations, periods, correct=False, lower=None, upper=None):
    depth = np.array(depth, dtype=float)
    bounds = (depth if item is None else item for item in (lower, upper))
    estimate = Estimate(depth, *bounds, Interval(confidence=0.9, method="", covers=""), "")
    return build_table(estimate, durations, periods, step_minutes=60, corrected=correct)


def test_weiss_factor_intensities_and_recurrence_intervals():
    table, _ = table_of([[14, 21], [30, 45]], [60, 120], [2, 10], correct=True)
    assert table.depth_mm == [[16, 24], [32, 48]]
    assert table.fixed_interval_factors == pytest.approx([8 / 7, 16 / 15])
    assert table.intensity_mm_per_hour == [[16, 24], [16, 24]]
    assert table.partial_duration_ari_years == pytest.approx([1.44, 9.49], abs=0.005)


def test_a_duration_between_whole_steps_follows_a_power_law():
    table, _ = table_of([[10], [10 * 2**0.4]], [90], [2])
    assert table.depth_mm[0][0] == pytest.approx(10 * 1.5**0.4, abs=0.001)


def test_a_table_is_read_between_its_cells_and_not_beyond():
    periods = np.array([2, 10, 100])
    gumbel = stats.gumbel_r(30, 8).isf
    table, _ = table_of([gumbel(1 / periods), 2 * gumbel(1 / periods)], [60, 240], periods.tolist())
    assert table.depth_at(120, 50) == pytest.approx(2**0.5 * gumbel(1 / 50), abs=0.002)
    with pytest.raises(Refusal, match="runs from 2 to 100"):
        table.depth_at(60, 200)


@given(arrays(float, (3, 3, 2), elements=st.floats(-5, 500)), st.booleans())
def test_depth_never_falls_and_bounds_never_cross(grids, correct):
    table, _ = table_of(grids[0], [60, 90, 120, 180], [2, 10], correct, grids[1], grids[2])
    stacked = np.array([table.lower_mm, table.depth_mm, table.upper_mm])
    assert stacked.min() >= 0
    assert all((np.diff(stacked, axis=axis) >= 0).all() for axis in range(3))


def test_restoring_order_is_reported():
    table, warnings = table_of([[50], [40]], [60, 120], [100])
    assert table.depth_mm == [[50], [50]]
    assert [item.code for item in warnings] == ["order_restored"]


def test_the_idf_formula_recovers_its_own_parameters():
    durations, periods = np.array([5.0, 15, 60, 360, 1440]), np.array([2.0, 10, 100])
    formula = fit_idf(durations, periods, 900 * periods**0.2 / (durations[:, None] + 12) ** 0.75)
    fitted = formula.a, formula.m, formula.b_minutes, formula.n
    assert fitted == pytest.approx((900, 0.2, 12, 0.75), rel=1e-4)


def warnings_of(yearly, periods=(10.0,)):
    days = np.zeros(len(yearly) * 366)
    days[100 + np.round(365.25 * np.arange(len(yearly))).astype(int)] = yearly
    maxima = annual_maxima(series_of(days, 1440), [1440])
    return {item.code: item for item in sample_warnings(maxima, list(periods))}


def test_warnings_of_extrapolation_trend_and_a_dominant_value(rng):
    steady = rng.permutation(stats.gumbel_r(50, 10).ppf(distributions.plotting_positions(30)))
    assert warnings_of(steady) == {}
    assert warnings_of(steady, [50, 100])["far_extrapolation"].return_periods_years == (100,)
    assert "rise" in warnings_of(steady + 2 * np.arange(30))["trend"].message
    steady[9] = 400
    assert "400.0 mm in 24 h from 2010-04-11" in warnings_of(steady)["dominant_value"].message


def test_a_rainless_year_in_a_rainy_climate_and_a_month_always_missing_are_reported(rng):
    days = rng.exponential(5, (12, 365))
    days[:, 215:240], days[2] = np.nan, 0
    maxima = annual_maxima(series_of(days.ravel(), 1440), [1440])
    assert 2003 not in maxima.years
    found = {item.code: item.message for item in sample_warnings(maxima, [2])}
    assert "2003" in found["rainless_years"]
    assert found["neglected_months"].startswith("Aug is missing")
