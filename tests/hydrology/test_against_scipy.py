"""What is computed here in order to spare a study SciPy's slowest imports agrees with SciPy."""

import numpy as np
import pytest
from scipy import signal, stats
from scipy.cluster.vq import kmeans2

from hyeto.hydrology.kolmogorov import ks_p_value, two_sample_p_value
from hyeto.hydrology.patterns.clustering import cluster
from hyeto.hydrology.patterns.odds import independence_test
from hyeto.hydrology.statistics import binomial_p_value, l_moments, ranks, trend_test
from hyeto.hydrology.windows import storm_peaks


@pytest.mark.parametrize("size", [1, 2, 3, 10, 57, 140, 141, 900, 20_000])
def test_kolmogorov_smirnov_p_values(size):
    near = np.append(np.linspace(0, 2.4, 25) / size**0.5, np.array([0.5, 0.7, 1, 1.5]) / size)
    distances = np.append(near[near < 1], [0.3, 0.5, 0.9, 1])
    expected = stats.kstwo.sf(distances, size)
    assert [ks_p_value(d, size) for d in distances] == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("sizes", [(5, 5), (7, 30), (300, 450)])
def test_two_samples_with_ties(sizes):
    rng = np.random.default_rng(1)
    one, other = (rng.gamma(2, 3, size).round() for size in sizes)
    expected = stats.ks_2samp(one, other, method="asymp").pvalue
    assert two_sample_p_value(one, other) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("size", [2, 3, 4, 12, 33, 34, 80])
@pytest.mark.parametrize("decimals", [0, 9])
@pytest.mark.parametrize("slope", [-0.2, 0, 0.05])
def test_trends_and_ranks(size, decimals, slope):
    years = np.arange(size)
    sample = (np.random.default_rng(size).normal(0, 3, size) + slope * years).round(decimals)
    expected, found = stats.kendalltau(years, sample), trend_test(sample)
    assert found.p_value == pytest.approx(expected.pvalue, rel=1e-9)
    assert np.sign(found.statistic) == np.sign(expected.statistic)
    assert ranks(sample).tolist() == stats.rankdata(sample).tolist()


def test_equal_values_have_no_trend():
    assert trend_test(np.full(20, 4.0)).p_value == 1


@pytest.mark.parametrize("shape", [(2,), (3,), (4,), (5, 3), (2, 3, 60)])
def test_l_moments(shape):
    samples = np.random.default_rng(1).gumbel(30, 8, shape)
    with np.errstate(invalid="ignore"):
        expected = stats.lmoment(samples, axis=-1)
    np.testing.assert_allclose(l_moments(samples), expected, rtol=1e-9)


@pytest.mark.parametrize("case", [(0, 1, 0.5), (3, 20, 0.5), (9, 12, 0.25), (12, 900, 1 / 12)])
def test_binomial_p_values(case):
    assert binomial_p_value(*case) == pytest.approx(stats.binomtest(*case).pvalue, rel=1e-9, abs=0)


def test_independence():
    counts = np.array([[12, 3, 9], [4, 15, 2]])
    expected, found = stats.chi2_contingency(counts, correction=False), independence_test(counts)
    assert (found.statistic, found.p_value, found.degrees_of_freedom) == pytest.approx(expected[:3])


@pytest.mark.parametrize("size", [0, 1, 5, 3000])
def test_storm_peaks_with_ties_and_gaps(size):
    rain = np.random.default_rng(1).choice([0, 1, 2, np.nan], size, p=[0.85, 0.1, 0.04, 0.01])
    rain[:1] = rain[-1:] = 2
    total, widths = np.append(0, np.nancumsum(rain)), [1, 2, 6, 48]
    for steps, (first, depth_mm) in zip(widths, storm_peaks(rain, 60, widths), strict=True):
        windows = np.pad(total[steps:] - total[:-steps], 1)
        peaks = signal.find_peaks(windows, distance=steps + 24)[0]
        assert first.tolist() == (peaks - 1).tolist()
        assert depth_mm.tolist() == windows[peaks].tolist()


def test_kmeans_ends_where_another_step_would_move_no_point():
    points = np.random.default_rng(1).normal(size=(400, 7))
    labels = cluster(points, [6], "kmeans")[6]
    means = np.array([points[labels == group].mean(axis=0) for group in range(6)])
    assert kmeans2(points, means, iter=1, minit="matrix")[1].tolist() == labels.tolist()
