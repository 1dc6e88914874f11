"""Clusters and dry runs in turn, and then each day's rain (Takashima's second comment)."""

from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.events.clusters import rain_clusters
from hyeto.hydrology.events.days import drizzle_warnings, sum_to_days
from hyeto.hydrology.generators.daily.diagnostics import DailyDiagnostics, diagnose, fit_warnings
from hyeto.hydrology.generators.daily.fitting import (
    DailyOptions,
    fit_season,
    sample_season,
    tail_power,
)
from hyeto.hydrology.generators.daily.occurrence import draw_clusters, draw_scores
from hyeto.hydrology.generators.daily.parameters import ClusterSeason
from hyeto.hydrology.generators.interface import Fit, Model, Span
from hyeto.hydrology.generators.storm_counts import require_storms
from hyeto.hydrology.seasons import check_seasons
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, WetSteps


class DailyClusterModel(Model):
    """The rain of every day, from rain clusters and the no-rain runs between them."""

    kind: ClassVar[str] = "daily_cluster"
    options_type: ClassVar[type[Value]] = DailyOptions
    diagnostics_type: ClassVar[type[Value]] = DailyDiagnostics
    all_rain: ClassVar[bool] = True

    seasons: list[ClusterSeason]

    @model_validator(mode="after")
    def _check_seasons(self) -> Self:
        check_seasons([season.months for season in self.seasons])
        return self

    @classmethod
    def fit(cls, series: Series, options: Value, rng: np.random.Generator) -> Fit:
        assert isinstance(options, DailyOptions)
        days = sum_to_days(series, options.day_start_hour)
        clusters = rain_clusters(options.days_of(days))
        require_storms(days, len(clusters.complete))
        samples = [sample_season(clusters, months) for months in options.seasons]
        if options.depth_law == "generalised_gamma":
            power = tail_power(clusters, samples, options)
            options = options.model_copy(update={"tail_power": power})
        seasons = [fit_season(sample, options) for sample in samples]
        report = diagnose(clusters, samples, seasons)
        warnings = drizzle_warnings(days, options.wet_threshold_mm, "the record")
        return Fit(cls(seasons=seasons), options, report, warnings + fit_warnings(report), days)

    @property
    def native_step_minutes(self) -> int:
        return MINUTES_PER_DAY

    def warnings(self) -> list[ResultWarning]:
        if any((law.shape, law.power) != (1, 1) for s in self.seasons for law in s.day_laws):
            return []
        message = (
            "Every day's rain is exponential, as in the published Poisson-gamma law. That tail is "
            "too thin, so design depths come out too low; fit with depth_law generalised_gamma."
        )
        return [ResultWarning(code="thin_poisson_gamma_law", message=message)]

    def simulate(self, span: Span, step_minutes: int, rng: np.random.Generator) -> WetSteps:
        """A year is drawn before the span and dropped, so that the span begins in mid-weather.

        The next span does the same, so no rain is handed on to it.
        """
        warmed = Span(span.first_year - 1, span.years + 1, span.start_month)
        runs, edges_minutes = warmed.season_runs([season.months for season in self.seasons])
        edges = edges_minutes // MINUTES_PER_DAY
        wet, season, place = draw_clusters(self.seasons, np.repeat(runs, np.diff(edges)), rng)
        correlation = np.array([each.day_correlation for each in self.seasons])[season]
        scores = draw_scores(wet, correlation, rng)
        depth_mm = np.empty(wet.size)
        for number, each in enumerate(self.seasons):
            inside = np.flatnonzero(season == number)
            law_number = np.minimum(place[inside], len(each.day_laws) - 1)
            for position, law in enumerate(each.day_laws):
                days = inside[law_number == position]
                depth_mm[days] = law.from_normal(scores[days])
        day = wet + edges[0]
        kept = (day >= span.edges_minutes[0] // MINUTES_PER_DAY) & (depth_mm > 0)
        return WetSteps(day[kept], depth_mm[kept])
