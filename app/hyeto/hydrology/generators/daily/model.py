"""The daily model and its simulation.

Rain clusters and dry runs alternate, and each day of a cluster is then given a depth. This follows
the second comment in Takashima's paper on rain clusters.
"""

from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.shared import THIN_POISSON_GAMMA_LAW
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, compiled
from hyeto.hydrology.events.cluster_distributions import length_probabilities
from hyeto.hydrology.events.clusters import rain_clusters
from hyeto.hydrology.events.days import drizzle_warnings, sum_to_days
from hyeto.hydrology.generators.daily.diagnostics import DailyDiagnostics, diagnose, fit_warnings
from hyeto.hydrology.generators.daily.fitting import (
    DailyOptions,
    fit_season,
    fit_tail_power,
    sample_season,
)
from hyeto.hydrology.generators.daily.parameters import ClusterSeason
from hyeto.hydrology.generators.interface import Fit, Model, Span
from hyeto.hydrology.generators.storm_counts import require_storms
from hyeto.hydrology.seasons import BySeason, check_seasons
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps


class DailyClusterModel(Model):
    """A model of daily rain, made of rain clusters and the dry runs between them."""

    kind: ClassVar[str] = "daily_cluster"
    options_type: ClassVar[type[Value]] = DailyOptions
    diagnostics_type: ClassVar[type[Value]] = DailyDiagnostics
    all_rain: ClassVar[bool] = True

    seasons: BySeason[ClusterSeason]
    """Each month must be in exactly one season."""

    @model_validator(mode="after")
    def _check_seasons(self) -> Self:
        check_seasons([season.months for season in self.seasons])
        return self

    @classmethod
    def prepare_record(cls, series: Series, options: Value) -> Series:
        """Return the record summed to days, with the rain below the wet threshold still in it."""
        return sum_to_days(series, DailyOptions.model_validate(options).day_start_hour)

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        """Fit the model to a record with a step of a day or less. No random numbers are drawn."""
        options = DailyOptions.model_validate(options)
        days = cls.prepare_record(series, options)
        clusters = rain_clusters(options.days_of(days))
        require_storms(days, len(clusters.complete))
        samples = [sample_season(clusters, months) for months in options.seasons]
        if options.depth_law == "generalised_gamma" and options.tail_power is None:
            options = options.replace(tail_power=fit_tail_power(clusters, samples, options))
        seasons = [fit_season(sample, options) for sample in samples]
        diagnostics = diagnose(clusters, samples, seasons)
        warnings = drizzle_warnings(days, options.wet_threshold_mm, "the record")
        return Fit(cls(seasons=seasons), options, diagnostics, warnings + fit_warnings(diagnostics))

    @property
    def native_step_minutes(self) -> int:
        """The model simulates whole days only."""
        return MINUTES_PER_DAY

    def warnings(self) -> list[ResultWarning]:
        """Return a warning if every day's depth is exponential, which is too thin a tail."""
        if any((d.shape, d.power) != (1, 1) for season in self.seasons for d in season.day_laws):
            return []
        return [THIN_POISSON_GAMMA_LAW(evidence=" (every day's depth is exponential)")]

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        """Return the wet days of the span, with their depths in mm.

        One extra year is drawn before the span and dropped, so that the span can begin in the
        middle of a cluster or a dry run. The next span does the same, so no rain is passed on to
        it.
        """
        extended = Span(span.first_year - 1, span.years + 1, span.start_month)
        runs, edges_minutes = extended.season_runs([season.months for season in self.seasons])
        edges = edges_minutes // MINUTES_PER_DAY
        season_of_day = np.repeat(runs, np.diff(edges))
        wet, season_index, position = draw_clusters(self.seasons, season_of_day, rng)
        correlation = np.array([season.day_correlation for season in self.seasons])[season_index]
        scores = draw_normal_scores(wet, correlation, rng)
        depth_mm = np.empty(wet.size)
        for number, season in enumerate(self.seasons):
            inside = np.flatnonzero(season_index == number)
            distribution_index = np.minimum(position[inside], len(season.day_laws) - 1)
            for index, distribution in enumerate(season.day_laws):
                days = inside[distribution_index == index]
                depth_mm[days] = distribution.from_normal(scores[days])
        day = wet + edges[0]
        kept = (day >= span.edges_minutes[0] // MINUTES_PER_DAY) & (depth_mm > 0)
        return WetSteps(day[kept], depth_mm[kept])


def draw_clusters(
    seasons: list[ClusterSeason], season_of_day: IntArray, rng: np.random.Generator
) -> tuple[IntArray, IntArray, IntArray]:
    """Return the wet days, the season of each one's cluster, and its position in that cluster.

    Positions count from zero. A cluster's length is Poisson without the zero (Takashima's eq. 5).
    Within a season, a dry run's length is geometric (eq. 9). Each day uses its own season's
    probability of ending the run, so a long dry run does not continue far into a wet season.
    """
    uniform, quantile = rng.random((2, season_of_day.size))
    lengths = np.empty_like(season_of_day)
    for number, season in enumerate(seasons):
        inside = season_of_day == number
        cumulative = np.cumsum(length_probabilities(season.poisson_mean_days))[:-1]
        lengths[inside] = np.searchsorted(cumulative, quantile[inside]) + 1
    probabilities = [[s.dry_run_end_probability, s.adjoining_probability] for s in seasons]
    begins = uniform[:, None] < np.array(probabilities)[season_of_day]
    position = _cluster_positions(begins, lengths)
    wet = np.flatnonzero(position >= 0)
    return wet, season_of_day[wet - position[wet]], position[wet]


@compiled
def _cluster_positions(begins: BoolArray, lengths: IntArray) -> IntArray:
    """Return each day's position in its cluster, or -1 for a dry day.

    `begins[day, 0]` says whether a cluster begins if the day before was dry, and `begins[day, 1]`
    whether one begins if a cluster has just ended. That cluster lasts `lengths[day]` days.
    """
    position = np.empty_like(lengths)
    length, done = 0, 0
    for day in range(lengths.size):
        if done == length:
            length = lengths[day] if begins[day, min(length, 1)] else 0
            done = 0
        if length:
            position[day] = done
            done += 1
        else:
            position[day] = -1
    return position


def draw_normal_scores(
    wet: IntArray, correlation: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Return a standard normal score for each wet day.

    Along consecutive wet days the scores are autoregressive, with standard normal noise e:

        z(t) = r z(t - 1) + sqrt(1 - r^2) e(t)

    The score after a dry day is independent of earlier ones.
    """
    follows = np.diff(wet, prepend=wet[:1]) == 1
    return _autoregress(rng.standard_normal(wet.size), np.where(follows, correlation, 0.0))


@compiled
def _autoregress(noise: FloatArray, correlation: FloatArray) -> FloatArray:
    scores, previous = np.empty_like(noise), 0.0
    for day in range(noise.size):
        previous = correlation[day] * previous + (1 - correlation[day] ** 2) ** 0.5 * noise[day]
        scores[day] = previous
    return scores
