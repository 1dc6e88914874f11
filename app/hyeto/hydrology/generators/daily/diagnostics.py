"""What the daily model was fitted to, and how well it reproduces the record's wettest days."""

import numpy as np
from scipy.special import pdtrc

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.pulse_and_daily import DOMINANT_DAY, THIN_TAIL
from hyeto.core.warnings.shared import MANY_INCOMPLETE_EVENTS, THIN_SEASON
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.generators.daily.fitting import SeasonSample
from hyeto.hydrology.generators.daily.parameters import ClusterSeason
from hyeto.hydrology.generators.storm_counts import MIN_STORMS
from hyeto.hydrology.seasons import season_name

_TAIL_RANKS = (1000, 300, 100, 30, 10, 3)
"""The tail is checked at the depths that about this many days of the record exceed."""
_TAIL_SIGNIFICANCE = 0.01
_MAX_INCOMPLETE_SHARE = 0.1
_DOMINANT_DAY_RATIO = 2


class DailySeasonDiagnostics(Value):
    """The rain clusters that one season of the daily model was fitted to."""

    months: list[int]
    """The months of the season, where 1 is January."""
    clusters_per_year: float
    """The mean number of clusters in the season."""
    source_months: list[int]
    """The clusters of these months were fitted. They are the season's months, with neighbouring
    months added until there are thirty complete clusters.
    """
    fitted_clusters: int
    """The number of clusters to which the season was fitted."""


class DailyTailCount(Value):
    """The observed and expected numbers of days, in complete clusters, that exceed a depth."""

    depth_mm: float
    """The depth of a day."""
    observed_count: int
    """The number of days in the record that exceed it."""
    fitted_count: float
    """The number that the model expects."""


class DailyDiagnostics(Value):
    """What the daily model was fitted to, and how well it reproduces the wettest days."""

    clusters: int
    """The number of rain clusters in the record."""
    incomplete_clusters: int
    """This many clusters touch a missing day, so their lengths and depths were not fitted."""
    wet_days_per_year: float
    """The mean number of wet days in a year of the record."""
    seasons: list[DailySeasonDiagnostics]
    """The clusters of each season."""
    tail: list[DailyTailCount]
    """The observed and expected numbers of days above several large depths."""
    wettest_days_mm: list[float]
    """These are the depths of the five wettest days in complete clusters, largest first."""


def diagnose(
    clusters: Events, samples: list[SeasonSample], seasons: list[ClusterSeason]
) -> DailyDiagnostics:
    """Return the counts of clusters, and the observed and expected numbers of very wet days."""
    ranked = np.sort(clusters.complete.rain_mm)
    levels = np.unique([ranked[-rank - 1] for rank in _TAIL_RANKS if rank < ranked.size / 2])
    fitted = np.zeros(levels.size)
    for sample, season in zip(samples, seasons, strict=True):
        for days, distribution in sample.mixture(season.day_laws):
            fitted += days * distribution.survival(levels)
    return DailyDiagnostics(
        clusters=len(clusters),
        incomplete_clusters=clusters.touches_missing.sum(),
        wet_days_per_year=clusters.steps.sum() / clusters.series.observed_years,
        seasons=[
            DailySeasonDiagnostics(
                months=sample.months,
                clusters_per_year=sample.clusters_per_year,
                source_months=sample.source_months,
                fitted_clusters=np.count_nonzero(sample.wet_days.position == 0),
            )
            for sample in samples
        ],
        tail=[
            DailyTailCount(
                depth_mm=level, observed_count=(ranked > level).sum(), fitted_count=count
            )
            for level, count in zip(levels, fitted, strict=True)
        ],
        wettest_days_mm=ranked[:-6:-1].tolist(),
    )


def fit_warnings(diagnostics: DailyDiagnostics) -> list[ResultWarning]:
    """Return the warnings that the diagnostics call for.

    The tail is too thin if, at one of the three largest checked depths, a Poisson count with the
    model's mean has less than a 1 % chance of reaching the observed count.
    """
    warnings = []
    widened = [s for s in diagnostics.seasons if len(s.source_months) > len(s.months)]
    if months := [month for season in widened for month in season.months]:
        source = f"the months around it too, so that it has {MIN_STORMS} complete rain clusters"
        warnings.append(THIN_SEASON(season=f"Each season in {season_name(months)}", source=source))
    incomplete, count = diagnostics.incomplete_clusters, diagnostics.clusters
    if incomplete > _MAX_INCOMPLETE_SHARE * count:
        warnings.append(
            MANY_INCOMPLETE_EVENTS(incomplete=incomplete, count=count, subject="the record")
        )
    wettest, second = diagnostics.wettest_days_mm[:2]
    if wettest > _DOMINANT_DAY_RATIO * second:
        warnings.append(DOMINANT_DAY(depth_mm=wettest))
    for row in diagnostics.tail[-3:]:
        observed, expected = row.observed_count, row.fitted_count
        if observed and pdtrc(observed - 1, expected) < _TAIL_SIGNIFICANCE:
            warnings.append(THIN_TAIL(observed=observed, expected=expected, depth_mm=row.depth_mm))
            break
    return warnings
