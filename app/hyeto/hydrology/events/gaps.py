"""Estimates of the shortest dry gap that makes the storms on either side of it independent."""

from typing import Literal

import numpy as np
from scipy.special import ndtri

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.series import MINUTES_PER_DAY, MINUTES_PER_YEAR, Series
from hyeto.hydrology.statistics import SIGNIFICANCE, ranks
from hyeto.hydrology.windows import coarsen

GapMethod = Literal["autocorrelation", "rank_correlation", "exponential"]

MAX_GAP_MINUTES = 10 * MINUTES_PER_DAY
_MIN_SPELLS = 20


class GapEstimates(Value):
    """The dry gap by each method. It is null if the method finds no gap of ten days or less."""

    autocorrelation_minutes: int | None
    """The lag at which depths are no longer correlated."""
    rank_correlation_minutes: int | None
    """The lag at which the ranks of the depths are no longer correlated."""
    exponential_minutes: int | None
    """The gap above which dry spells are distributed exponentially."""


def estimate_gaps(series: Series) -> GapEstimates:
    """Return the dry gap of a record by each of the three methods."""
    return GapEstimates(
        autocorrelation_minutes=estimate_gap(series, "autocorrelation"),
        rank_correlation_minutes=estimate_gap(series, "rank_correlation"),
        exponential_minutes=estimate_gap(series, "exponential"),
    )


def estimate_gap(series: Series, method: GapMethod) -> int | None:
    """Return the dry gap in minutes, or None if the method finds none of ten days or less.

    A finer record is first summed to about an hour, so that its step does not set the answer.
    """
    if series.step_minutes <= 30:
        series = coarsen(series, 60 // series.step_minutes)
    if series.wet.index.size < _MIN_SPELLS:
        return None
    if method == "exponential":
        return _exponential_gap(series)
    values = series.depth_mm.copy()
    if method == "rank_correlation":
        dry_steps = values.size - series.wet.index.size - series.missing.size
        values[series.wet.index] = ranks(series.wet.depth_mm) + (dry_steps - 1) / 2
    return _uncorrelated_lag(series, values)


def _uncorrelated_lag(series: Series, values: FloatArray) -> int | None:
    """Return the first lag with no significant correlation (Morris 1978; Bonta and Rao 1988).

    Each calendar month's mean is subtracted, so that the seasons do not correlate every lag. A
    correlation is significant above 1.96 / sqrt(n), where n is the number of steps in one year.
    With the steps of the whole record as n, the gap would grow with the record's length.
    """
    observed = ~np.isnan(values)
    values = np.nan_to_num(values)
    months = series.months()
    lengths = np.diff(months.edges.clip(0, values.size)).astype(np.int64)
    calendar_month = np.repeat(months.month % 12, lengths)
    counts = np.maximum(np.bincount(calendar_month, observed), 1)
    anomaly = (values - (np.bincount(calendar_month, values) / counts)[calendar_month]) * observed
    variance = anomaly @ anomaly / observed.sum()
    bound = -ndtri(SIGNIFICANCE / 2) / np.sqrt(MINUTES_PER_YEAR / series.step_minutes)
    for lag in range(1, min(MAX_GAP_MINUTES // series.step_minutes + 1, values.size)):
        pairs = np.count_nonzero(observed[lag:] & observed[:-lag])
        if anomaly[lag:] @ anomaly[:-lag] < bound * variance * pairs:
            return lag * series.step_minutes
    return None


def _exponential_gap(series: Series) -> int | None:
    """Return the shortest gap at which the times between storms look exponential.

    Poisson arrivals give dry spells with a coefficient of variation of 1. Short spells are dropped
    until the coefficient of the others falls to 1 (Restrepo-Posada and Eagleson 1982).
    """
    index = series.wet.index
    spells = (np.diff(index) - 1)[series.unobserved_between(index[:-1], index[1:]) == 0]
    for gap in range(1, MAX_GAP_MINUTES // series.step_minutes + 1):
        spells = spells[spells >= gap]
        if spells.size < _MIN_SPELLS:
            return None
        if spells.std(ddof=1) <= spells.mean():
            return gap * series.step_minutes
    return None
