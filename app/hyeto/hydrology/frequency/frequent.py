"""Depths that are exceeded once a year or more often, and their join to the rarer ones.

Annual maxima say little of such depths, so they are read from a partial-duration series. That is
done on a fixed grid, so that no depth depends on which others are asked for. The rules are this
project's own.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import compress, pairwise
from math import log

import numpy as np
from scipy.special import stdtrit

from hyeto.core.errors import Refusal
from hyeto.core.periods import spell_period
from hyeto.core.warnings import ResultWarning, frequent
from hyeto.hydrology.arrays import BoolArray, FloatArray, ceil_div
from hyeto.hydrology.frequency.estimate import Estimate
from hyeto.hydrology.frequency.inputs import MethodInputs
from hyeto.hydrology.frequency.partial_duration import (
    PartialSeries,
    observed_series,
    simulated_series,
)
from hyeto.hydrology.frequency.real_years import fewest_years
from hyeto.hydrology.frequency.recommended.summary import DURATION_GRID_MINUTES
from hyeto.hydrology.frequency.table import (
    fixed_interval_factors,
    interpolate_depths,
    restore_order,
)
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

JOIN_YEARS = 1 / log(2)
"""From this ARI on, which is an AEP of 50 %, the depths are those of the annual maxima."""
COVERS = (
    " At an ARI of a year or less it covers the chance in the number of storms, with wet and dry "
    "years, and the gauge's resolution."
)

_PER_YEAR = np.array([12, 9, 6, 4, 3, 2, 1.5, 1])
_GRID_MINUTES = np.r_[DURATION_GRID_MINUTES, MINUTES_PER_DAY * np.array([14, 20, 30, 45, 60, 90])]
_TIP_ERROR = 0.15
"""The standard error that a gauge's resolution adds to a depth, as a share of one tip."""
_MIN_TIPS = 2
_MAX_SHARE_OF_MODEL_STORMS = 0.45
"""A model of storms leaves out the lesser ones, so only this share of its peaks is complete."""
_NOTABLE_RATIO = 1.05


@dataclass(frozen=True)
class StormDepths:
    """What the storms give, before the fixed-interval correction, as [duration][rate]."""

    depth_mm: FloatArray
    lower_mm: FloatArray
    upper_mm: FloatArray
    is_raised: BoolArray
    """Whether the depth fell below that of a shorter duration, as long windows join storms."""
    storms_per_year: FloatArray
    tip_mm: float


def fitted_aris(periods_years: list[float]) -> list[float]:
    """Return the ARIs at which a method must estimate depths, for a table of these ARIs."""
    longer = [period for period in periods_years if period >= JOIN_YEARS]
    return longer if longer == periods_years else [JOIN_YEARS, *longer]


def with_frequent_depths(
    estimate: Estimate, inputs: MethodInputs, periods_years: list[float], *, from_record: bool
) -> Estimate:
    """Turn an estimate at the `fitted_aris` into one at the table's ARIs.

    Up to a year the depths are the storms'. From there to `JOIN_YEARS` they are linear in the
    logarithm of the ARI. None may exceed the depth at the join, and the same holds for the bounds.
    """
    if not (short := [period for period in periods_years if period < JOIN_YEARS]):
        return estimate
    storms = _storm_depths(inputs, from_record)
    if inputs.sources.storms_only:
        _check_reach(short[0], storms.storms_per_year[0])

    def joined(own: FloatArray, fitted: FloatArray) -> FloatArray:
        at_join = fitted[:, :1].clip(0)
        return np.hstack([_at_aris(np.minimum(own, at_join), at_join, short), fitted[:, 1:]])

    warnings = _warnings(storms, estimate.depth_mm[:, :1], inputs.durations_minutes, short)
    return replace(
        estimate,
        depth_mm=joined(storms.depth_mm, estimate.depth_mm),
        lower_mm=joined(storms.lower_mm, estimate.lower_mm),
        upper_mm=joined(storms.upper_mm, estimate.upper_mm),
        interval=estimate.interval.replace(covers=estimate.interval.covers + COVERS),
        warnings=[*estimate.warnings, *warnings],
    )


def _at_aris(by_rate: FloatArray, at_join: FloatArray, periods_years: list[float]) -> FloatArray:
    known, rows = np.log([*1 / _PER_YEAR, JOIN_YEARS]), np.hstack([by_rate, at_join])
    return np.array([np.interp(np.log(periods_years), known, row) for row in rows])


def _storm_depths(inputs: MethodInputs, from_record: bool) -> StormDepths:
    durations, options, step = inputs.durations_minutes, inputs.options, inputs.sources.step_minutes
    widths = np.unique(ceil_div(_GRID_MINUTES, step))
    widths = widths[: np.searchsorted(widths * step, durations[-1]) + 1]
    if from_record:
        month, share = options.year_start_month, options.min_observed_share
        grid = list(observed_series(inputs.series, widths, month, share))
    else:
        grid = list(simulated_series(inputs.simulate_rain(), step, widths))
    minutes, tip_mm = (widths * step).tolist(), _tip_mm(inputs.series) if from_record else 0.0
    grid_factors, factors = (
        fixed_interval_factors(each, step, corrected=options.fixed_interval_correction)[:, None]
        for each in (minutes, durations)
    )
    rows = [
        _depths_and_bounds(peaks, _years_of(inputs, peaks, duration, from_record), inputs, tip_mm)
        for peaks, duration in zip(grid, minutes, strict=True)
    ]
    own = np.stack(rows, axis=1)
    depth_mm, lower_mm, upper_mm = (
        interpolate_depths(restore_order(each * grid_factors), minutes, durations) / factors
        for each in own
    )
    own_mm, raised_mm = (
        interpolate_depths(each, minutes, durations) for each in (own[0], restore_order(own[0]))
    )
    counts = np.interp(durations, minutes, [peaks.storms_per_year for peaks in grid])
    is_raised = raised_mm > _NOTABLE_RATIO * own_mm
    return StormDepths(depth_mm, lower_mm, upper_mm, is_raised, counts, tip_mm)


def _years_of(
    inputs: MethodInputs, peaks: PartialSeries, duration_minutes: int, from_record: bool
) -> float:
    """Return the years of measured rain that would give the same sampling error as these peaks."""
    real_years = fewest_years(inputs.sources, duration_minutes)
    if not (real_years and inputs.options.parameter_uncertainty):
        return peaks.years
    if from_record:
        return min(real_years, peaks.years)
    return 1 / (1 / peaks.years + inputs.sources.model_error_factor**2 / real_years)


def _depths_and_bounds(
    peaks: PartialSeries, years: float, inputs: MethodInputs, tip_mm: float
) -> FloatArray:
    """Return the depth, the lower bound and the upper bound in mm, each at every rate.

    The bounds are the depths at rate * exp(+-t sqrt(dispersion / (rate * years))).
    """
    depth_mm = peaks.depths_at(_PER_YEAR)
    score = stdtrit(max(years - 1, 4), (1 + inputs.options.confidence) / 2)
    dispersion = np.array([peaks.dispersion(depth) for depth in depth_mm])
    ratio = np.exp(score * np.sqrt(dispersion / (_PER_YEAR * years)))
    below, above = (
        np.hypot(peaks.depths_at(rates) - depth_mm, score * _TIP_ERROR * tip_mm)
        for rates in (_PER_YEAR * ratio, _PER_YEAR / ratio)
    )
    return np.array([depth_mm, depth_mm - below, depth_mm + above])


def _tip_mm(series: Series) -> float:
    """Return the mean of the years' resolutions, as many gauges have changed theirs."""
    edges = series.years().edges.clip(0).tolist()
    tips = (series.part(*span).resolution_mm for span in pairwise(edges))
    return float(np.mean([tip for tip in tips if tip]))


def _check_reach(period_years: float, storms_per_year: float) -> None:
    if period_years * (most := _MAX_SHARE_OF_MODEL_STORMS * storms_per_year) < 1:
        raise Refusal(
            f"The model simulates only the {storms_per_year:.0f} largest storms of a year, so its "
            f"{spell_period(period_years, 'ari')} depths would be too low.",
            f"Ask for {np.ceil(100 / max(most, 1 / JOIN_YEARS)) / 100:g} years or more, or use the "
            "measured record, or a model of all rain such as bartlett_lewis.",
            field="return_periods_years",
        )


def _warnings(
    storms: StormDepths, at_join: FloatArray, durations: list[int], periods: list[float]
) -> Iterator[ResultWarning]:
    depth_mm = _at_aris(storms.depth_mm, at_join, periods)
    too_few = storms.storms_per_year[:, None] * np.array(periods) < 1
    is_raised = _at_aris(storms.is_raised.astype(float), 0 * at_join, periods) >= 0.5
    for kind, cells in (
        (frequent.TOO_FEW_STORMS, too_few),
        (frequent.STORMS_JOINED, is_raised & ~too_few),
        (frequent.DEPTH_NEAR_RESOLUTION, (depth_mm < _MIN_TIPS * storms.tip_mm) & ~too_few),
        (frequent.STORMS_ABOVE_MAXIMA, depth_mm > _NOTABLE_RATIO * at_join.clip(0)),
    ):
        if named := list(compress(periods, cells.any(axis=0))):
            yield kind(
                durations_minutes=compress(durations, cells.any(axis=1)),
                return_periods_years=named,
                periods=", ".join(spell_period(period, "ari") for period in named),
                tip_mm=storms.tip_mm,
            )
