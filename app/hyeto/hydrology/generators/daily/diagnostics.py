"""What the daily model was fitted to, and how well its laws hold the record's wettest days."""

import numpy as np
from scipy.stats import poisson

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.generators.daily.fitting import SeasonSample
from hyeto.hydrology.generators.daily.parameters import ClusterSeason
from hyeto.hydrology.generators.storm_counts import MIN_STORMS
from hyeto.hydrology.seasons import season_name

_TAIL_RANKS = (1000, 300, 100, 30, 10, 3)
_TAIL_LEVEL = 0.01
_MANY_INCOMPLETE = 0.1
_DOMINANT = 2


class SeasonReport(Value):
    months: list[int]
    clusters_per_year: float
    source_months: list[int]
    """The months whose clusters were fitted: the season's, widened until they hold thirty."""
    fitted_clusters: int


class TailCount(Value):
    """The days of complete clusters that are wetter than a depth."""

    depth_mm: float
    observed_count: int
    fitted_count: float


class DailyDiagnostics(Value):
    clusters: int
    incomplete_clusters: int
    wet_days_per_year: float
    seasons: list[SeasonReport]
    tail: list[TailCount]
    wettest_days_mm: list[float]
    """The first five, of complete clusters."""


def diagnose(
    clusters: Events, samples: list[SeasonSample], seasons: list[ClusterSeason]
) -> DailyDiagnostics:
    ranked = np.sort(clusters.complete.rain_mm)
    levels = np.unique([ranked[-rank - 1] for rank in _TAIL_RANKS if rank < ranked.size / 2])
    fitted = np.zeros(levels.size)
    for sample, season in zip(samples, seasons, strict=True):
        for days, law in sample.mixture(season.day_laws):
            fitted += days * law.survival(levels)
    return DailyDiagnostics(
        clusters=len(clusters),
        incomplete_clusters=clusters.touches_missing.sum(),
        wet_days_per_year=clusters.steps.sum() / clusters.series.observed_years,
        seasons=[
            SeasonReport(
                months=sample.months,
                clusters_per_year=sample.clusters_per_year,
                source_months=sample.source_months,
                fitted_clusters=np.count_nonzero(sample.wet_days.place == 0),
            )
            for sample in samples
        ],
        tail=[
            TailCount(depth_mm=level, observed_count=(ranked > level).sum(), fitted_count=count)
            for level, count in zip(levels, fitted, strict=True)
        ],
        wettest_days_mm=ranked[:-6:-1].tolist(),
    )


def fit_warnings(report: DailyDiagnostics) -> list[ResultWarning]:
    warnings = []
    if thin := [
        m for s in report.seasons if len(s.source_months) > len(s.months) for m in s.months
    ]:
        message = (
            f"The seasons in {season_name(thin)} have under {MIN_STORMS} complete clusters "
            "each, so they share the lengths and depths of the months around them."
        )
        warnings.append(ResultWarning(code="thin_season", message=message))
    if report.incomplete_clusters > _MANY_INCOMPLETE * report.clusters:
        message = (
            f"{report.incomplete_clusters} of the {report.clusters} clusters touch missing days "
            "and are left out, which favours short clusters."
        )
        warnings.append(ResultWarning(code="many_incomplete_events", message=message))
    wettest, second = report.wettest_days_mm[:2]
    if wettest > _DOMINANT * second:
        message = (
            f"The wettest day, of {wettest:g} mm, has over twice the rain of any other and weighs "
            "heavily on the model's extremes. Check that it is real, and not several days' rain."
        )
        warnings.append(ResultWarning(code="dominant_day", message=message))
    for row in report.tail[-3:]:
        if poisson.sf(row.observed_count - 1, row.fitted_count) < _TAIL_LEVEL:
            message = (
                f"The record has {row.observed_count} days over {row.depth_mm:g} mm where the "
                f"model expects {row.fitted_count:.1f}, so its extremes are too low."
            )
            return [*warnings, ResultWarning(code="thin_tail", message=message)]
    return warnings
