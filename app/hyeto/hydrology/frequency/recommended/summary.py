"""The statistics that the method takes from a record. They do not depend on the requested table."""

from dataclasses import dataclass
from itertools import compress

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.tables import STORM_CAPPED
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray, ceil_div
from hyeto.hydrology.frequency.years import select_years
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, Series
from hyeto.hydrology.statistics import l_moments
from hyeto.hydrology.windows import storm_peaks

MIN_YEARS = 5

DURATION_GRID_MINUTES = np.r_[
    [1, 2, 3, 5, 10, 15, 20, 30, 45, 60, 90],
    60 * np.array([2, 3, 4, 6, 9, 12, 18, 24, 36]),
    MINUTES_PER_DAY * np.array([2, 3, 4, 5, 7, 10]),
]
"""The durations at which the method works. They are close enough to interpolate by a power law."""

STORMS_PER_YEAR = 12
STORM_FRACTIONS = np.array([2, 8, 12]) / STORMS_PER_YEAR
"""Storms are summarised by the means of the largest 2, 8 and 12 a year. Unlike a threshold, a mean
is barely moved by the ties of a coarse gauge."""

SPIKE_RATIO = 3.0
"""A storm is capped at this multiple of the third largest, which limits up to two false spikes."""

_MAX_SLIGHT_RATIO = 5.0
"""A heavy tail often gives a storm up to this multiple, and the cap takes little from it."""

_MAX_SHARE_OF_STORMS = 0.4
"""At most this share of the storms is used. In a dry climate the rest are not in the tail."""


@dataclass(frozen=True)
class SampleStatistics:
    """The L-moments of annual maxima and the means of the largest storms, in mm.

    The last axis of each array is the grid duration. `storm_means` has a row for each of
    `STORM_FRACTIONS`.
    """

    years: int
    mean: FloatArray
    l_scale: FloatArray
    l_skewness: FloatArray
    storms_per_year: FloatArray
    storm_means: FloatArray

    @classmethod
    def of(
        cls, maxima: FloatArray, storms_per_year: FloatArray, storm_means: FloatArray
    ) -> "SampleStatistics":
        """Compute the statistics from `maxima`, which has the years on its last axis."""
        mean, l_scale, l_skewness, _ = l_moments(maxima)
        return cls(maxima.shape[-1], mean, l_scale, l_skewness, storms_per_year, storm_means)


@dataclass(frozen=True)
class RecordSummary:
    """A record's annual maxima and sample statistics, at each grid duration."""

    grid_minutes: IntArray
    years: IntArray
    maxima_mm: FloatArray
    """The capped maxima, indexed [year][grid duration]."""
    largest_ratio: FloatArray
    """The largest storm over the third largest, before any cap, for each duration."""
    sample: SampleStatistics

    @property
    def capped(self) -> BoolArray:
        """Whether a storm was capped at `SPIKE_RATIO` times the third largest, by duration."""
        return self.largest_ratio > SPIKE_RATIO

    def cap_warnings(self, durations_minutes: list[int]) -> list[ResultWarning]:
        """Warn of the durations that are read from a grid duration at which a storm was capped."""

        def rests_on(marked: BoolArray) -> BoolArray:
            logs = np.log(durations_minutes), np.log(self.grid_minutes)
            return np.asarray(np.interp(*logs, marked.astype(float)) > 0)

        if not (durations := list(compress(durations_minutes, rests_on(self.capped)))):
            return []
        is_far = rests_on(self.largest_ratio > _MAX_SLIGHT_RATIO).any()
        return [
            STORM_CAPPED(
                severity="check" if is_far else "note",
                durations_minutes=durations,
                ratio=SPIKE_RATIO,
            )
        ]


def summarise(
    series: Series, year_start_month: int, min_share: float = COMPLETE_SHARE
) -> RecordSummary:
    """Find a record's storms at each grid duration, cap any spikes, and return their statistics."""
    widths = np.unique(ceil_div(DURATION_GRID_MINUTES, series.step_minutes))
    selection = select_years(series, year_start_month, min_share)
    years, rows = selection.years, np.flatnonzero(selection.counted)
    edges = years.edges.clip(0)
    yearly = (series.depth_mm[edges[y] : edges[y + 1]] for y in rows)
    peaks = [[mm for _, mm in storm_peaks(rain, series.step_minutes, widths)] for rain in yearly]
    storms = [np.sort(np.concatenate(depths))[::-1] for depths in zip(*peaks, strict=True)]
    counts = np.array([depths.size for depths in storms])
    if counts.min() < MIN_YEARS:
        raise Refusal(f"The record has only {counts.min()} storms.", "Import more years.")

    caps = SPIKE_RATIO * np.array([depths[2] for depths in storms])
    observed = np.array([[depths.max(initial=0.0) for depths in year] for year in peaks])
    maxima = np.minimum(observed, caps)
    if not np.ptp(maxima, axis=0).all():
        raise Refusal(
            "The annual maximum is the same in every year, so it has no frequency curve.",
            "Check the record for repeated years, or for a gauge that saturates.",
        )
    used = np.minimum(STORMS_PER_YEAR * rows.size, _MAX_SHARE_OF_STORMS * counts)
    means = [
        _means_of_largest(np.minimum(depths, cap), count * STORM_FRACTIONS)
        for depths, cap, count in zip(storms, caps, used, strict=True)
    ]
    return RecordSummary(
        grid_minutes=widths * series.step_minutes,
        years=years.year[rows],
        maxima_mm=maxima,
        largest_ratio=np.array([depths[0] / depths[2] for depths in storms]),
        sample=SampleStatistics.of(maxima.T, used / rows.size, np.transpose(means)),
    )


def _means_of_largest(descending: FloatArray, counts: FloatArray) -> FloatArray:
    """Return the mean of the largest n values for each n in `counts`, which need not be whole."""
    totals = np.append(0.0, descending.cumsum())
    return np.asarray(np.interp(counts, np.arange(totals.size), totals) / counts)
