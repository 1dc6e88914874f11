"""The check for a gauge that overflows: its largest readings pile up at one depth.

Above a high threshold, depths are about exponential with some scale b. A depth that reaches v then
stays under v + w with probability q = 1 - exp(-w / b), where w is at least the gauge's resolution.
So c storms in a row that reach v, and of which none passes it, have a probability of q^(c - 1).
"""

from collections.abc import Iterator
from math import remainder

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.quality.gauge_faults import yearly_resolutions
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import sum_by_step

_LEVEL = 3e-4
"""The chance of a pile in sound rain, for each length of reading that is tried."""
_MIN_STORMS = 3
_MIN_TIPS = 4.5
"""A coarse gauge in a climate of light rain may go years without passing a few tips."""
_TOLERANCES = (0.005, 0.02)
"""A full gauge reads the same each time, or nearly so. These are shares of the depth."""
_READINGS_PER_YEAR = 4
_READINGS_BELOW = 40
"""The scale is estimated from this many readings under the pile."""
_MIN_SHARE_BELOW = 0.75
"""A limit lies in the tail, with at least this share of the wet readings under it."""
_ROUND_MM = (1.0, 5.0)
_MIN_ROUNDED_SHARE = 0.3
_ROUNDING_MM = 1e-4
_HALF_TENTH_MM = 0.051
"""Depths in inches are often rounded to 0.1 mm when they are converted."""


def overflows(series: Series) -> list[Finding]:
    """Return the steps, or else the hours or days, at which the gauge seems to have been full."""
    step, wet = series.step_minutes, series.wet
    longer = [minutes for minutes in (60, MINUTES_PER_DAY) if minutes > step and not minutes % step]
    resolutions_mm = {resolution for resolution in yearly_resolutions(series) if resolution}
    for minutes in [step, *longer] if wet.index.size else []:
        width = minutes // step
        full: list[int] = []
        # A gauge may be emptied at any hour. Most storms give the same total for many of them.
        hours = range(0, minutes, max(60, step))
        for offset in ((series.start_minute - minute) // step % width for minute in hours):
            sums = sum_by_step((wet.index + offset) // width, wet.depth_mm)
            firsts = sums.index * width - offset
            rows = _piled(series, firsts, sums.depth_mm, resolutions_mm, _LEVEL / len(hours) ** 0.5)
            full = max(full, firsts[rows].tolist(), key=len)
        if full:
            message = (
                f"{{depth}} in {spell_duration(minutes)} from {{start}} is one of {len(full):,} "
                "readings that stop at the same depth."
            )
            return [finding(series, "gauge_overflow", n, n + width, message) for n in full]
    return []


def _piled(
    series: Series, firsts: IntArray, depth_mm: FloatArray, resolutions_mm: set[float], level: float
) -> IntArray:
    """Return the rows of the readings, which start at the steps `firsts`, that lie in a pile."""
    ranked = np.sort(depth_mm.round(4))
    rank = min(round(_READINGS_PER_YEAR * series.observed_years) + _READINGS_BELOW, ranked.size)
    large = np.flatnonzero(depth_mm >= ranked[-rank] * (1 - max(_TOLERANCES)) - _ROUNDING_MM)
    minute, large_mm = series.minute_of(firsts[large]), depth_mm[large]
    piles = []
    for limit_mm, tolerance in _limits(ranked, ranked[-rank]):
        floor_mm = limit_mm * (1 - tolerance) - _ROUNDING_MM
        if runs := list(_runs(minute, large_mm, floor_mm, limit_mm)):
            tie = _tie_probability(ranked, floor_mm, limit_mm, resolutions_mm)
            piles += [
                large[rows] for rows, storms, tries in runs if tie ** (storms - 1) * tries < level
            ]
    return np.unique(np.concatenate(piles)) if piles else np.empty(0, dtype=np.int64)


def _limits(ranked: FloatArray, lowest_mm: float) -> list[tuple[float, float]]:
    """Return the depths worth testing as a limit, each with its tolerance.

    With a tolerance that is only the largest. Without, it is each depth that occurs several times,
    and more often than the depth below it.
    """
    depths, counts = np.unique(ranked, return_counts=True)
    is_piled = (counts >= _MIN_STORMS) & (np.diff(counts, prepend=0) > 0)
    limits = [(float(depth), 0.0) for depth in depths[is_piled & (depths >= lowest_mm)]]
    if counts[-1] < _MIN_STORMS:
        limits += [(float(depths[-1]), tolerance) for tolerance in _TOLERANCES]
    return limits


def _runs(
    minute: IntArray, depth_mm: FloatArray, floor_mm: float, limit_mm: float
) -> Iterator[tuple[IntArray, int, int]]:
    """Find each run of readings that reach the limit and stop there, in several storms.

    Yield its rows, its number of storms, and the number of runs that could have been picked, which
    is large under the record's largest depth. A larger reading ends a run, so a gauge that was
    later replaced is found too.
    """
    reaching = np.flatnonzero(depth_mm >= floor_mm)
    larger = np.flatnonzero(depth_mm[reaching] > limit_mm + _ROUNDING_MM)
    ends = np.concatenate([[-1], larger, [reaching.size]])
    for run in np.flatnonzero(ends[1:] - ends[:-1] > _MIN_STORMS):
        rows = reaching[ends[run] + 1 : ends[run + 1]]
        storms = 1 + int(np.count_nonzero(np.diff(minute[rows]) > MINUTES_PER_DAY))
        if storms >= _MIN_STORMS:
            yield rows, storms, (1 + larger.size) ** 2


def _tie_probability(
    ranked: FloatArray, floor_mm: float, limit_mm: float, resolutions_mm: set[float]
) -> float:
    """Return q, the chance that a sound reading which reaches `floor_mm` stops at the limit."""
    count = int(np.searchsorted(ranked, floor_mm))
    if count < max(_READINGS_BELOW, _MIN_SHARE_BELOW * ranked.size):
        return 1.0
    threshold_mm = ranked[count - _READINGS_BELOW]
    above = ranked[np.searchsorted(ranked, threshold_mm) :]
    below = above[above < floor_mm]
    spacing_mm = np.diff(np.unique(np.append(below, limit_mm))).min()
    # The coarsest years decide how often a depth repeats, and observers may round large depths.
    rounded = [mm for mm in _ROUND_MM if np.mean(below % mm == 0) >= _MIN_ROUNDED_SHARE]
    fitting = [
        mm for mm in (*rounded, *resolutions_mm) if abs(remainder(limit_mm, mm)) < _HALF_TENTH_MM
    ]
    resolution_mm = max([spacing_mm, *fitting])
    if limit_mm < _MIN_TIPS * resolution_mm:
        return 1.0
    scale_mm = (np.minimum(above, limit_mm) - threshold_mm).sum() / below.size
    return float(-np.expm1(-(limit_mm - floor_mm + resolution_mm) / scale_mm))
