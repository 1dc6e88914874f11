"""A test of Takashima's claim that daily depths are serially dependent and clusters are not."""

import numpy as np
from scipy.special import ndtr

from hyeto.core.values import Value
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import month_index
from hyeto.hydrology.statistics import NO_SPREAD, SIGNIFICANCE, ranks

_MIN_PAIRS = 20


class SerialCorrelation(Value):
    """The rank correlation of each value with the next."""

    pairs: int
    """The number of pairs of consecutive values."""
    correlation: float
    """The rank correlation, from -1 to 1."""
    p_value: float
    """The two-sided p-value. A small value means that each value depends on the one before."""


class SerialDependence(Value):
    """The lag-one rank correlations of days and of events.

    A correlation is null if it has under 20 pairs, or if the values do not vary.
    """

    daily_depth: SerialCorrelation | None
    """The correlation between the depths of two days in a row."""
    wet_day_depth: SerialCorrelation | None
    """The correlation between the depths of two wet days in a row."""
    event_depth: SerialCorrelation | None
    """The correlation between the depths of two events in a row."""
    event_length: SerialCorrelation | None
    """The correlation between the lengths of two events in a row."""
    only_days_are_dependent: bool | None
    """Whether, at the 5 % level, daily depths are dependent and event depths are not."""


def serial_correlation(
    values: FloatArray, month: IntArray, linked: BoolArray | None = None
) -> SerialCorrelation | None:
    """Return the lag-one rank correlation r of the values, or None if it cannot be estimated.

    A pair is left out if it has a NaN, or if `linked` is false for its first value. The p-value
    takes r sqrt(pairs - 1) to be standard normal.

    Values are ranked within their calendar month, so that the seasons are not mistaken for
    dependence. Ranking alone gives two of a month's n values a correlation of -1 / (n - 1), and
    that bias is subtracted. This adjustment is this project's own.
    """
    scores, bias = np.full(values.size, np.nan), np.zeros(values.size)
    for calendar_month in range(12):
        in_month = np.flatnonzero((month % 12 == calendar_month) & ~np.isnan(values))
        scores[in_month] = ranks(values[in_month]) / (in_month.size + 1)
        bias[in_month] = -1 / max(in_month.size - 1, 1)
    paired = ~np.isnan(scores[:-1] + scores[1:])
    if linked is not None:
        paired &= linked[:-1]
    earlier, later = scores[:-1][paired], scores[1:][paired]
    if earlier.size < _MIN_PAIRS or min(earlier.std(), later.std()) < NO_SPREAD:
        return None
    expected = (bias[:-1] * (np.diff(month) % 12 == 0))[paired].mean()
    correlation = min(np.corrcoef(earlier, later)[0, 1] - expected, 1)
    p_value = 2 * ndtr(-abs(correlation) * np.sqrt(earlier.size - 1))
    return SerialCorrelation(pairs=earlier.size, correlation=correlation, p_value=p_value)


def serial_dependence(events: Events) -> SerialDependence:
    """Test the days and the complete events of a daily series for serial dependence."""
    rain_mm = events.series.depth_mm
    month = month_index(events.series.minute_of(np.arange(rain_mm.size)))
    linked = ~np.isnan(events.inter_event_minutes)
    depth, length = (
        serial_correlation(np.where(events.touches_missing, np.nan, size), events.month, linked)
        for size in (events.depth_mm, events.steps)
    )
    days = serial_correlation(rain_mm, month)
    return SerialDependence(
        daily_depth=days,
        wet_day_depth=serial_correlation(np.where(rain_mm > 0, rain_mm, np.nan), month),
        event_depth=depth,
        event_length=length,
        only_days_are_dependent=(
            days.p_value < SIGNIFICANCE <= depth.p_value if days and depth else None
        ),
    )
