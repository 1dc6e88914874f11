"""The pulse models' analytic moments against pyBL's values and the classical closed forms."""

import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from scipy.integrate import dblquad, quad
from scipy.interpolate import BarycentricInterpolator
from scipy.stats import gamma

from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott

YEAR = list(range(1, 13))


def bartlett_lewis(*, rate=0.015, phi=0.05, kappa=0.4, eta=3.5 / 0.9, alpha=3.5, iota=0.6, shape=1):
    """From the papers' symbols, in hours; eta is the mean, alpha / nu."""
    season = {
        "months": YEAR,
        "storms_per_hour": rate,
        "mean_cells_per_storm": 1 + kappa / phi,
        "typical_storm_minutes": 60 / (eta * phi),
        "typical_cell_minutes": 60 / eta,
        "mean_cell_depth_mm": iota,
        "cell_rate_shape": alpha,
        "intensity_shape": shape,
    }
    return BartlettLewis(seasons=[season])


def neyman_scott(*, rate=0.02, beta=0.2, eta=2.0, cells=6.0, mu_x=3.0, count="geometric", shape=1):
    season = {
        "months": YEAR,
        "storms_per_hour": rate,
        "mean_cells_per_storm": cells,
        "mean_cell_delay_minutes": 60 / beta,
        "mean_cell_minutes": 60 / eta,
        "mean_intensity_mm_per_hour": mu_x,
        "intensity_shape": shape,
    }
    return NeymanScott(seasons=[season], cell_count=count)


def moments(model, hours, lag=1):
    return np.array(list(model.moments(1, 60 * hours, lag).model_dump().values()))


@pytest.mark.parametrize(
    ("hours", "expected"),
    [
        (1 / 12, [0.00675, 0.00280144, 0.00228624, 0.00223325]),
        (1, [0.081, 0.203791, 0.0855634, 0.939396]),
        (6, [0.486, 2.88458, 0.889015, 26.8844]),
        (24, [1.944, 18.3209, 2.27512, 262.928]),
    ],
)
def test_randomised_bartlett_lewis_matches_pybl(hours, expected):
    assert moments(bartlett_lewis(), hours)[:4] == pytest.approx(expected, rel=3e-6)


@pytest.mark.parametrize("lag", [1, 3])
@pytest.mark.parametrize("hours", [1 / 60, 1, 24])
@pytest.mark.parametrize("beta", [0.2, 1.0, 2.0, 2.0003, 7.0])
@pytest.mark.parametrize(("count", "pairs"), [("geometric", 60), ("poisson", 35)])
def test_neyman_scott_matches_the_closed_form(count, pairs, beta, hours, lag):
    """The form has beta^2 - eta^2 below the line, so it is evaluated in 60 digits, just off it."""
    with localcontext(prec=60):
        b, e, h = Decimal(beta) + Decimal("1e-20"), Decimal(2), Decimal(hours)
        rate, cells, first, second = Decimal("0.02"), 6, 3, 18
        clustered = pairs * first**2 / (b**2 - e**2)

        def combined(decay):
            own = decay(e) * (2 * cells * second + clustered * b**2) / e**3
            return float(rate * (own - decay(b) * clustered / b))

        variance = combined(lambda r: r * h - 1 + (-r * h).exp())
        covariance = combined(lambda r: (1 - (-r * h).exp()) ** 2 * (-r * h * (lag - 1)).exp() / 2)
    found = moments(neyman_scott(beta=beta, count=count), hours, lag)
    assert found[:3] == pytest.approx([0.18 * hours, variance, covariance], abs=1e-6 * variance)


@pytest.mark.parametrize("shape", [0.5, 1, 4])
def test_storms_of_one_cell_are_poisson_rectangular_pulses(shape):
    rate, eta, mu_x, hours = 0.02, 2.0, 3.0, 1.5
    z, intensity = eta * hours, gamma(shape, scale=mu_x / shape)
    expected = [
        rate * hours * mu_x / eta,
        2 * rate * intensity.moment(2) * (z - 1 + math.exp(-z)) / eta**3,
        rate * intensity.moment(2) * (1 - math.exp(-z)) ** 2 / eta**3,
        6 * rate * intensity.moment(3) * (z - 2 + (z + 2) * math.exp(-z)) / eta**4,
        math.exp(-rate * (hours + 1 / eta)),
    ]
    for model in (
        neyman_scott(cells=1, shape=shape),
        neyman_scott(cells=1, shape=shape, count="poisson"),
        bartlett_lewis(rate=rate, kappa=0, eta=eta, alpha=None, iota=mu_x / eta, shape=shape),
    ):
        assert moments(model, hours) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("alpha", [0.8, 1.0, 2.0, 6.0])
def test_randomised_moments_are_the_original_ones_averaged_over_eta(alpha):
    """Below alpha = 1 too, where the forms before Onof and Wang's diverge."""
    eta = 4.0
    density = gamma(alpha, scale=eta / alpha).pdf
    logs = np.arange(-30, 6, 0.25)
    # A storm that is slower by some factor is the same storm in a window shorter by that factor.
    original = bartlett_lewis(eta=eta, alpha=None)
    paces = np.exp(logs)
    table = original.moment_table(original.seasons[0], paces)[:, :4] / paces[:, None]
    expected = (0.25 * eta * paces * density(eta * paces)) @ table
    assert moments(bartlett_lewis(eta=eta, alpha=alpha), 1)[:4] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("hours", [1 / 60, 1, 24])
@pytest.mark.parametrize(
    ("build", "pole"),
    [
        (lambda ratio: neyman_scott(beta=2 * ratio), 1.0),
        (lambda ratio: neyman_scott(beta=2 * ratio, count="poisson"), 0.5),
        (lambda phi: bartlett_lewis(phi=phi, kappa=3), 1.0),
        (lambda phi: bartlett_lewis(phi=phi, kappa=3), 2.0),
        (lambda phi: bartlett_lewis(phi=phi, kappa=3, alpha=None), 1.0),
        (lambda phi: bartlett_lewis(phi=phi, kappa=3, alpha=None), 2.0),
    ],
)
def test_moments_are_smooth_where_the_formulas_divide_by_zero(build, pole, hours):
    afar = pole * (1 + np.array([-0.09, -0.06, -0.03, 0.03, 0.06, 0.09]))
    smooth = BarycentricInterpolator(afar, [moments(build(each), hours) for each in afar])
    for near in pole + np.array([0, 1e-15, -1e-9, 1e-6, -4e-3, 6e-3]):
        assert moments(build(near), hours) == pytest.approx(smooth(near), rel=1e-6)


@pytest.mark.parametrize("count", ["geometric", "poisson"])
@pytest.mark.parametrize(("beta", "cells", "hours"), [(0.2, 6, 1), (0.02, 150, 0.1), (9, 40, 24)])
def test_neyman_scott_dry_probability_matches_adaptive_quadrature(count, beta, cells, hours):
    eta = 2.0

    def wets(age):
        hit = math.exp(-beta * max(age, 0)) - math.exp(-beta * (age + hours))
        if age > 0:
            hit += beta * (math.exp(-beta * age) - math.exp(-eta * age)) / (eta - beta)
        extra = (cells - 1) * hit
        return 1 - (1 - hit) * (math.exp(-extra) if count == "poisson" else 1 / (1 + extra))

    exposed = quad(wets, -hours, 0, limit=200)[0] + quad(wets, 0, np.inf, limit=200)[0]
    dry = moments(neyman_scott(beta=beta, cells=cells, count=count), hours)[4]
    assert -math.log(dry) == pytest.approx(0.02 * exposed, rel=1e-5)


@pytest.mark.parametrize(("phi", "kappa"), [(0.05, 0.4), (0.7, 25.0), (3.0, 0.1)])
def test_bartlett_lewis_dry_probability_matches_adaptive_quadrature(phi, kappa):
    """With eta = 1, conditioning on the age at which the storm stops bearing."""
    hours = 2.0

    def no_live_cell(age, since):
        left = math.exp(-since)
        return (1 - left * math.exp(-age)) * math.exp(kappa * left * math.expm1(-age))

    none_born = (phi + kappa * math.exp(-(kappa + phi) * hours)) / (kappa + phi)
    bearing = quad(lambda t: math.exp(-phi * t) * (1 - no_live_cell(t, 0) * none_born), 0, np.inf)
    stopped = dblquad(
        lambda since, t: phi * math.exp(-phi * t) * (1 - no_live_cell(t, since)), 0, np.inf, 0, 40
    )
    dry = moments(bartlett_lewis(phi=phi, kappa=kappa, eta=1, alpha=None), hours)[4]
    assert -math.log(dry) == pytest.approx(0.015 * (hours + bearing[0] + stopped[0]), rel=1e-6)
