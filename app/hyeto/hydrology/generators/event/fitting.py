"""Fit one season of the storm-event model to a record's events."""

import numpy as np

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.models import OVERDISPERSED_COUNTS
from hyeto.core.warnings.shared import THIN_SEASON
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.distributions.marginals import Candidate, Family, Marginal, rank_marginals
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import EventCriteria, Events
from hyeto.hydrology.generators.event.parameters import EventSeason, StormCorrelations
from hyeto.hydrology.generators.placement import season_minutes
from hyeto.hydrology.generators.season_search import SeasonDifference
from hyeto.hydrology.generators.storm_counts import count_dispersion, in_season, storms_per_year
from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.hydrology.seasons import Seasons, season_name
from hyeto.hydrology.statistics import Summary, TestResult, correlation_matrix, summary

_MIN_VALUES = 10
_DISPERSION_SIGNIFICANCE = 0.01


class EventOptions(Value):
    """The options for fitting the storm-event model."""

    events: EventRule = EventRule()
    """What separates storms, and which of them count as events."""
    patterns: PatternOptions = PatternOptions()
    """If its `seasons` are the default quarters, the patterns' odds follow the model's seasons."""
    seasons: Seasons | None = None
    """Each season is a list of months. By default, Kolmogorov-Smirnov tests find them."""
    duration_family: Family | None = None
    """By default, each family is the one with the smallest Kolmogorov-Smirnov statistic."""
    depth_family: Family | None = None
    """The family of the distribution of depths. The default is as for durations."""
    inter_event_family: Family | None = None
    """The family of the distribution of inter-event times. The default is as for durations."""
    shift_depth: bool = True
    """If true, distributions of depth that begin at the smallest event are also tried. Those of
    Wu, Tung and Yang (2006) all begin at zero."""


class QuantityFit(Value):
    """The observed statistics of one quantity, and the distributions that were tried for it."""

    observed: Summary | None
    """The statistics of the observed values."""
    candidates: list[Candidate]
    """The best fit comes first, and is the one that the model uses."""


class SeasonFit(Value):
    """How well the storm-event model fits one season."""

    months: list[int]
    """The months of the season, where 1 is January."""
    storms: int
    """This counts only the storms that touch no missing data."""
    dispersion: TestResult | None
    """A small p-value means that yearly counts vary more than a Poisson distribution allows."""
    duration_minutes: QuantityFit
    """The fit of the storms' durations."""
    depth_mm: QuantityFit
    """The fit of the storms' depths."""
    inter_event_minutes: QuantityFit
    """The fit of the times between storms."""
    normal_correlations: list[list[float]]
    """These correlate the normal scores of duration, depth and inter-event time, in that order."""


class EventDiagnostics(Value):
    """The events to which the storm-event model was fitted, and how well it fits them."""

    criteria: EventCriteria
    """The criteria by which the events were cut."""
    events: int
    """The number of events."""
    incomplete_events: int
    """The number of events that touch missing data."""
    seasons: list[SeasonFit]
    """The fit of each season."""
    season_differences: list[SeasonDifference]
    """Tests of whether the seasons differ."""


def storm_characteristics(events: Events) -> FloatArray:
    """Return three rows: the events' durations (minutes), depths (mm) and inter-event minutes.

    A value is NaN if missing data makes it unknown.
    """
    rows = np.array([events.duration_minutes, events.depth_mm, events.inter_event_minutes])
    rows[:, events.touches_missing] = np.nan
    return rows


def fit_season(
    events: Events, months: list[int], options: EventOptions
) -> tuple[EventSeason, SeasonFit, list[ResultWarning]]:
    """Return the season's parameters, a report on their fit, and warnings.

    The distributions are fitted by moments, as in Wu, Tung and Yang (2006). A season with fewer
    than ten complete storms takes its distributions from the storms of the whole year.
    """
    name, step = season_name(months), events.series.step_minutes
    rate = storms_per_year(events, months)
    warnings = []
    used = in_season(events.month, months) & ~events.touches_missing
    count = int(used.sum())
    if count < _MIN_VALUES:
        used = ~events.touches_missing
        warnings.append(THIN_SEASON(season=f"{name} ({count} storms)", source="the whole year"))
    storms = storm_characteristics(events)
    storms[2, _followed_by_another_season(events, months)] = np.nan
    durations, depths, waits = storms = storms[:, used]
    has_wait = ~np.isnan(waits)

    duration = _fit_quantity(durations, [0], step, options.duration_family)
    minima = [0.0, float(np.nanmin(events.complete.depth_mm))] if options.shift_depth else [0.0]
    depth = _fit_quantity(depths, minima, 0, options.depth_family)
    if has_wait.sum() >= _MIN_VALUES:
        wait = _fit_quantity(waits[has_wait], [0], step, options.inter_event_family)
        wait_distribution = wait.candidates[0].marginal
        wait_correlations = correlation_matrix(storms[:, has_wait].T)[2]
    else:
        # There are too few inter-event times to fit, so use those of a Poisson process.
        mean = season_minutes(months) / max(rate, 1)
        wait, wait_correlations = QuantityFit(observed=None, candidates=[]), np.zeros(3)
        wait_distribution = Marginal(family="exponential", mean=mean, standard_deviation=mean)
    season = EventSeason(
        months=months,
        storms_per_year=rate,
        duration_minutes=duration.candidates[0].marginal,
        depth_mm=depth.candidates[0].marginal,
        inter_event_minutes=wait_distribution,
        correlations=StormCorrelations(
            duration_depth=correlation_matrix(storms[:2].T)[0, 1],
            duration_inter_event=wait_correlations[0],
            depth_inter_event=wait_correlations[1],
        ),
    )
    dispersion = count_dispersion(events, months)
    if dispersion and dispersion.p_value < _DISPERSION_SIGNIFICANCE:
        warnings.append(OVERDISPERSED_COUNTS(season=name, p_value=dispersion.p_value))
    report = SeasonFit(
        months=months,
        storms=count,
        dispersion=dispersion,
        duration_minutes=duration,
        depth_mm=depth,
        inter_event_minutes=wait,
        normal_correlations=season.normal_space[0].tolist(),
    )
    return season, report, warnings


def _followed_by_another_season(events: Events, months: list[int]) -> list[int]:
    """Return the positions of the storms whose inter-event time runs into another season."""
    month = events.month
    outside = np.cumsum(~in_season(np.arange(month[0], month[-1] + 1), months))
    return list(np.flatnonzero(np.diff(outside[month - month[0]])))


def _fit_quantity(
    sample: FloatArray, minima: list[float], resolution: float, family: Family | None
) -> QuantityFit:
    candidates = rank_marginals(sample, minima=minima, resolution=resolution, family=family)
    return QuantityFit(observed=summary(sample), candidates=candidates)
