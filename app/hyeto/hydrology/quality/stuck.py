"""The same depth, step after step: a jammed gauge, or a total that was spread evenly."""

import numpy as np

from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

_MIN_STEPS = 6
_MIN_DAYS = 5
_SHORTEST_MINUTES = 120
_TIPS = 4
"""Steady light rain does repeat a depth of a few tips, though not for a whole day."""
_COARSEST_TIP_MM = 2.54


def stuck_values(series: Series) -> list[Finding]:
    index, depths, step = series.wet.index, series.wet.depth_mm, series.step_minutes
    if not index.size:
        return []
    first = np.flatnonzero(np.append(True, (np.diff(index) != 1) | (np.diff(depths) != 0)))
    counts, depths = np.diff(first, append=index.size), depths[first]
    # A stuck value can be most of a short record, so the tip is taken from each run once.
    tip = min(float(np.quantile(depths, 0.01, method="lower")), _COARSEST_TIP_MM)
    fewest = _MIN_DAYS if step >= MINUTES_PER_DAY else max(_MIN_STEPS, _SHORTEST_MINUTES / step)
    is_heavy = (depths > max(_TIPS * tip, 0.3)) & ~np.isclose(depths, _COARSEST_TIP_MM, atol=0.05)
    is_stuck = (is_heavy & (counts >= fewest)) | (counts >= max(2 * fewest, MINUTES_PER_DAY / step))
    return [
        finding(
            series,
            "stuck_value",
            n,
            n + count,
            f"{depth:g} mm is repeated for {count:,} steps from {{start}}.",
        )
        for n, count, depth in zip(
            index[first[is_stuck]], counts[is_stuck], depths[is_stuck], strict=True
        )
    ]
