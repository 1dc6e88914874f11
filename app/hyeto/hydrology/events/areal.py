"""The rain clusters of a whole basin, from the daily records of several gauges.

Takashima's first supplemental comment suggests the idea. The rules are this project's own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.events import FEW_GAUGES, PARTIAL_AREAL_MEANS
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.events.clusters import split_runs, trough_cuts
from hyeto.hydrology.events.daily_statistics import DailyStatistics, daily_statistics, fit_warnings
from hyeto.hydrology.events.days import clock_time, without_drizzle
from hyeto.hydrology.events.event_set import EventCounts
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.statistics import NO_SPREAD
from hyeto.hydrology.windows import steps_of

MIN_GAUGES = 3
"""Across two gauges, every correlation is 1 or -1."""

_RELIABLE_GAUGES = 5
_ROUNDING = 1e-9


class ArealRule(Value):
    """Two wet days in a row share a cluster if their rain is spread alike over the gauges."""

    min_correlation: Annotated[float, Field(ge=-1, le=1)] = 0.5
    """A cluster ends where the correlation of two days across the gauges is lower than this."""
    weights: (
        Annotated[list[Annotated[float, Field(gt=0, le=1e12)]], Field(max_length=200)] | None
    ) = None
    """One weight for each gauge, in any unit, such as the area of its Thiessen polygon. By
    default the weights are equal."""
    min_observed_share: Annotated[float, Field(gt=0, le=1)] = 0.8
    """A day is missing unless the gauges that observed it hold this share of the weight."""


class ArealEvents(EventCounts):
    """The statistics of the rain clusters of a basin."""

    median_correlation: float | None
    """The median correlation across the gauges between two wet days in a row."""
    undefined_correlations: int
    """The number of pairs of wet days that have no correlation. The trough rule cuts those."""
    daily: DailyStatistics
    """The tables and fitted distributions of the clusters of the areal mean."""


@dataclass(frozen=True)
class ArealClusters:
    """The rain clusters of a basin, with their description and the warnings about them."""

    events: Events
    """The clusters, on the series of the areal mean."""
    gauge_depths_mm: FloatArray
    """The depth at each gauge, as [cluster][gauge]. It is NaN where a gauge missed a day."""
    description: ArealEvents
    warnings: list[ResultWarning]


def areal_clusters(
    gauges: Sequence[Series], rule: ArealRule, wet_threshold_mm: float
) -> ArealClusters:
    """Cut the areal mean of several daily series into rain clusters, and describe them.

    A cluster ends where the spatial correlation of one wet day with the next is too low. Where
    the correlation is undefined, the areal mean is cut at its troughs, as one gauge would be.
    """
    start_minute, rain_mm = _align_days(gauges)
    mean_mm = _areal_mean(rain_mm, rule)
    days = without_drizzle(Series(start_minute, MINUTES_PER_DAY, mean_mm), wet_threshold_mm)
    pairs = days.wet.index[:-1][np.diff(days.wet.index) == 1]
    correlations = spatial_correlations(rain_mm[pairs], rain_mm[pairs + 1])
    known = ~np.isnan(correlations)
    cut_after = trough_cuts(days.depth_mm)
    cut_after[pairs[known]] = correlations[known] < rule.min_correlation - _ROUNDING
    events = split_runs(days, cut_after)
    depths_mm = np.add.reduceat(
        rain_mm[steps_of(events.first, events.steps)], np.cumsum(events.steps) - events.steps
    )
    description = ArealEvents.of(
        events,
        median_correlation=np.median(correlations[known]) if known.any() else None,
        undefined_correlations=np.count_nonzero(~known),
        daily=daily_statistics(events, wet_threshold_mm),
    )
    warnings = []
    if len(gauges) < _RELIABLE_GAUGES:
        warnings.append(FEW_GAUGES(count=len(gauges), needed=_RELIABLE_GAUGES))
    if partial := int(np.isnan(rain_mm[days.wet.index]).any(axis=1).sum()):
        warnings.append(PARTIAL_AREAL_MEANS(partial=partial, wet_days=days.wet.index.size))
    warnings += fit_warnings(description.daily, "the basin")
    return ArealClusters(events, depths_mm.round(8), description, warnings)


def spatial_correlations(today: FloatArray, tomorrow: FloatArray) -> FloatArray:
    """Return Pearson's correlation between each pair of rows of two [day][gauge] arrays.

    Only the gauges that observed both days count. The result is NaN if there are too few of
    them, or if one of the days has the same depth at all of them.
    """
    both = ~np.isnan(today + tomorrow)
    count = both.sum(axis=1)
    rain_mm = np.where(both, [today, tomorrow], 0)
    anomaly = (rain_mm - (rain_mm.sum(axis=2) / np.maximum(count, 1))[..., None]) * both
    norms = np.linalg.norm(anomaly, axis=2)
    defined = (count >= MIN_GAUGES) & (norms.min(axis=0) > NO_SPREAD)
    return np.asarray(anomaly.prod(axis=0).sum(axis=1) / np.where(defined, norms.prod(0), np.nan))


def _areal_mean(rain_mm: FloatArray, rule: ArealRule) -> FloatArray:
    """Return each day's weighted mean over the gauges that observed it, or NaN if too few did."""
    weights = np.array(rule.weights or [1.0] * rain_mm.shape[1])
    share = weights / weights.sum()
    observed = ~np.isnan(rain_mm) @ share
    enough = (observed > 0) & (observed >= rule.min_observed_share - _ROUNDING)
    if not enough.any():
        raise Refusal(
            f"On no day do the observing gauges hold {rule.min_observed_share:.0%} of the weight.",
            "Use gauges whose records overlap, or lower min_observed_share.",
            field="gauge_ids",
        )
    return np.asarray(np.nan_to_num(rain_mm) @ share / np.where(enough, observed, np.nan))


def _align_days(gauges: Sequence[Series]) -> tuple[int, FloatArray]:
    """Return the first minute, and the rain as [day][gauge] over the span of all the gauges."""
    clocks = sorted({clock_time(gauge.start_minute) for gauge in gauges})
    if len(clocks) > 1:
        raise Refusal(
            f"Some gauges' days begin at {clocks[0]:%H:%M} and others at {clocks[1]:%H:%M}.",
            "Use gauges that are read at one time; day_start_hour moves the days of finer ones.",
            field="gauge_ids",
        )
    start, end = min(g.start_minute for g in gauges), max(g.end_minute for g in gauges)
    rain_mm = np.full(((end - start) // MINUTES_PER_DAY, len(gauges)), np.nan)
    for column, gauge in zip(rain_mm.T, gauges, strict=True):
        first = (gauge.start_minute - start) // MINUTES_PER_DAY
        column[first : first + gauge.depth_mm.size] = gauge.depth_mm
    return start, rain_mm
