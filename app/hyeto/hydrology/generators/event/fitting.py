"""Fitting the seasons of the storm-event model to a record's events."""

import numpy as np

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.distributions.marginals import Candidate, Family, Marginal, rank_marginals
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import Criteria, Events
from hyeto.hydrology.generators.event.parameters import EventSeason, StormCorrelations
from hyeto.hydrology.generators.placement import season_minutes
from hyeto.hydrology.generators.season_search import SeasonDifference
from hyeto.hydrology.generators.storm_counts import count_dispersion, storms_per_year
from hyeto.hydrology.patterns.classification import PatternOptions
from hyeto.hydrology.seasons import Seasons, season_name
from hyeto.hydrology.statistics import Summary, TestResult, correlation_matrix, summary

_MIN_VALUES = 10
_OVERDISPERSED = 0.01


class EventOptions(Value):
    events: EventRule = EventRule()
    patterns: PatternOptions = PatternOptions()
    seasons: Seasons | None = None
    """Groups of months. By default they are found with two-sample K-S tests."""
    duration_family: Family | None = None
    """By default each family is the one nearest to the storms by the K-S statistic."""
    depth_family: Family | None = None
    inter_event_family: Family | None = None
    shift_depth: bool = True
    """Also try depth laws that begin at the smallest event. The paper's all begin at zero."""


class QuantityFit(Value):
    observed: Summary | None
    candidates: list[Candidate]
    """Nearest first; the model has the first."""


class SeasonFit(Value):
    months: list[int]
    storms: int
    """Those that touch no missing data."""
    dispersion: TestResult | None
    """A small p-value means that yearly counts vary more than a Poisson law allows."""
    duration_minutes: QuantityFit
    depth_mm: QuantityFit
    inter_event_minutes: QuantityFit
    normal_correlations: list[list[float]]
    """Between duration, depth and inter-event time."""


class EventDiagnostics(Value):
    criteria: Criteria
    events: int
    incomplete_events: int
    seasons: list[SeasonFit]
    season_differences: list[SeasonDifference]


def characteristics(events: Events) -> FloatArray:
    """Rows of durations, depths and inter-event times; NaN for what missing data touches."""
    rows = np.array([events.duration_minutes, events.depth_mm, events.inter_event_minutes])
    rows[:, events.touches_missing] = np.nan
    return rows


def fit_season(
    events: Events, months: list[int], options: EventOptions
) -> tuple[EventSeason, SeasonFit, list[ResultWarning]]:
    name, step = season_name(months), events.series.step_minutes
    rate = storms_per_year(events, months)
    warnings = []
    inside = np.isin(events.month % 12 + 1, months) & ~events.touches_missing
    borrowed = inside.sum() < _MIN_VALUES
    if borrowed:
        message = f"{name} has {inside.sum()} storms, so it takes their sizes from the whole year."
        warnings.append(ResultWarning(code="thin_season", message=message))
    storms = characteristics(events)
    storms[2, _waits_leaving(events, months)] = np.nan
    durations, depths, waits = storms = storms[:, ~events.touches_missing if borrowed else inside]
    timed = ~np.isnan(waits)

    least_depth = float(np.nanmin(events.complete.depth_mm))
    duration = _fit_quantity(durations, [0], step, options.duration_family)
    minima = [0.0, least_depth] if options.shift_depth else [0.0]
    depth = _fit_quantity(depths, minima, 0, options.depth_family)
    if timed.sum() >= _MIN_VALUES:
        wait = _fit_quantity(waits[timed], [0], step, options.inter_event_family)
        wait_law = wait.candidates[0].marginal
        with_wait = correlation_matrix(storms[:, timed].T)[2]
    else:
        # Too few to fit: the waits of a Poisson process.
        mean = season_minutes(months) / max(rate, 1)
        wait, with_wait = QuantityFit(observed=None, candidates=[]), np.zeros(3)
        wait_law = Marginal(family="exponential", mean=mean, standard_deviation=mean)
    season = EventSeason(
        months=months,
        storms_per_year=rate,
        duration_minutes=duration.candidates[0].marginal,
        depth_mm=depth.candidates[0].marginal,
        inter_event_minutes=wait_law,
        correlations=StormCorrelations(
            duration_depth=correlation_matrix(storms[:2].T)[0, 1],
            duration_inter_event=with_wait[0],
            depth_inter_event=with_wait[1],
        ),
    )
    dispersion = count_dispersion(events, months)
    if dispersion and dispersion.p_value < _OVERDISPERSED:
        message = (
            f"Yearly storm counts in {name} vary more than the model's Poisson law allows "
            f"(p = {dispersion.p_value:.2g}), so simulated years are too alike."
        )
        warnings.append(ResultWarning(code="overdispersed_counts", message=message))
    report = SeasonFit(
        months=months,
        storms=int(inside.sum()),
        dispersion=dispersion,
        duration_minutes=duration,
        depth_mm=depth,
        inter_event_minutes=wait,
        normal_correlations=season.normal_space[0].tolist(),
    )
    return season, report, warnings


def _waits_leaving(events: Events, months: list[int]) -> list[int]:
    """The storms whose wait for the next one runs through another season."""
    month = events.month
    outside = np.cumsum(~np.isin(np.arange(month[0], month[-1] + 1) % 12 + 1, months))
    return list(np.flatnonzero(np.diff(outside[month - month[0]])))


def _fit_quantity(
    sample: FloatArray, minima: list[float], resolution: float, family: Family | None
) -> QuantityFit:
    candidates = rank_marginals(sample, minima=minima, resolution=resolution, family=family)
    return QuantityFit(observed=summary(sample), candidates=candidates)
