"""Choosing the scales and seasons of a fit, and the observed statistics that it must match."""

from dataclasses import dataclass

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.values import spell_duration
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.pulse.moments import COVARIANCE, DRY, MEAN, STATISTICS
from hyeto.hydrology.generators.pulse.observed import WET, MonthlySums, record_sums
from hyeto.hydrology.generators.pulse.options import PulseOptions
from hyeto.hydrology.generators.storm_counts import CLOSED_MONTHS_REMEDY
from hyeto.hydrology.seasons import EACH_MONTH, season_name
from hyeto.hydrology.series import COMPLETE_SHARE, MINUTES_PER_DAY, Series, whole_steps

DEFAULT_SCALES_MINUTES = (60, 180, 360, 1440)
MAX_STEP_MINUTES = 360
MIN_YEARS = 3
MIN_WET_DAYS = 20
MIN_WET_MONTHS = 3
MIN_RELATIVE_ERROR = 0.005
"""Standard errors are raised to this share of the statistic's size, because a few similar months
can make them small by chance.
"""


@dataclass(frozen=True)
class Targets:
    """One season's observed statistics. Each array is indexed by scale and statistic."""

    months: list[int]
    observed: FloatArray
    standard_error: FloatArray
    weight: FloatArray


def check_record(series: Series) -> None:
    """Refuse a record whose step is too coarse, or that is too short, for a pulse model."""
    if series.step_minutes > MAX_STEP_MINUTES:
        raise Refusal(
            f"A step of {spell_duration(series.step_minutes)} is too coarse to show rain cells.",
            f"Use a record with a step of {spell_duration(MAX_STEP_MINUTES)} or finer, "
            "or the daily_cluster model.",
        )
    if series.observed_years < MIN_YEARS * COMPLETE_SHARE:
        raise Refusal(
            f"The record has {series.observed_years:.1f} observed years, too few to estimate "
            "its moments.",
            f"Use a record of {MIN_YEARS} years or more.",
        )


def choose_scales(series: Series, options: PulseOptions) -> IntArray:
    """Return the window lengths to fit, in minutes. Each is a multiple of the record's step."""
    step = series.step_minutes
    if options.scales_minutes is not None:
        return step * whole_steps(options.scales_minutes, step, field="scales_minutes")
    steps = [max(1, round(scale / step)) for scale in (step, *DEFAULT_SCALES_MINUTES)]
    return step * np.unique(steps)


def choose_seasons(series: Series, options: PulseOptions) -> list[list[int]]:
    """Return the months of each season, such that every season has enough rain to fit.

    Seasons that the options give are refused if one is too dry. Otherwise each month starts as a
    season, and the driest season that is too dry is joined to its drier neighbour until none is
    left.
    """
    day_minutes = series.step_minutes * round(MINUTES_PER_DAY / series.step_minutes)
    daily = record_sums(series, np.array([day_minutes]))

    def wet_days(months: list[int]) -> FloatArray:
        return daily.within(months).sums[:, 0, WET]

    def has_enough_rain(months: list[int]) -> bool:
        days = wet_days(months)
        return bool(days.sum() >= MIN_WET_DAYS and (days > 0).sum() >= MIN_WET_MONTHS)

    seasons = list(options.seasons or EACH_MONTH)
    if unobserved := [month for months in seasons if not wet_days(months).size for month in months]:
        raise Refusal(
            f"The record never observes {season_name(unobserved)}, and a model cannot assume that "
            "it is dry.",
            f"{CLOSED_MONTHS_REMEDY} Or give seasons that join them to months with similar rain.",
            field="seasons",
        )
    while too_dry := [months for months in seasons if not has_enough_rain(months)]:
        months = min(too_dry, key=lambda months: wet_days(months).sum())
        if options.seasons or len(seasons) == 1:
            subject = f"The season {season_name(months)}" if len(seasons) > 1 else "The record"
            raise Refusal(
                f"{subject} has {wet_days(months).sum():.0f} wet days "
                f"without a gap, in {(wet_days(months) > 0).sum()} months; a fit "
                f"needs {MIN_WET_DAYS}, in {MIN_WET_MONTHS} months.",
                "Use a longer record." if len(seasons) == 1 else "Join it to another season.",
                field="seasons" if len(seasons) > 1 else None,
            )
        position = seasons.index(months)
        pairs = [(seasons[position - 1], months), (months, seasons[(position + 1) % len(seasons)])]
        early, late = min(pairs, key=lambda pair: wet_days(pair[0] + pair[1]).sum())
        seasons = [early + late if old == early else old for old in seasons if old != late]
    return seasons


def season_targets(sums: MonthlySums, months: list[int], options: PulseOptions) -> Targets:
    """Return a season's observed statistics, with their standard errors and weights.

        weight = factor / s^2

    Here s is the statistic's typical size or its standard error, as `options.weighting` says.
    """
    season = sums.within(months)
    observed, error = season.statistics(), season.standard_errors()
    undefined = ~np.isfinite(error).all(axis=1)
    if undefined.any():
        raise Refusal(
            f"The statistics of {season_name(months)} are undefined at "
            f"{spell_duration(sums.scales_minutes[undefined][0])}: too few windows without a gap "
            "differ in depth.",
            "Fit at shorter scales, or join the season to another.",
            field="scales_minutes",
        )
    size = typical_size(observed)
    error = np.maximum(error, MIN_RELATIVE_ERROR * size)
    error_scale = error if options.weighting == "sampling_error" else size
    factors = _weight_factors(sums.scales_minutes, options)
    return Targets(months, observed, error, factors / error_scale**2)


def typical_size(statistics: FloatArray) -> FloatArray:
    """Return the size that each statistic's error is divided by to give a relative error.

    It is the statistic's absolute value, but 1 for the autocorrelation and the wet probability for
    the dry probability. Except for the mean, it is at least 0.01.
    """
    size = np.abs(statistics)
    # A correlation has no unit and is often close to zero, so its error is taken as absolute.
    size[:, COVARIANCE] = 1.0
    size[:, DRY] = 1 - statistics[:, DRY]
    size[:, MEAN + 1 :] = np.maximum(size[:, MEAN + 1 :], 0.01)
    return size


def _weight_factors(scales_minutes: IntArray, options: PulseOptions) -> FloatArray:
    """Return the factor on each weight, by scale and statistic. Zero means not fitted."""
    factors = np.zeros((scales_minutes.size, len(STATISTICS)))
    factors[:, [STATISTICS.index(name) for name in options.statistics]] = 1.0
    for weight in options.weights:
        rows = (scales_minutes == weight.scale_minutes) | (weight.scale_minutes is None)
        if weight.statistic not in options.statistics or not rows.any():
            raise Refusal(
                f"A weight on {weight.statistic} names a statistic or scale that is not fitted.",
                "Add it to the statistics or the scales, or drop the weight.",
                field="weights",
            )
        factors[rows, STATISTICS.index(weight.statistic)] *= weight.factor
    if not factors.any():
        raise Refusal("Every weight is zero.", "Give some statistic a weight.", field="weights")
    # The mean is proportional to the scale, so it is fitted at one scale only.
    factors[0, MEAN] = 1.0
    return factors
