"""Choosing a record's most severe storms, and fitting a law to their severity."""

from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.values import DurationMinutes, Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.separation import Events, separate
from hyeto.hydrology.generators.resampled.parameters import (
    LONGEST_STORM_MINUTES,
    ResampledSeason,
    Storm,
)
from hyeto.hydrology.generators.season_search import find_seasons
from hyeto.hydrology.generators.storm_counts import (
    count_dispersion,
    incomplete_storms,
    require_storms,
    storms_per_year,
)
from hyeto.hydrology.seasons import Seasons, season_name, season_of
from hyeto.hydrology.series import Series
from hyeto.hydrology.statistics import TestResult, l_moments
from hyeto.hydrology.windows import window_maxima

_PRIOR_SHAPE = 0.08
_PRIOR_STORMS = 400
_REFERENCE_STORMS_PER_YEAR = 2
_MIN_IN_SEASON = 10


class ResampledOptions(Value):
    dry_gap_minutes: DurationMinutes = 720
    storms_per_year: Annotated[float, Field(ge=1, le=50)] = 12
    """How many of the most severe storms are kept; at most half of all."""
    seasons: Seasons | None = None
    """By default they are found with two-sample K-S tests."""
    rank_window: Annotated[int, Field(ge=0, le=1000)] = 20


class ResampledDiagnostics(Value):
    durations_minutes: list[int]
    reference_depths_mm: list[float]
    """The mean of the largest two storms a year, at each duration."""
    storms: int
    incomplete_storms: int
    observed_shape: float
    """Before it is drawn towards 0.08 with the weight of 400 storms."""
    dispersion: list[TestResult | None]
    """Of each season's yearly counts."""


def fit_seasons(
    series: Series, options: ResampledOptions
) -> tuple[list[ResampledSeason], ResampledDiagnostics, list[ResultWarning]]:
    every = separate(series, options.dry_gap_minutes)
    require_storms(series, len(every.complete) // 2)
    widths = _severity_widths(series.step_minutes)
    maxima = every.maxima(widths)
    ranked = np.sort(maxima[~every.touches_missing], axis=0)
    reference = ranked[-round(_REFERENCE_STORMS_PER_YEAR * series.observed_years) :].mean(axis=0)
    severities = (maxima / reference).max(axis=1)
    count = int(min(options.storms_per_year * series.observed_years, len(every) / 2))
    threshold = _threshold(severities, count)
    events, severity = every[severities > threshold], severities[severities > threshold]
    complete, severity = events.complete, severity[~events.touches_missing]
    require_storms(series, len(complete))

    burst = complete.maxima(widths[:1])[:, 0] / complete.depth_mm
    traits = np.array([complete.duration_minutes, severity, burst])
    seasons = options.seasons or find_seasons(complete.month % 12 + 1, traits)
    season = season_of(complete.month, seasons)
    thin = np.bincount(season, minlength=len(seasons)) < _MIN_IN_SEASON
    members = [(season == number) | thin[number] for number in range(len(seasons))]
    excess = severity - threshold
    mean_excess = np.array([excess[each].mean() for each in members])
    mean, l_scale, _, _ = l_moments(excess / mean_excess[season])
    observed_shape = max(2 - mean / max(l_scale, 1e-9), -1)
    weight = excess.size / (excess.size + _PRIOR_STORMS)
    shape = min(_PRIOR_SHAPE + weight * (observed_shape - _PRIOR_SHAPE), 0.5)

    library = _library(complete, severity)
    fitted = [
        ResampledSeason(
            months=months,
            storms_per_year=storms_per_year(events, months),
            severity_threshold=threshold,
            severity_scale=season_mean * (1 - shape),
            severity_shape=shape,
            storms=[library[each] for each in np.flatnonzero(inside)],
        )
        for months, inside, season_mean in zip(seasons, members, mean_excess, strict=True)
    ]
    diagnostics = ResampledDiagnostics(
        durations_minutes=(widths * series.step_minutes).tolist(),
        reference_depths_mm=reference.tolist(),
        storms=len(events),
        incomplete_storms=len(events) - len(complete),
        observed_shape=observed_shape,
        dispersion=[count_dispersion(events, months) for months in seasons],
    )
    warnings = [
        ResultWarning(
            code="thin_season",
            message=f"{season_name(months)} has few storms, so it takes the whole year's.",
        )
        for months, few in zip(seasons, thin, strict=True)
        if few
    ]
    return fitted, diagnostics, warnings + incomplete_storms(events)


def _severity_widths(step_minutes: int) -> IntArray:
    """From one step to a day, or to three days at a daily gauge."""
    minutes = np.array([step_minutes, 15, 60, 120, 360, 720, 1440, min(3 * step_minutes, 4320)])
    return np.unique(-(-minutes // step_minutes))


def _threshold(severities: FloatArray, count: int) -> float:
    """Midway to the next lower severity, so that storms that tie are all kept."""
    least = np.sort(severities)[-count]
    below = severities[severities < least - 1e-9]
    return float((least + (below.max() if below.size else 0.9 * least)) / 2)


def _library(events: Events, severity: FloatArray) -> list[Storm]:
    """A wet spell of over a week is cut to its wettest week."""
    longest = LONGEST_STORM_MINUTES // events.series.step_minutes
    _, starts = window_maxima(events.series.wet, events.first, events.stop, np.array([longest]))
    return [
        Storm(
            severity=value,
            depth_mm=np.trim_zeros(events.series.depth_mm[a : min(a + longest, b)]).tolist(),
        )
        for value, a, b in zip(severity, starts[:, 0], events.stop, strict=True)
    ]
