"""Checks for a gauge that stuck, recorded zeros while out of order, or changed its resolution."""

from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.quality.extremes import daily_peaks, usual_maximum_mm
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, month_index

_MIN_STUCK_STEPS = 6
_MIN_STUCK_DAYS = 5
_MIN_STUCK_MINUTES = 120
_MAX_DRIZZLE_TIPS = 4
"""Steady light rain does repeat a depth of a few bucket tips, though not for a whole day."""
_COARSEST_TIP_MM = 2.54
_MIN_HARMFUL_RATIO = 0.75
_MIN_HARMFUL_SHARE = 0.15
"""A run is only a note unless its depth is that ratio of the usual annual maximum of one step, or
its total is this share of a year's rain."""

_MIN_OBSERVED_SHARE = 0.8
_MIN_OTHER_YEARS = 2
_MIN_DISPERSION = 1.5
"""Wet days come in spells, so their monthly count has at least this ratio of variance to mean."""
_FALSE_ZEROS_LEVEL = 0.001
"""The chance that a sound record has a dry spell, anywhere, as unlikely as one that is flagged."""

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
    runs = np.flatnonzero((is_heavy & (counts >= min_steps)) | is_very_long)
    harmful_mm = _MIN_HARMFUL_RATIO * usual_maximum_mm(series) if runs.size else 0
    harmful_total_mm = _MIN_HARMFUL_SHARE * series.wet.depth_mm.sum() / series.observed_years
    for run in runs:
        first = index[run_starts[run]]
        message = f"{depths[run]:g} mm is repeated for {counts[run]:,} steps from {{start}}."
        stuck = finding(series, "stuck_value", first, first + counts[run], message)
        is_slight = counts[run] * depths[run] < harmful_total_mm and depths[run] < harmful_mm
        yield stuck.replace(severity="note") if is_slight else stuck


def false_zeros(series: Series) -> Iterator[Finding]:
    """Yield the runs of months with no rain, where the same months of other years are wet."""
    months = series.months()
    days, _ = daily_peaks(series)
    month = (month_index(days * MINUTES_PER_DAY) - months.month[0]).clip(0, months.month.size - 1)
    wet_days = np.bincount(month, minlength=months.month.size)
    is_observed = months.observed_share >= _MIN_OBSERVED_SHARE
    is_dry = is_observed & (wet_days == 0)
    expected, log_chance = _dry_month_chances(wet_days, months.month % 12, is_observed)
    log_level = np.log(_FALSE_ZEROS_LEVEL / wet_days.size)
    for dry, run in groupby(range(is_dry.size), lambda n: is_dry[n]):
        spell = list(run)
        if dry and log_chance[spell].sum() < log_level:
            length = "The month" if len(spell) == 1 else f"The {len(spell)} months"
            message = (
                f"{length} from {{start}} had no rain, where other years have "
                f"{expected[spell].sum():.0f} wet days. Missing data may have been written as zero."
            )
            first, stop = months.edges[spell[0]], months.edges[spell[-1] + 1]
            yield finding(series, "false_zeros", first, stop, message)


def _dry_month_chances(
    wet_days: IntArray, calendar_month: IntArray, is_observed: BoolArray
) -> tuple[FloatArray, FloatArray]:
    """Return each dry month's expected wet days, and the logarithm of its chance of having none.

    The count is negative binomial, with the mean m and the ratio d of variance to mean of that
    month in other years: ln P(0) = -m ln(d) / (d - 1). Few years give d poorly, so it is at least
    the median of all twelve months.
    """
    samples = [wet_days[is_observed & (calendar_month == month)] for month in range(12)]
    ratios = [s.var(ddof=1) / s.mean() for s in samples if s.size > 1 and s.any()]
    least = max(float(np.median(ratios)) if ratios else 0, _MIN_DISPERSION)
    means, dispersions = np.zeros(12), np.full(12, least)
    for month, sample in enumerate(samples):
        others = np.sort(sample)[1:]  # A dry month is itself the smallest of its sample.
        if others.size >= _MIN_OTHER_YEARS and others.any():
            means[month] = others.mean()
            dispersions[month] = max(others.var(ddof=1) / others.mean(), least)
    log_chances = -means * np.log(dispersions) / (dispersions - 1)
    return means[calendar_month], log_chances[calendar_month]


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
