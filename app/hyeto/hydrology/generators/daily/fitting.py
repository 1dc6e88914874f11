"""The options of the daily model, and the fit of its seasons to a record's rain clusters.

The fits of the generalised gamma distributions and of the correlation are this project's own.
"""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from pydantic import Field, model_validator

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.cluster_distributions import length_probabilities, poisson_mean
from hyeto.hydrology.events.clusters import day_numbers
from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.generators.daily.parameters import (
    MAX_DAY_DISTRIBUTIONS,
    MAX_POISSON_MEAN_DAYS,
    ClusterSeason,
    WetDayDistribution,
    bounded_root,
    shape_for_variation,
)
from hyeto.hydrology.generators.storm_counts import MIN_STORMS, storms_per_year
from hyeto.hydrology.seasons import EACH_MONTH, Seasons
from hyeto.hydrology.series import Series, month_index
from hyeto.hydrology.windows import steps_of

MIN_DAYS = 30
"""A distribution or a correlation is fitted only to at least this many days."""
TYPICAL_POWER = 0.7
"""The long daily records of Hong Kong and Tokyo give powers near this value."""

_TYPICAL_POWER_YEARS = 50
_POWER_BOUNDS = (0.3, 1.5)
_CORRELATION_BOUNDS = (-0.5, 0.9)
_NODES, _WEIGHTS = hermegauss(32)
_WEIGHTS /= _WEIGHTS.sum()
_MIN_EXCESS_MM = 1e-3


class DailyOptions(DayRule):
    """The options for fitting the daily model."""

    seasons: Seasons = EACH_MONTH
    """Each group of months has its own parameters. By default each month is a season."""
    depth_law: Literal["generalised_gamma", "poisson_gamma"] = "generalised_gamma"
    """This is the distribution of depths. poisson_gamma is Takashima's: days are independent and
    share one exponential distribution. Its tail is too thin for design.
    """
    day_laws: Annotated[int, Field(ge=1, le=MAX_DAY_DISTRIBUTIONS)] = 4
    """At most this many of a cluster's first days have their own generalised gamma distribution."""
    tail_power: Annotated[float, Field(ge=0.1, le=5)] | None = None
    """This is the power of every generalised gamma distribution. A lower power gives a heavier
    tail. By default it is fitted to the wettest days.
    """

    @model_validator(mode="after")
    def _check_tail_power(self) -> Self:
        if self.tail_power and self.depth_law == "poisson_gamma":
            raise ValueError("tail_power applies only when depth_law is generalised_gamma.")
        return self


@dataclass(frozen=True)
class WetDays:
    """The days of the complete clusters that one season is fitted to, in order of time."""

    day: IntArray
    """The index of each day in the record."""
    position: IntArray
    """The position of each day in its cluster, counted from zero."""
    depth_mm: FloatArray

    @property
    def mean_length_days(self) -> float:
        """The mean length of a cluster, in days."""
        return self.position.size / int(np.count_nonzero(self.position == 0))

    def distribution_index(self, max_count: int) -> IntArray:
        """Return the index of the distribution that each day is fitted to.

        Each position in a cluster has its own distribution, up to `max_count`. The late positions
        share the last distribution, so that it has at least `MIN_DAYS` days.
        """
        days_at_or_after = np.cumsum(np.bincount(self.position)[::-1])[::-1]
        count = np.clip(np.count_nonzero(days_at_or_after >= MIN_DAYS), 1, max_count)
        return np.asarray(np.minimum(self.position, count - 1))


@dataclass(frozen=True)
class SeasonSample:
    """The data from a record that one season is fitted to."""

    months: list[int]
    clusters_per_year: float
    source_months: list[int]
    """The months whose clusters are used: the season's, and its neighbours if it has too few."""
    wet_days: WetDays
    own_wet_days: int
    """The number of days in the complete clusters that begin in the season itself."""
    dry_run_end_probability: float
    adjoining_probability: float

    @property
    def poisson_mean_days(self) -> float:
        """Takashima's nu, in days. It solves mean cluster length = nu / (1 - exp(-nu))."""
        return min(poisson_mean(self.wet_days.mean_length_days), MAX_POISSON_MEAN_DAYS)

    def fit_distributions(self, options: DailyOptions, power: float) -> list[WetDayDistribution]:
        """Return a distribution for each position in a cluster, fitted by its mean and variance.

        With Poisson lengths, each position has a slightly different share of the days than in the
        record. All the means are therefore multiplied by one factor, which keeps the record's mean
        wet-day depth and so its annual total.
        """
        index = self.wet_days.distribution_index(options.day_laws)
        excess_mm = np.maximum(self.wet_days.depth_mm - options.wet_threshold_mm, _MIN_EXCESS_MM)
        samples = [excess_mm[index == i] for i in range(index.max() + 1)]
        means = np.array([sample.mean() for sample in samples])
        shares = distribution_shares(self.poisson_mean_days, means.size)
        scaled = means * excess_mm.mean() / (shares @ means)
        return [
            WetDayDistribution(
                mean_excess_mm=mean,
                minimum_mm=options.wet_threshold_mm,
                shape=shape_for_variation(float(sample.std(ddof=1) / sample.mean()), power),
                power=power,
            )
            for sample, mean in zip(samples, scaled, strict=True)
        ]

    def mixture(self, parts: list[WetDayDistribution]) -> list[tuple[float, WetDayDistribution]]:
        """Pair each distribution with the number of the season's wet days that it accounts for."""
        days = self.own_wet_days * distribution_shares(self.poisson_mean_days, len(parts))
        return list(zip(days.tolist(), parts, strict=True))


def sample_season(clusters: Events, months: list[int]) -> SeasonSample:
    """Return the data for one season, with neighbouring months added if it has too few clusters.

    The whole record must have at least `MIN_STORMS` complete clusters.
    """
    rate = storms_per_year(clusters, months)
    complete = clusters.complete
    month, source = complete.month % 12 + 1, sorted(months)
    while np.isin(month, source).sum() < MIN_STORMS:
        source = sorted({(m + shift - 1) % 12 + 1 for m in source for shift in (-1, 0, 1)})
    selected = complete[np.isin(month, source)]
    days = clusters.series
    dry = np.flatnonzero(days.depth_mm[:-1] == 0)
    after_dry = dry[np.isin(month_index(days.minute_of(dry + 1)) % 12 + 1, months)] + 1
    return SeasonSample(
        months=months,
        clusters_per_year=rate,
        source_months=source,
        wet_days=WetDays(
            steps_of(selected.first, selected.steps), day_numbers(selected), selected.rain_mm
        ),
        own_wet_days=int(complete.steps[np.isin(month, months)].sum()),
        dry_run_end_probability=_wet_share(days, after_dry),
        adjoining_probability=_wet_share(days, selected.stop),
    )


def _wet_share(days: Series, index: IntArray) -> float:
    """Return the share of wet days among those of the indexed days that were observed.

    Counting days instead of whole runs also uses the runs that a gap cuts short.
    """
    depth_mm = days.depth_mm[index]
    observed = np.count_nonzero(~np.isnan(depth_mm))
    return float(np.count_nonzero(depth_mm > 0) / observed) if observed else 1.0


def fit_tail_power(clusters: Events, samples: list[SeasonSample], options: DailyOptions) -> float:
    """Return the power that all the generalised gamma distributions share.

    The fitted power is the one at which the distributions put as much rain above the once-a-year
    depth as the record has. One record says little about its tail, so the result is moved towards
    the typical power:

        power = fitted^w * TYPICAL_POWER^(1 - w), where w = years / (years + 50)
    """
    depth_mm, years = clusters.complete.rain_mm, clusters.series.observed_years
    level_mm = float(np.sort(depth_mm)[-min(round(years), depth_mm.size // 2)])
    observed_mm = float(np.maximum(depth_mm - level_mm, 0).sum())

    def rain_deficit(power: float) -> float:
        mixture = [part for s in samples for part in s.mixture(s.fit_distributions(options, power))]
        return observed_mm - sum(n * part.mean_excess_over(level_mm) for n, part in mixture)

    fitted = bounded_root(rain_deficit, *_POWER_BOUNDS, tolerance=1e-3)
    weight = years / (years + _TYPICAL_POWER_YEARS)
    return float(fitted**weight * TYPICAL_POWER ** (1 - weight))


def fit_season(sample: SeasonSample, options: DailyOptions) -> ClusterSeason:
    """Return one season's parameters.

    If the options have no `tail_power`, every day has the same exponential distribution
    (Takashima's eq. 7, with lambda from eq. 8).
    """
    if options.tail_power:
        distributions = sample.fit_distributions(options, options.tail_power)
        correlation = fit_day_correlation(sample.wet_days, distributions)
    else:
        distributions = [WetDayDistribution(mean_excess_mm=sample.wet_days.depth_mm.mean())]
        correlation = 0
    return ClusterSeason(
        months=sample.months,
        poisson_mean_days=sample.poisson_mean_days,
        dry_run_end_probability=sample.dry_run_end_probability,
        adjoining_probability=sample.adjoining_probability,
        day_laws=distributions,
        day_correlation=correlation,
    )


def distribution_shares(poisson_mean_days: float, count: int) -> FloatArray:
    """Return the share of all wet days that each of `count` distributions accounts for.

    Position k has a share proportional to P(length > k). The last share includes all later
    positions.
    """
    survival = np.cumsum(length_probabilities(poisson_mean_days)[::-1])[::-1]
    return np.asarray(np.add.reduceat(survival, np.arange(count)) / survival.sum())


def fit_day_correlation(days: WetDays, distributions: list[WetDayDistribution]) -> float:
    """Return the correlation between the normal scores of consecutive wet days.

    It is the correlation at which the mean product of their depths equals the record's, which keeps
    the lag-one covariance. That product is Nataf's integral, evaluated by Gauss-Hermite quadrature.
    Depths are matched instead of ranks so that heavy days count most, as they do in a long storm's
    total. With fewer than `MIN_DAYS` pairs, the result is zero.
    """
    earlier = np.flatnonzero(np.diff(days.day) == 1)
    if earlier.size < MIN_DAYS:
        return 0.0
    index = np.minimum(days.position, len(distributions) - 1)
    pairs = np.zeros((len(distributions), len(distributions)))
    np.add.at(pairs, (index[earlier], index[earlier + 1]), 1)
    today = np.array([distribution.from_normal(_NODES) for distribution in distributions])
    weighted = pairs.T @ (today * _WEIGHTS)
    observed = float(days.depth_mm[earlier] @ days.depth_mm[earlier + 1])

    def product_surplus(correlation: float) -> float:
        scores = correlation * _NODES[:, None] + np.sqrt(1 - correlation**2) * _NODES
        tomorrow = np.array([d.from_normal(scores) @ _WEIGHTS for d in distributions])
        return float((weighted * tomorrow).sum()) - observed

    return bounded_root(product_surplus, *_CORRELATION_BOUNDS, tolerance=1e-4)
