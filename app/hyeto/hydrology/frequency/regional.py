"""Whether gauges are alike enough to pool (Hosking and Wallis 1997, chapters 3 and 4)."""

import numpy as np
from scipy import optimize, special, stats

from hyeto.core.values import Value, spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.frequency.maxima import AnnualMaxima
from hyeto.hydrology.statistics import l_moments

_SIMULATED_REGIONS = 500
_HETEROGENEOUS = 2.0
_MIN_FOR_DISCORDANCY = 5


class Site(Value):
    """Each list goes by the pooling's durations."""

    gauge_id: str
    years: int
    l_cv: list[float]
    l_skewness: list[float]
    l_kurtosis: list[float]
    discordancy: list[float] | None
    """Null with under five gauges."""


class Pooling(Value):
    durations_minutes: list[int]
    sites: list[Site]
    """The table's own gauge is the first."""
    critical_discordancy: float | None
    heterogeneity: list[float]
    """H: under 1 is homogeneous, and over 2 is not."""
    borrowed_years: list[float]
    """What the other gauges were worth, in years at this one."""


def discordancy(ratios: FloatArray) -> FloatArray:
    """How far each site's L-CV, L-skewness and L-kurtosis lie from the group's; the mean is 1."""
    centred = ratios - ratios.mean(axis=0)
    leverage = (centred @ np.linalg.pinv(centred.T @ centred) * centred).sum(axis=1)
    return np.asarray(len(ratios) / 3 * leverage)


def critical_discordancy(sites: int) -> float:
    z = float(stats.f.isf(0.1 / sites, 3, sites - 4))
    return min((sites - 1) * z / (sites - 4 + 3 * z), 3)


def fit_kappa(l_skewness: float, l_kurtosis: float) -> tuple[float, float, float, float]:
    """The kappa law's k and h, and the mean and L-scale of its standard form.

    With h at least -1, a kurtosis that is out of reach gives the generalised logistic.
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

    def misfit(x: FloatArray) -> FloatArray:
        return np.asarray((moments(*off_zero(x))[2:] - [l_skewness, l_kurtosis]) * [100, 1])

    bounds = ([-0.9, -1], [0.95, 3])
    k, h = off_zero(
        optimize.least_squares(misfit, [-0.1, 0.1], bounds=bounds, diff_step=[1e-4] * 2).x
    )
    mean, l_scale = moments(k, h)[:2]
    return k, h, float(mean), float(l_scale)


def heterogeneity(ratios: FloatArray, years: IntArray, rng: np.random.Generator) -> float:
    """The scatter of the sites' L-CVs, against that of homogeneous regions with these lengths."""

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
    maxima: dict[str, AnnualMaxima], borrowed_years: list[float], rng: np.random.Generator
) -> tuple[Pooling, list[ResultWarning]]:
    durations = next(iter(maxima.values())).durations_minutes
    years = np.array([each.years.size for each in maxima.values()])
    moments = np.array([l_moments(each.depth_mm.T) for each in maxima.values()])
    moments[:, 1] /= moments[:, 0]
    ratios = moments[:, 1:].transpose(2, 0, 1)
    critical = critical_discordancy(years.size) if years.size >= _MIN_FOR_DISCORDANCY else None
    distances = np.array([discordancy(each) for each in ratios]).T
    pooling = Pooling(
        durations_minutes=durations,
        sites=[
            Site(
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
        heterogeneity=[heterogeneity(each, years, rng) for each in ratios],
        borrowed_years=borrowed_years,
    )
    return pooling, _warnings(pooling)


def _warnings(pooling: Pooling) -> list[ResultWarning]:
    findings = [
        ("heterogeneous_region", "The gauges differ", pooling.heterogeneity, _HETEROGENEOUS)
    ]
    findings += [
        ("discordant_gauge", f"Gauge {site.gauge_id} stands apart", site.discordancy, limit)
        for site in pooling.sites
        if site.discordancy and (limit := pooling.critical_discordancy)
    ]
    warnings = []
    for code, finding, values, bound in findings:
        if at := tuple(np.array(pooling.durations_minutes)[np.array(values) > bound].tolist()):
            message = (
                f"{finding} by more than chance at {', '.join(map(spell_duration, at))}. "
                "Pooling unlike gauges biases the table."
            )
            warnings.append(ResultWarning(code=code, message=message, durations_minutes=at))
    return warnings
