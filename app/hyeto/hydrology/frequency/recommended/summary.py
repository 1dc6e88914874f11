"""All that the method needs of a record. It is the same whatever table is asked for."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.peaks import storm_peaks
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.statistics import l_moments

MIN_YEARS = 5

LADDER_MINUTES = np.r_[
    [1, 2, 3, 5, 10, 15, 20, 30, 45, 60, 90],
    60 * np.array([2, 3, 4, 6, 9, 12, 18, 24, 36]),
    MINUTES_PER_DAY * np.array([2, 3, 4, 5, 7, 10]),
]
"""The usual design durations: close enough for a power law to join them."""

STORMS_PER_YEAR = 12
STORM_FRACTIONS = np.array([2, 8, 12]) / STORMS_PER_YEAR
"""Storms are summarised by the means of the largest 2, 8 and 12 a year. Unlike a threshold, a mean
is barely moved by the ties of a coarse gauge."""

SPIKE_RATIO = 3.0
"""No storm counts for more than this multiple of the third largest, which bounds two spikes."""

_MAX_OF_STORMS = 0.4
"""Where storms are few, the lesser ones are no part of any tail."""


@dataclass(frozen=True)
class Sample:
    """The last axis of each array is the ladder's; `storm_means` has one row for each fraction."""

    years: int
    mean: FloatArray
    l_scale: FloatArray
    l_skewness: FloatArray
    storms_per_year: FloatArray
    storm_means: FloatArray

    @classmethod
    def of(
        cls, maxima: FloatArray, storms_per_year: FloatArray, storm_means: FloatArray
    ) -> "Sample":
        """`maxima` has the years on its last axis."""
        mean, l_scale, l_skewness, _ = l_moments(maxima)
        return cls(maxima.shape[-1], mean, l_scale, l_skewness, storms_per_year, storm_means)


@dataclass(frozen=True)
class RecordSummary:
    ladder_minutes: IntArray
    years: IntArray
    maxima_mm: FloatArray
    """As [year][ladder]."""
    capped: BoolArray
    """Where a storm was held to `SPIKE_RATIO` times the third largest."""
    sample: Sample


def summarise(series: Series, year_start_month: int) -> RecordSummary:
    ladder = np.unique(-(-LADDER_MINUTES // series.step_minutes))
    years, counted = series.counted_years(year_start_month)
    good = np.flatnonzero(counted)
    edges = years.edges.clip(0)
    yearly = (series.depth_mm[edges[y] : edges[y + 1]] for y in good)
    peaks = [[mm for _, mm in storm_peaks(rain, series.step_minutes, ladder)] for rain in yearly]
    storms = [np.sort(np.concatenate(rung))[::-1] for rung in zip(*peaks, strict=True)]
    counts = np.array([each.size for each in storms])
    if counts.min() < MIN_YEARS:
        raise Refusal(f"The record has only {counts.min()} storms.", "Import more years.")

    caps = SPIKE_RATIO * np.array([each[2] for each in storms])
    observed = np.array([[rung.max(initial=0.0) for rung in year] for year in peaks])
    maxima = np.minimum(observed, caps)
    if not np.ptp(maxima, axis=0).all():
        raise Refusal(
            "The annual maximum is the same in every year, so it has no frequency curve.",
            "Check the record for repeated years, or for a gauge that saturates.",
        )
    used = np.minimum(STORMS_PER_YEAR * good.size, _MAX_OF_STORMS * counts)
    means = [
        _means_of_largest(np.minimum(each, cap), count * STORM_FRACTIONS)
        for each, cap, count in zip(storms, caps, used, strict=True)
    ]
    return RecordSummary(
        ladder_minutes=ladder * series.step_minutes,
        years=years.year[good],
        maxima_mm=maxima,
        capped=np.asarray((observed > caps).any(axis=0)),
        sample=Sample.of(maxima.T, used / good.size, np.transpose(means)),
    )


def _means_of_largest(descending: FloatArray, counts: FloatArray) -> FloatArray:
    """A count need not be whole."""
    totals = np.append(0.0, descending.cumsum())
    return np.asarray(np.interp(counts, np.arange(totals.size), totals) / counts)
