"""Fitting the seasons of the daily model to a record's clusters."""

from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from hyeto.hydrology.arrays import IntArray
from hyeto.hydrology.events.cluster_laws import poisson_mean
from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.runs import day_numbers
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.generators.daily.day_law import DayLaw
from hyeto.hydrology.generators.daily.depth_fitting import (
    WetDays,
    fit_day_correlation,
    fit_day_laws,
    fit_power,
    law_shares,
)
from hyeto.hydrology.generators.daily.parameters import (
    LONGEST_POISSON_MEAN_DAYS,
    MAX_DAY_LAWS,
    ClusterSeason,
)
from hyeto.hydrology.generators.storm_counts import MIN_STORMS, storms_per_year
from hyeto.hydrology.seasons import EACH_MONTH, Seasons
from hyeto.hydrology.series import Series, month_index
from hyeto.hydrology.windows import steps_of


class DailyOptions(DayRule):
    seasons: Seasons = EACH_MONTH
    depth_law: Literal["generalised_gamma", "poisson_gamma"] = "generalised_gamma"
    """poisson_gamma is the published law: independent days that share one exponential law. Its
    tail is too thin for design."""
    day_laws: Annotated[int, Field(ge=1, le=MAX_DAY_LAWS)] = 4
    """How many of a cluster's days have a generalised gamma law of their own, at most."""
    tail_power: Annotated[float, Field(ge=0.1, le=5)] | None = None
    """Of every generalised gamma law; lower is heavier. By default, fitted to the wettest days."""

    @model_validator(mode="after")
    def _check_law(self) -> Self:
        if self.tail_power and self.depth_law == "poisson_gamma":
            raise ValueError("tail_power goes with the generalised_gamma law.")
        return self


@dataclass(frozen=True)
class SeasonSample:
    """What a record says of one season."""

    months: list[int]
    clusters_per_year: float
    source_months: list[int]
    """Whose clusters stand for the season's: its own, and its neighbours' if those are few."""
    wet_days: WetDays
    own_wet_days: int
    dry_run_end_probability: float
    adjoining_probability: float

    @property
    def poisson_mean_days(self) -> float:
        return min(poisson_mean(self.wet_days.mean_length_days), LONGEST_POISSON_MEAN_DAYS)

    def laws(self, options: DailyOptions, power: float) -> list[DayLaw]:
        return fit_day_laws(
            self.wet_days,
            most_laws=options.day_laws,
            poisson_mean_days=self.poisson_mean_days,
            minimum_mm=options.wet_threshold_mm,
            power=power,
        )

    def mixture(self, laws: list[DayLaw]) -> list[tuple[float, DayLaw]]:
        """Each law, with how many of the season's wet days it would make."""
        days = self.own_wet_days * law_shares(self.poisson_mean_days, len(laws))
        return list(zip(days.tolist(), laws, strict=True))


def sample_season(clusters: Events, months: list[int]) -> SeasonSample:
    """The record must have `MIN_STORMS` complete clusters in all."""
    rate = storms_per_year(clusters, months)
    whole = clusters.complete
    month, source = whole.month % 12 + 1, sorted(months)
    while np.isin(month, source).sum() < MIN_STORMS:
        source = sorted({(each + side - 1) % 12 + 1 for each in source for side in (-1, 0, 1)})
    taken = whole[np.isin(month, source)]
    days = clusters.series
    dry = np.flatnonzero(days.depth_mm[:-1] == 0)
    after_dry = dry[np.isin(month_index(days.minute_of(dry + 1)) % 12 + 1, months)] + 1
    return SeasonSample(
        months=months,
        clusters_per_year=rate,
        source_months=source,
        wet_days=WetDays(steps_of(taken.first, taken.steps), day_numbers(taken), taken.rain_mm),
        own_wet_days=int(whole.steps[np.isin(month, months)].sum()),
        dry_run_end_probability=_wet_share(days, after_dry),
        adjoining_probability=_wet_share(days, taken.stop),
    )


def _wet_share(days: Series, which: IntArray) -> float:
    """Among the observed days. Counting days, and not whole runs, uses the runs that gaps cut."""
    depth_mm = days.depth_mm[which]
    observed = np.count_nonzero(~np.isnan(depth_mm))
    return float(np.count_nonzero(depth_mm > 0) / observed) if observed else 1.0


def tail_power(clusters: Events, samples: list[SeasonSample], options: DailyOptions) -> float:
    return options.tail_power or fit_power(
        clusters.complete.rain_mm,
        clusters.series.observed_years,
        lambda power: [part for s in samples for part in s.mixture(s.laws(options, power))],
    )


def fit_season(sample: SeasonSample, options: DailyOptions) -> ClusterSeason:
    """Without a `tail_power` the depths follow the paper: eq. 7, with lambda from eq. 8."""
    if options.tail_power:
        laws = sample.laws(options, options.tail_power)
        correlation = fit_day_correlation(sample.wet_days, laws)
    else:
        laws, correlation = [DayLaw(mean_excess_mm=sample.wet_days.depth_mm.mean())], 0
    return ClusterSeason(
        months=sample.months,
        poisson_mean_days=sample.poisson_mean_days,
        dry_run_end_probability=sample.dry_run_end_probability,
        adjoining_probability=sample.adjoining_probability,
        day_laws=laws,
        day_correlation=correlation,
    )
