"""Wu, Yang and Tung (2006), on rainfall temporal patterns."""

import numpy as np
import pytest

from hyeto.hydrology.distributions.johnson import fit_johnson
from hyeto.hydrology.generators.event.hong_kong import a2_generator, hong_kong
from hyeto.hydrology.patterns.clustering import name_patterns
from hyeto.hydrology.patterns.odds import independence_test
from hyeto.hydrology.statistics import Moments

# fmt: off
TABLE_3 = {
    "duration": (570.27, 20, [
        [714, 760, 833, 480, 345, 201], [403, 252, 377, 324, 109, 172],
        [217, 116, 250, 209, 73, 107], [257, 127, 295, 245, 88, 175], [196, 49, 306, 274, 71, 261],
    ]),
    "depth": (471.09, 20, [
        [631, 757, 687, 543, 395, 239], [555, 334, 670, 458, 169, 333],
        [384, 170, 425, 330, 84, 216], [120, 30, 124, 108, 17, 70], [97, 13, 155, 93, 21, 59],
    ]),
    "season": (46.84, 5, [[266, 143, 310, 259, 55, 112], [1521, 1161, 1751, 1273, 631, 805]]),
    "region": (23.20, 20, [
        [25, 23, 30, 25, 12, 17], [101, 58, 110, 88, 53, 68], [1059, 786, 1266, 923, 387, 527],
        [234, 168, 263, 197, 103, 130], [368, 269, 392, 299, 131, 175],
    ]),
}
# Mean, deviation, skewness and kurtosis; the corrected family; gamma, delta, lambda and xi.
TABLE_5 = {
    "Y1": ((0.536, 0.962, 1.507, 5.325), "SB", (1.727, 0.886, 6.588, -0.583)),
    "Y2": ((0.449, 0.806, 2.036, 8.068), "SB", (2.114, 0.846, 6.816, -0.345)),
    "Y4": ((-0.611, 1.100, -1.102, 4.106), "SB", (-1.712, 1.135, 8.041, -6.941)),
    "Y5": ((-1.409, 1.297, 0.553, 3.322), "SB", (3.135, 2.618, 19.006, -5.945)),
    "Y6": ((-1.540, 1.296, 0.697, 4.634), "SU", (-1.196, 2.357, 2.437, -2.951)),
    "Y7": ((-1.764, 1.302, 0.827, 5.057), "SU", (-1.278, 2.236, 2.218, -3.243)),
    "Y8": ((-1.765, 1.231, 0.797, 5.159), "SU", (-1.057, 2.126, 2.048, -2.950)),
    "Y9": ((-1.966, 1.378, 0.821, 4.332), "SU", (-4.237, 3.331, 2.243, -5.822)),
    "Y10": ((-2.092, 1.362, 0.607, 3.287), "SB", (2.207, 2.034, 14.775, -5.978)),
    "Y11": ((-2.191, 1.314, 0.634, 3.198), "SB", (1.688, 1.672, 11.450, -5.416)),
    "Y12": ((-2.289, 1.233, 0.690, 3.578), "SB", (3.261, 2.342, 17.843, -5.990)),
}
A2_MASS_CURVE = [.247, .476, .646, .757, .803, .843, .875, .906, .934, .958, .981, 1]
# fmt: on


@pytest.mark.parametrize("factor", TABLE_3)
def test_table_3_chi_square(factor):
    statistic, freedom, counts = TABLE_3[factor]
    test = independence_test(np.array(counts))
    assert test.statistic == pytest.approx(statistic, abs=0.006)
    assert test.degrees_of_freedom == freedom
    assert test.p_value == pytest.approx(0.279 if factor == "region" else 0, abs=0.001)


@pytest.mark.parametrize("ratio", TABLE_5)
def test_table_5_families_and_parameters_follow_from_its_moments(ratio):
    moments, family, parameters = TABLE_5[ratio]
    curve, on_edge = fit_johnson(Moments(**dict(zip(Moments.model_fields, moments, strict=True))))
    assert (curve.family, on_edge) == (family, False)
    assert (curve.gamma, curve.delta, curve.scale, curve.xi) == pytest.approx(parameters, rel=0.015)


def test_table_5_parameters_give_its_moments_in_the_corrected_families():
    z, weights = np.polynomial.hermite_e.hermegauss(150)
    weights /= weights.sum()
    for curve, (printed, _, _) in zip(a2_generator().marginals, TABLE_5.values(), strict=True):
        y = curve.from_normal(z)
        mean = weights @ y
        spread = np.sqrt(weights @ (y - mean) ** 2)
        shape = [weights @ ((y - mean) / spread) ** power for power in (3, 4)]
        assert (mean, spread, *shape) == pytest.approx(printed, abs=0.015)


def test_draws_from_table_5_have_the_mean_curve_of_table_2(rng):
    ordinates = a2_generator().draw(200_000, rng)
    noise = 3 * 0.15 / np.sqrt(len(ordinates))
    assert ordinates.cumsum(axis=1).mean(axis=0) == pytest.approx(A2_MASS_CURVE, abs=0.006 + noise)
    assert ordinates[:, 0].std() == pytest.approx(0.097, abs=0.002)


def test_patterns_that_borrow_a_spread_keep_their_own_mean_curve(rng):
    for pattern in hong_kong().patterns:
        curve = pattern.draw(50_000, rng).cumsum(axis=1).mean(axis=0)
        assert curve == pytest.approx(pattern.mass_curve, abs=0.008)


def test_the_curves_of_table_2_get_their_published_names_in_any_order(rng):
    patterns = [hong_kong().patterns[each] for each in rng.permutation(6)]
    names = name_patterns(np.array([pattern.mean_ordinates for pattern in patterns]))
    assert names == [pattern.name for pattern in patterns]
