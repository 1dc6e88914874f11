"""Tests of whether gauges are alike enough to pool (Hosking and Wallis 1997, chapters 3 and 4)."""

from collections.abc import Iterable, Iterator

import numpy as np
import scipy
from scipy import optimize, special

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.regions import DISCORDANT_GAUGE, HETEROGENEOUS_REGION
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.statistics import l_moments

_SIMULATED_REGIONS = 500
_HETEROGENEITY_LEVEL = 0.01
_DISCORDANCY_LEVEL = 0.005
"""The nominal chances of a false warning. They are under the 2 % that is wanted, because sample
L-moment ratios have longer tails than the normal distribution that the limits assume."""
_MIN_GAUGES_FOR_DISCORDANCY = 5


class PooledGauge(Value):
    """One gauge of a pooled region. Each list has a value for each of the pooling's durations."""

    gauge_id: str
    """The id of the gauge."""
    years: int
    """The number of years that gave annual maxima."""
    l_cv: list[float]
    """The L-CV of its annual maxima."""
    l_skewness: list[float]
    """The L-skewness of its annual maxima."""
    l_kurtosis: list[float]
    """The L-kurtosis of its annual maxima."""
    discordancy: list[float] | None
    """This is null if there are fewer than five gauges."""


class Pooling(Value):
    """The gauges that were pooled, and how alike they are."""

    durations_minutes: list[int]
    """The durations at which the gauges were compared."""
    sites: list[PooledGauge]
    """The table's own gauge is the first."""
    critical_discordancy: float | None
    """A gauge whose discordancy is above this is unlike the others."""
    heterogeneity: list[float]
    """Hosking and Wallis's H. A region is homogeneous under 1, and heterogeneous over 2."""
    borrowed_years: list[float]
    """For the L-CV, the other gauges are worth this many extra years at the table's gauge."""
    borrowed_years_for_shape: list[float] | None = None
    """The same for the tail's shape. It is null in a table that was stored without it."""


def discordancy(ratios: FloatArray) -> FloatArray:
    """Return how far each site's L-CV, L-skewness and L-kurtosis lie from those of the group.

    `ratios` is indexed [site][ratio]. For N sites, D = N / 3 u' inverse(A) u, where u is a site's
    ratios minus their mean and A is the sum of u u' over the sites. The mean of D is 1.
    """
    centred = ratios - ratios.mean(axis=0)
    leverage = (centred @ np.linalg.pinv(centred.T @ centred) * centred).sum(axis=1)
    return np.asarray(len(ratios) / 3 * leverage)


def critical_discordancy(sites: int) -> float:
    """Return Hosking and Wallis's critical D, which is at the 10 % level and at most 3."""
    return min(_discordancy_limit(sites, 0.1), 3)


def _discordancy_limit(sites: int, level: float) -> float:
    """Return the D that some site of a homogeneous region exceeds with the probability `level`.

    For N sites it is (N - 1) Z / (N - 4 + 3 Z). Z is the upper level / N point of the F
    distribution with 3 and N - 4 degrees of freedom.
    """
    z = float(scipy.stats.f.isf(level / sites, 3, sites - 4))
    return (sites - 1) * z / (sites - 4 + 3 * z)


def _heterogeneity_limit(sites: int, level: float) -> float:
    """Return the H that a homogeneous region exceeds with the probability `level`.

    H is a standardised standard deviation of N values, so it follows a standardised chi
    distribution with N - 1 degrees of freedom.
    """
    chi = scipy.stats.chi(sites - 1)
    return float((chi.isf(level) - chi.mean()) / chi.std())


def fit_kappa(l_skewness: float, l_kurtosis: float) -> tuple[float, float, float, float]:
    """Fit the kappa distribution. Return its k and h, and its standard form's mean and L-scale.

    h is kept at -1 or more, so an L-kurtosis that is too high gives the generalised logistic.
    """
    orders = np.arange(1, 5)

    def moments(k: float, h: float) -> FloatArray:
        if h > 0:
            g = orders * special.beta(1 + k, orders / h) / h ** (1 + k)
        else:
            g = orders * special.beta(1 + k, -k - orders / h) / (-h) ** (1 + k)
        scale = g[0] - g[1]
        third, fourth = -g[0] + 3 * g[1] - 2 * g[2], g[0] - 6 * g[1] + 10 * g[2] - 5 * g[3]
        return np.array([(1 - g[0]) / k, scale / k, third / scale, fourth / scale])

    def off_zero(x: FloatArray) -> tuple[float, float]:
        k, h = np.where(np.abs(x) < 1e-4, 1e-4, x)
        return float(k), float(h)

    def residuals(x: FloatArray) -> FloatArray:
        return np.asarray((moments(*off_zero(x))[2:] - [l_skewness, l_kurtosis]) * [100, 1])

    bounds = ([-0.9, -1], [0.95, 3])
    k, h = off_zero(
        optimize.least_squares(residuals, [-0.1, 0.1], bounds=bounds, diff_step=[1e-4] * 2).x
    )
    mean, l_scale = moments(k, h)[:2]
    return k, h, float(mean), float(l_scale)


def heterogeneity(ratios: FloatArray, years: IntArray, rng: np.random.Generator) -> float:
    """Return H = (V - mean of simulated V) / standard deviation of simulated V.

    V is the standard deviation of the sites' L-CVs, weighted by their years. It is simulated for
    homogeneous regions with the same record lengths, from a kappa distribution. `ratios` holds each
    site's L-CV, L-skewness and L-kurtosis.
    """

    def scatter(l_cv: FloatArray) -> FloatArray:
        deviations = l_cv - np.average(l_cv, axis=0, weights=years)
        return np.asarray(np.sqrt(np.average(deviations**2, axis=0, weights=years)))

    l_cv, l_skewness, l_kurtosis = np.average(ratios, axis=0, weights=years)
    k, h, mean, l_scale = fit_kappa(l_skewness, l_kurtosis)
    simulated = []
    for length in years:
        uniform = rng.random((_SIMULATED_REGIONS, length))
        standard = -special.boxcox(-special.boxcox(uniform, h), k)
        means, scales, _, _ = l_moments(1 + l_cv * (standard - mean) / l_scale)
        simulated.append(scales / means)
    chance = scatter(np.array(simulated))
    return float((scatter(ratios[:, 0]) - chance.mean()) / chance.std(ddof=1))


def describe_pooling(
    maxima: dict[str, AnnualMaxima],
    borrowed_years: list[float],
    borrowed_years_for_shape: list[float],
    rng: np.random.Generator,
) -> Pooling:
    """Return the L-moment ratios, discordancy and heterogeneity of gauges' maxima, given by id."""
    durations = next(iter(maxima.values())).durations_minutes
    years = np.array([gauge.years.size for gauge in maxima.values()])
    moments = np.array([l_moments(gauge.depth_mm.T) for gauge in maxima.values()])
    moments[:, 1] /= moments[:, 0]
    ratios = moments[:, 1:].transpose(2, 0, 1)
    critical = (
        critical_discordancy(years.size) if years.size >= _MIN_GAUGES_FOR_DISCORDANCY else None
    )
    distances = np.array([discordancy(at_duration) for at_duration in ratios]).T
    return Pooling(
        durations_minutes=durations,
        sites=[
            PooledGauge(
                gauge_id=name,
                years=years[site],
                l_cv=ratios[:, site, 0].tolist(),
                l_skewness=ratios[:, site, 1].tolist(),
                l_kurtosis=ratios[:, site, 2].tolist(),
                discordancy=distances[site].tolist() if critical else None,
            )
            for site, name in enumerate(maxima)
        ],
        critical_discordancy=critical,
        heterogeneity=[heterogeneity(at_duration, years, rng) for at_duration in ratios],
        borrowed_years=borrowed_years,
        borrowed_years_for_shape=borrowed_years_for_shape,
    )


def _discordancy_for_length(sites: list[PooledGauge]) -> FloatArray:
    """Return D as [site][duration], with each site's deviations scaled by the root of its years.

    Without that, a short record among long ones would be discordant from its sampling error alone.
    """
    years = np.array([site.years for site in sites])
    ratios = np.transpose([[s.l_cv, s.l_skewness, s.l_kurtosis] for s in sites], (2, 0, 1))
    deviations = ratios - np.average(ratios, axis=1, weights=years, keepdims=True)
    return np.array([discordancy(scaled) for scaled in deviations * np.sqrt(years)[:, None]]).T


def pooling_warnings(pooling: Pooling) -> Iterator[ResultWarning]:
    """Warn if the region is heterogeneous, and of each gauge that is discordant.

    The published limits are for one duration, and are meant to prompt a look at the data. These are
    stricter, and share their level between the durations (Bonferroni). Close durations have the
    same storms, so they count as 1 + 2 ln(longest / shortest) tests at most.
    """
    tested, sites = pooling.durations_minutes, pooling.sites
    tests = min(len(tested), 1 + 2 * np.log(max(tested) / min(tested)))

    def durations_over(values: Iterable[float], limit: float) -> list[int]:
        return [minutes for minutes, value in zip(tested, values, strict=True) if value > limit]

    limit = _heterogeneity_limit(len(sites), _HETEROGENEITY_LEVEL / tests)
    if durations := durations_over(pooling.heterogeneity, limit):
        yield HETEROGENEOUS_REGION(durations_minutes=durations)
    if len(sites) >= _MIN_GAUGES_FOR_DISCORDANCY:
        limit = _discordancy_limit(len(sites), _DISCORDANCY_LEVEL / tests)
        for site, distances in zip(sites, _discordancy_for_length(sites), strict=True):
            if durations := durations_over(distances, limit):
                yield DISCORDANT_GAUGE(durations_minutes=durations, gauge_id=site.gauge_id)
