"""Which years of a record give annual maxima. The rules are this project's own."""

from dataclasses import dataclass

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, ceil_div
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, Periods, Series
from hyeto.hydrology.windows import window_maxima

MIN_ACCEPTED_SHARE = 0.3
"""The lowest `min_observed_share` that a request may have."""

_MIN_YEARS = 5
_MIN_CLOSED_SHARE_OF_YEARS = 0.75
_MAX_CLOSED_MONTHS = 8
_MAX_DRY_RATIO = 0.5
"""A closed month is dry if, when observed, it had under this share of an open month's rain."""
_MAX_DRY_FLANK_RATIO = 0.75
"""The same, for the months on either side of a closure that was hardly ever observed."""
_MIN_SEEN_YEARS = 3

_STORM_MINUTES = np.array([1, 60, 360, MINUTES_PER_DAY, 3 * MINUTES_PER_DAY])
"""The largest storm is sought at these durations, so that the years do not depend on the table."""
_MIN_LARGEST_RATIO = 1.05
"""A storm that passes the largest of the complete years by less than this adds little to them."""
_NEARLY_COMPLETE = 0.9
"""A year with this much of the share that is needed counts if its storm is the largest at all."""
_MAX_LARGEST_RATIO = 2.5
"""A storm beyond this multiple, in a year when the gauge was failing, is more likely false."""
_MAX_UNCOUNTED_RATIO = 0.5
"""If the other years hold more data than this share of the complete ones, their largest storm is
that of a much longer record, and would bias the complete years upwards."""


@dataclass(frozen=True)
class Closure:
    """The months, from 1 to 12, in which a gauge is closed in nearly every year."""

    months: list[int]
    may_be_wet: bool


@dataclass(frozen=True)
class YearSelection:
    """The years of a record, and which of them count. Each array has a value for each year."""

    years: Periods
    min_share: float
    share: FloatArray
    """The recorded share of the year, or of its open months if the gauge has a closure."""
    closure: Closure | None
    is_rainless: BoolArray
    """Whether the year has no rain although the climate is rainy."""
    largest_ratio: FloatArray
    """If the year is under `min_share` but holds the largest storm on record, that storm's depth
    over the largest of the complete years. Otherwise it is 1."""
    counted: BoolArray

    @property
    def holds_largest(self) -> BoolArray:
        """Whether the year is under `min_share`, but has a larger storm than any other.

        The storm must be clearly larger, unless the year counts for it.
        """
        return self.largest_ratio > np.where(self.counted, 1, _MIN_LARGEST_RATIO)

    def share_that_gives(self, count: int) -> float | None:
        """Return the highest `min_observed_share` with which `count` years count, if any does."""
        shares = np.sort(self.share[~self.is_rainless])
        if shares.size < count or shares[-count] < MIN_ACCEPTED_SHARE:
            return None
        return float(np.floor(100 * shares[-count]) / 100)


def select_years(
    series: Series, year_start_month: int = 1, min_share: float = COMPLETE_SHARE
) -> YearSelection:
    """Choose the years that give annual maxima.

    A year counts if `min_share` of it is recorded, not counting months in which the gauge always
    closes, and it is not falsely rainless. A year with less counts too if it holds the largest
    storm on record, because its gaps are then unlikely to hide a larger one.
    """
    years, months = series.years(year_start_month), series.months()
    closure, share = _closure(series, months), years.recorded_share
    if closure:
        row = (months.month - years.month[0]) // 12
        is_open = ~np.isin(months.month % 12 + 1, closure.months)
        open_months = np.bincount(row, months.recorded_share * is_open, minlength=share.size)
        share = np.maximum(share, open_months / (12 - len(closure.months)))
    is_rainless = series.falsely_rainless(years)
    counted = (share >= min_share) & ~is_rainless
    ratios = _largest_ratios(series, years, counted)
    if share[~counted & ~is_rainless].sum() <= _MAX_UNCOUNTED_RATIO * counted.sum():
        least = np.where(share >= _NEARLY_COMPLETE * min_share, 1, _MIN_LARGEST_RATIO)
        counted = counted | ((ratios > least) & (ratios <= _MAX_LARGEST_RATIO))
    return YearSelection(years, min_share, share, closure, is_rainless, ratios, counted)


def _largest_ratios(series: Series, years: Periods, counted: BoolArray) -> FloatArray:
    """Return `YearSelection.largest_ratio`, taking the duration at which it is greatest."""
    ratios = np.ones(counted.size)
    if counted.all() or counted.sum() < _MIN_YEARS:
        return ratios
    widths = np.unique(ceil_div(_STORM_MINUTES, series.step_minutes))
    depth_mm, _ = window_maxima(series.wet, years.edges[:-1], years.edges[1:], widths)
    largest_mm = depth_mm[counted].max(axis=0)
    by_duration = depth_mm.max(axis=0) / np.where(largest_mm > 0, largest_mm, np.inf)
    np.maximum.at(ratios, depth_mm.argmax(axis=0), by_duration)
    return ratios


def _closure(series: Series, months: Periods) -> Closure | None:
    """Find the months that are mostly missing in three of every four years that have data."""
    share, month, year = months.recorded_share, months.month % 12, months.year
    in_use = np.isin(year, year[share > 0])
    counts = np.bincount(month[in_use], minlength=12)
    if counts.min() < _MIN_YEARS - 1:
        return None

    def usually_under(limit: float) -> BoolArray:
        times = np.bincount(month[in_use & (share < limit)], minlength=12)
        return times >= _MIN_CLOSED_SHARE_OF_YEARS * counts

    closed = usually_under(0.5)
    closed |= _beside(closed) & usually_under(COMPLETE_SHARE)  # It may close in mid-month.
    if not 0 < closed.sum() <= _MAX_CLOSED_MONTHS:
        return None
    seen_years = np.bincount(month, months.observed_share, minlength=12)
    totals_mm = np.bincount(month, series.wet.totals_mm(months.edges), minlength=12)
    mean_mm = totals_mm / np.maximum(seen_years, 1e-9)
    if seen_years[closed].min() >= _MIN_SEEN_YEARS:
        wettest_mm, limit = mean_mm[closed].max(), _MAX_DRY_RATIO
    else:
        # Every open month beside the closure must be dry, and so must any part of it that was seen.
        witnesses = (_beside(closed) & ~closed) | (closed & (seen_years >= _MIN_SEEN_YEARS))
        wettest_mm, limit = mean_mm[witnesses].max(), _MAX_DRY_FLANK_RATIO
    may_be_wet = bool(wettest_mm >= limit * mean_mm[~closed].mean())
    return Closure((np.flatnonzero(closed) + 1).tolist(), may_be_wet)


def _beside(months: BoolArray) -> BoolArray:
    return np.roll(months, 1) | np.roll(months, -1)
