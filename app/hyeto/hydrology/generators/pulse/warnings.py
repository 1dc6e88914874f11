"""Reasons to doubt a fitted model, in words."""

from itertools import pairwise

import numpy as np

from hyeto.core.values import spell_duration
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.generators.pulse.diagnostics import PulseDiagnostics
from hyeto.hydrology.seasons import season_name
from hyeto.hydrology.series import Series

SOUND_YEARS = 10
MIN_WET_STEPS = 20
"""A year with fewer does not show the gauge's tip."""
COARSE_SHARE = 0.2
"""The share of the rain in single-tip windows above which rounding distorts their moments."""


def record_warnings(series: Series, finest_minutes: int) -> list[ResultWarning]:
    warnings = []
    if series.observed_years < SOUND_YEARS:
        message = (
            f"The record has {series.observed_years:.1f} observed years. With fewer than "
            f"{SOUND_YEARS}, skewness tends to be underestimated, and the extremes with it."
        )
        warnings.append(ResultWarning(code="short_record", message=message))
    share, tip_mm = single_tip_share(series, finest_minutes)
    if share > COARSE_SHARE:
        message = (
            f"At {spell_duration(finest_minutes)}, {share:.0%} of the rain is in windows that hold "
            f"a single tip of the gauge, of up to {tip_mm:.3g} mm. Such rounding raises the "
            "variance and the dry probability and lowers the autocorrelation. Fit at longer "
            "scales, or to years with a finer gauge."
        )
        warnings.append(ResultWarning(code="coarse_resolution", message=message))
    return warnings


def single_tip_share(series: Series, scale_minutes: int) -> tuple[float, float]:
    """The share of the rain in windows of one tip, and the largest tip in millimetres.

    The tip is judged year by year, as gauges get replaced.
    """
    wet, steps = series.wet, scale_minutes // series.step_minutes
    single_mm = largest_tip_mm = 0.0
    edges = series.years().edges.tolist()
    for first, stop in pairwise(edges):
        year = wet.between(first, stop)
        if year.index.size < MIN_WET_STEPS:
            continue
        tip_mm = float(np.quantile(year.depth_mm, 0.1, method="lower"))
        depth_mm = np.bincount((year.index - first) // steps, year.depth_mm)
        single_mm += depth_mm[depth_mm < 1.5 * tip_mm].sum()
        largest_tip_mm = max(largest_tip_mm, tip_mm)
    return float(single_mm / wet.depth_mm.sum()), largest_tip_mm


def fit_warnings(
    diagnostics: PulseDiagnostics, *, free_parameters: int, seasons_chosen: bool
) -> list[ResultWarning]:
    warnings, seasons = [], diagnostics.seasons
    if (fitted := sum(row.weight > 0 for row in seasons[0].statistics)) < free_parameters:
        message = (
            f"{fitted} statistics cannot determine {free_parameters} parameters, so another seed "
            "may give another model. Fit more scales or statistics, or fix parameters by bounds."
        )
        warnings.append(ResultWarning(code="underdetermined", message=message))
    joined = [season_name(each.months) for each in seasons if len(each.months) > 1]
    if joined and not seasons_chosen:
        message = f"Months with too little rain to fit alone were joined: {'; '.join(joined)}."
        warnings.append(ResultWarning(code="months_joined", message=message))
    if poor := [season_name(each.months) for each in seasons if each.poor_fit]:
        message = (
            f"The model misses a fitted statistic by more than its tolerance in {'; '.join(poor)}. "
            "See the diagnostics, and try another variant, fewer scales or wider bounds."
        )
        warnings.append(ResultWarning(code="poor_fit", message=message))
    if names := sorted({name for each in seasons for name in each.at_bound}):
        places = [
            f"{name} in "
            + season_name([m for each in seasons if name in each.at_bound for m in each.months])
            for name in names
        ]
        message = (
            f"A bound, and not the record, set {'; '.join(places)}. Do not read these values "
            "physically, or trust the model below the finest fitted scale."
        )
        warnings.append(ResultWarning(code="parameter_at_bound", message=message))
    return warnings
