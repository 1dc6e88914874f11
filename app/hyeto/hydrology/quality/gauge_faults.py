"""Checks for a gauge that stuck, recorded zeros while out of order, or changed its resolution."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, month_index

_MIN_STUCK_STEPS = 6
_MIN_STUCK_DAYS = 5
_MIN_STUCK_MINUTES = 120
_MAX_DRIZZLE_TIPS = 4
"""Steady light rain does repeat a depth of a few bucket tips, though not for a whole day."""
_COARSEST_TIP_MM = 2.54

_MIN_OBSERVED_SHARE = 0.8
_MIN_OTHER_YEARS = 2
_MIN_EXPECTED_WET_DAYS = 7
"""If wet days were independent, finding none where 7 are expected has a probability of 0.001."""
_EXPECTED_QUANTILE = 0.25
"""The expected count is that of a rather dry year, so that an unreliable season is not flagged."""

_RESOLUTIONS_MM = (2.54, 1.0, 0.5, 0.254, 0.2, 0.1, 0.01)
_MIN_WET_STEPS = 20
_MIN_SHARE_OF_MULTIPLES = 0.9
_MIN_RESOLUTION_RATIO = 1.9
"""A smaller change, such as from 0.01 inch to 0.2 mm, makes no difference to storms."""


def stuck_values(series: Series) -> Iterator[Finding]:
    """Yield the long runs of one depth, which suggest a jammed gauge or a total spread evenly."""
    index, depths, step = series.wet.index, series.wet.depth_mm, series.step_minutes
    if not index.size:
        return
    run_starts = np.flatnonzero(np.append(True, (np.diff(index) != 1) | (np.diff(depths) != 0)))
    counts, depths = np.diff(run_starts, append=index.size), depths[run_starts]
    # A stuck value can fill most of a short record, so each run counts once towards the tip size.
    tip_mm = min(float(np.quantile(depths, 0.01, method="lower")), _COARSEST_TIP_MM)
    is_daily = step >= MINUTES_PER_DAY
    min_steps = _MIN_STUCK_DAYS if is_daily else max(_MIN_STUCK_STEPS, _MIN_STUCK_MINUTES / step)
    is_one_coarse_tip = np.isclose(depths, _COARSEST_TIP_MM, atol=0.05)
    is_heavy = (depths > max(_MAX_DRIZZLE_TIPS * tip_mm, 0.3)) & ~is_one_coarse_tip
    is_very_long = counts >= max(2 * min_steps, MINUTES_PER_DAY / step)
    for run in np.flatnonzero((is_heavy & (counts >= min_steps)) | is_very_long):
        first = index[run_starts[run]]
        message = f"{depths[run]:g} mm is repeated for {counts[run]:,} steps from {{start}}."
        yield finding(series, "stuck_value", first, first + counts[run], message)


def false_zeros(series: Series) -> Iterator[Finding]:
    """Yield the runs of months with no rain, where the same months of other years are wet."""
    months = series.months()
    days = np.unique(series.minute_of(series.wet.index) // MINUTES_PER_DAY)
    month = (month_index(days * MINUTES_PER_DAY) - months.month[0]).clip(0, months.month.size - 1)
    wet_days = np.bincount(month, minlength=months.month.size)
    is_observed = months.observed_share >= _MIN_OBSERVED_SHARE
    is_dry = is_observed & (wet_days == 0)
    expected = np.zeros(wet_days.size)
    for n in np.flatnonzero(is_dry):
        in_other_years = is_observed & (months.month % 12 == months.month[n] % 12)
        in_other_years[n] = False
        if in_other_years.sum() >= _MIN_OTHER_YEARS:
            expected[n] = np.quantile(wet_days[in_other_years], _EXPECTED_QUANTILE)
    for dry, run in groupby(range(is_dry.size), lambda n: is_dry[n]):
        spell = list(run)
        if dry and (lacking := expected[spell].sum()) >= _MIN_EXPECTED_WET_DAYS:
            length = "The month" if len(spell) == 1 else f"The {len(spell)} months"
            message = (
                f"{length} from {{start}} had no rain, where even a dryish year has {lacking:.0f} "
                "wet days. Missing data may have been written as zero."
            )
            first, stop = months.edges[spell[0]], months.edges[spell[-1] + 1]
            yield finding(series, "false_zeros", first, stop, message)


def resolution_of(depth_mm: FloatArray) -> float | None:
    """Return the coarsest common resolution, in mm, of which 90 % of the wet depths are multiples.

    The result is None if there are too few depths, or if no common resolution fits.
    """
    if depth_mm.size < _MIN_WET_STEPS:
        return None
    for resolution in _RESOLUTIONS_MM:
        nearest = (depth_mm / resolution).round().clip(1) * resolution
        # Depths in inches are often rounded when they are converted to mm.
        for decimals in (2, 3) if resolution == 0.01 else (1, 2, 3):
            is_multiple = np.abs(depth_mm - nearest.round(decimals)) < 1e-3
            if is_multiple.mean() >= _MIN_SHARE_OF_MULTIPLES:
                return resolution
    return None


def yearly_resolutions(series: Series, year_start_month: int = 1) -> list[float | None]:
    """Return each year's resolution in mm, or None for a year in which it cannot be told."""
    edges = series.years(year_start_month).edges
    return [resolution_of(series.wet.between(*year).depth_mm) for year in pairwise(edges)]


def resolution_changes(series: Series) -> Iterator[Finding]:
    """Yield each run of years whose resolution is at least about twice or half the previous one."""
    edges, resolutions = series.years().edges, yearly_resolutions(series)
    known = {year: resolution for year, resolution in enumerate(resolutions) if resolution}
    old = None
    for new, run in groupby(known, lambda year: known[year]):
        years = list(run)
        if old and max(new / old, old / new) >= _MIN_RESOLUTION_RATIO:
            message = f"About {{start}}, the resolution changes from {old:g} mm to {new:g} mm."
            first, stop = edges[years[0]], edges[years[-1] + 1]
            yield finding(series, "resolution_change", first, stop, message)
        old = new
