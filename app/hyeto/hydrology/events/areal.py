"""Clusters of a whole basin, from several gauges (Takashima's first supplemental comment)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.events.clusters import trough_cuts
from hyeto.hydrology.events.days import clock_time, without_drizzle
from hyeto.hydrology.events.runs import split_runs
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.statistics import NO_SPREAD
from hyeto.hydrology.windows import steps_of

MIN_GAUGES = 3
"""Across two gauges, every correlation is 1 or -1."""

_FEW_GAUGES = 5
_ROUNDING = 1e-9


class ArealRule(Value):
    """A wet day stays in the cluster of the day before while their rain lies alike."""

    min_correlation: Annotated[float, Field(ge=-1, le=1)] = 0.5
    """A cluster ends where the two days' correlation across the gauges is lower."""
    weights: list[Annotated[float, Field(gt=0, le=1e12)]] | None = None
    """One for each gauge, in any unit, such as the area of its Thiessen polygon. By default,
    equal."""
    min_observed_share: Annotated[float, Field(gt=0, le=1)] = 0.8
    """A day is missing unless the gauges that observed it hold this share of the weight."""


@dataclass(frozen=True)
class ArealClusters:
    events: Events
    """Of the areal mean."""
    gauge_depths_mm: FloatArray
    """As [cluster][gauge]; NaN where a gauge missed a day."""
    correlations: FloatArray
    """Of each wet day with the wet day after it; NaN where it is undefined."""
    warnings: list[ResultWarning]


def areal_clusters(
    gauges: Sequence[Series], rule: ArealRule, wet_threshold_mm: float
) -> ArealClusters:
    """Where a correlation is undefined, the mean is cut at its troughs as one gauge would be."""
    start_minute, rain_mm = _side_by_side(gauges)
    mean_mm = areal_mean(rain_mm, np.array(rule.weights or [1.0] * len(gauges)), rule)
    if np.isnan(mean_mm).all():
        raise Refusal(
            f"On no day do the observing gauges hold {rule.min_observed_share:.0%} of the weight.",
            "Use gauges whose records overlap, or lower min_observed_share.",
            field="gauge_ids",
        )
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
    return ArealClusters(events, depths_mm.round(8), correlations, _warnings(rain_mm, days))


def areal_mean(rain_mm: FloatArray, weights: FloatArray, rule: ArealRule) -> FloatArray:
    """Of [day][gauge]. A gauge that missed a day leaves its weight to the others."""
    share = weights / weights.sum()
    observed = ~np.isnan(rain_mm) @ share
    enough = (observed > 0) & (observed >= rule.min_observed_share - _ROUNDING)
    return np.asarray(np.nan_to_num(rain_mm) @ share / np.where(enough, observed, np.nan))


def spatial_correlations(today: FloatArray, tomorrow: FloatArray) -> FloatArray:
    """Pearson's, row by row, over the gauges that observed both days."""
    both = ~np.isnan(today + tomorrow)
    count = both.sum(axis=1)
    rain_mm = np.where(both, [today, tomorrow], 0)
    anomaly = (rain_mm - (rain_mm.sum(axis=2) / np.maximum(count, 1))[..., None]) * both
    size = np.linalg.norm(anomaly, axis=2)
    defined = (count >= MIN_GAUGES) & (size.min(axis=0) > NO_SPREAD)
    return np.asarray(anomaly.prod(axis=0).sum(axis=1) / np.where(defined, size.prod(0), np.nan))


def _side_by_side(gauges: Sequence[Series]) -> tuple[int, FloatArray]:
    """The first minute, and the rain as [day][gauge] over every day that any gauge spans."""
    clocks = sorted({clock_time(each.start_minute) for each in gauges})
    if len(clocks) > 1:
        raise Refusal(
            f"Some gauges' days begin at {clocks[0]:%H:%M} and others at {clocks[1]:%H:%M}.",
            "Use gauges that are read at one time; day_start_hour moves the days of finer ones.",
            field="gauge_ids",
        )
    start, end = min(each.start_minute for each in gauges), max(each.end_minute for each in gauges)
    rain_mm = np.full(((end - start) // MINUTES_PER_DAY, len(gauges)), np.nan)
    for column, each in zip(rain_mm.T, gauges, strict=True):
        first = (each.start_minute - start) // MINUTES_PER_DAY
        column[first : first + each.depth_mm.size] = each.depth_mm
    return start, rain_mm


def _warnings(rain_mm: FloatArray, days: Series) -> list[ResultWarning]:
    warnings = []
    if (gauges := rain_mm.shape[1]) < _FEW_GAUGES:
        message = f"A correlation across {gauges} gauges is mostly chance, and so are the cuts."
        warnings.append(ResultWarning(code="few_gauges", message=message))
    if partial := int(np.isnan(rain_mm[days.wet.index]).any(axis=1).sum()):
        message = (
            f"On {partial:,} of {days.wet.index.size:,} wet days some gauge is missing, and the "
            "areal mean is that of the others."
        )
        warnings.append(ResultWarning(code="partial_areal_means", message=message))
    return warnings
