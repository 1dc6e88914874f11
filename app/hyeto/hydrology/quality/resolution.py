"""The smallest depth that a gauge tells apart, and when that changed."""

from itertools import groupby, pairwise

import numpy as np

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.quality.findings import Finding, finding
from hyeto.hydrology.series import Series

_RESOLUTIONS_MM = (2.54, 1.0, 0.5, 0.254, 0.2, 0.1, 0.01)
_MIN_WET_STEPS = 20
_SHARE = 0.9
_CHANGE = 1.9
"""A smaller ratio, as from 0.01 in to 0.2 mm, makes no difference to storms."""


def resolution_of(depth_mm: FloatArray) -> float | None:
    """The coarsest usual resolution of which nine in ten wet depths are multiples."""
    if depth_mm.size < _MIN_WET_STEPS:
        return None
    for each in _RESOLUTIONS_MM:
        nearest = (depth_mm / each).round().clip(1) * each
        # Inches are often rounded when they are converted.
        fits = [np.abs(depth_mm - nearest.round(digits)) < 1e-3 for digits in (1, 2, 3)]
        if max(fit.mean() for fit in fits[each == 0.01 :]) >= _SHARE:
            return each
    return None


def yearly_resolutions(series: Series, year_start_month: int = 1) -> list[float | None]:
    edges = series.years(year_start_month).edges
    return [resolution_of(series.wet.between(a, b).depth_mm) for a, b in pairwise(edges)]


def resolution_changes(series: Series) -> list[Finding]:
    """Each finding is the run of years that has the new resolution."""
    edges = series.years().edges
    known = [(n, each) for n, each in enumerate(yearly_resolutions(series)) if each]
    found, before = [], None
    for resolution, run in groupby(known, lambda year: year[1]):
        years = [n for n, _ in run]
        if before and max(resolution / before, before / resolution) >= _CHANGE:
            message = (
                f"About {{start}}, the resolution changes from {before:g} mm to {resolution:g} mm."
            )
            found.append(
                finding(series, "resolution_change", edges[years[0]], edges[years[-1] + 1], message)
            )
        before = resolution
    return found
