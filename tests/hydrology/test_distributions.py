import numpy as np
import pytest
from scipy import stats

from hyeto.hydrology.distributions.johnson import fit_johnson
from hyeto.hydrology.distributions.marginals import Marginal, rank_marginals
from hyeto.hydrology.distributions.nataf import correlation_root, normal_correlations
from hyeto.hydrology.statistics import Moments

Z = np.linspace(-3, 3, 13)


def moments_of(mean, variance, skewness, excess):
    return Moments(
        mean=mean, standard_deviation=np.sqrt(variance), skewness=skewness, kurtosis=excess + 3
    )


@pytest.mark.parametrize(
    ("family", "reference"),
    [
        ("SU", stats.johnsonsu(1.5, 1.2, 3, 2)),
        ("SU", stats.johnsonsu(0, 2, -1, 0.5)),
        ("SB", stats.johnsonsb(-0.8, 0.6, 2, 10)),
        ("SB", stats.johnsonsb(0, 0.3, 0, 1)),
        ("SL", stats.lognorm(0.4, 1, 2)),
        ("SN", stats.norm(4, 2)),
    ],
)
def test_a_fit_by_moments_recovers_scipys_curve(family, reference):
    curve, on_edge = fit_johnson(moments_of(*reference.stats("mvsk")))
    assert (curve.family, on_edge) == (family, family in ("SL", "SN"))
    x = reference.ppf(stats.norm.cdf(Z))
    assert curve.from_normal(Z) == pytest.approx(x, abs=1e-4)
    assert curve.to_normal(x) == pytest.approx(Z, abs=0.01)


def test_a_left_skewed_lognormal_is_mirrored_and_still_rises():
    mean, variance, skewness, excess = stats.lognorm(0.4).stats("mvsk")
    curve, _ = fit_johnson(moments_of(-mean, variance, -skewness, excess))
    assert curve.from_normal(Z) == pytest.approx(-np.exp(-0.4 * Z))


def test_every_possible_pair_of_moments_gets_a_curve_with_its_mean_and_spread():
    z = stats.norm.ppf((np.arange(200_000) + 0.5) / 200_000)
    for skewness in (-4, -1, 0, 0.02, 0.5, 2):
        for above_limit in (0, 0.05, 1, 2, 2.02, 6):
            kurtosis = skewness**2 + 1 + above_limit
            curve, on_edge = fit_johnson(moments_of(1, 4, skewness, kurtosis - 3))
            x = curve.from_normal(z)
            assert (x.mean(), x.std()) == pytest.approx((1, 2), abs=0.02)
            assert on_edge or stats.kurtosis(x, fisher=False) == pytest.approx(kurtosis, rel=0.1)
            assert on_edge or above_limit > 0


DISTRIBUTIONS = {
    "normal": stats.norm(50, 5),
    "lognormal": stats.lognorm(0.8, scale=20),
    "gamma": stats.gamma(0.5, scale=30),
    "exponential": stats.expon(scale=7),
}


@pytest.mark.parametrize("family", DISTRIBUTIONS)
def test_marginals_agree_with_scipy_and_rank_first_on_their_own_samples(rng, family):
    reference = DISTRIBUTIONS[family]
    marginal = Marginal(family=family, mean=reference.mean(), standard_deviation=reference.std())
    x = reference.ppf(stats.norm.cdf(Z))
    assert marginal.from_normal(Z) == pytest.approx(x, rel=1e-3)
    assert marginal.cdf(x) == pytest.approx(stats.norm.cdf(Z))
    sample = reference.rvs(5000, random_state=rng)
    best = rank_marginals(sample, minima=[0])[0]
    assert best.marginal.family == family or (family, best.marginal.family) == (
        "exponential",
        "gamma",
    )
    assert best.ks_statistic == pytest.approx(stats.kstest(sample, best.marginal.cdf).statistic)


def test_nataf_matches_the_closed_form_for_lognormals_and_reports_the_unreachable():
    marginals = [Marginal(family="lognormal", mean=1, standard_deviation=s) for s in (0.5, 2)]
    matrix, unreachable = normal_correlations(marginals, np.array([[1, 0.4], [0.4, 1]]))
    expected = np.log(1 + 0.4 * 0.5 * 2) / np.sqrt(np.log(1.25) * np.log(5))
    assert (matrix[0, 1], unreachable) == (pytest.approx(expected), 0)
    matrix, unreachable = normal_correlations(marginals, np.array([[1, -0.9], [-0.9, 1]]))
    assert (matrix[0, 1], unreachable) == (-1, 1)


@pytest.mark.parametrize("decomposition", ["cholesky", "spectral"])
def test_a_root_gives_a_valid_matrix_back_and_repairs_an_invalid_one(decomposition):
    valid = np.array([[1, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1]])
    root = correlation_root(valid, decomposition)
    assert root @ root.T == pytest.approx(valid)
    # Its eigenvalues are 1.9, 1.9 and -0.8; without the last, every correlation is a half.
    invalid = np.array([[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]])
    root = correlation_root(invalid, decomposition)
    assert root @ root.T == pytest.approx(np.where(invalid == 1, 1, invalid / 1.8))
