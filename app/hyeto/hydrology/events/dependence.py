"""A test of Takashima's claim: days depend on each other, and clusters do not."""

import numpy as np
from scipy.stats import norm, rankdata

from hyeto.core.values import Value
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import month_index
from hyeto.hydrology.statistics import NO_SPREAD, SIGNIFICANCE

_MIN_PAIRS = 20


class SerialCorrelation(Value):
    """The rank correlation of each value with the next."""

    pairs: int
    correlation: float
    p_value: float
    """Two-sided. A small one means dependence."""


class SerialDependence(Value):
    """A correlation is null if it has under 20 pairs, or if the values do not vary."""

    daily_depth: SerialCorrelation | None
    wet_day_depth: SerialCorrelation | None
    """Of wet days that follow each other."""
    event_depth: SerialCorrelation | None
    event_length: SerialCorrelation | None
    only_days_are_dependent: bool | None
    """The claim: at the 5 % level, daily depths are dependent and event depths are not."""


def serial_correlation(
    values: FloatArray, month: IntArray, linked: BoolArray | None = None
) -> SerialCorrelation | None:
    """Pairs with a NaN are left out, and so are those whose first is not `linked` to the next.

    Values are ranked within their calendar month, or the seasons would pass for dependence.
    Two of one month's n ranks have a correlation of -1 / (n - 1) by that alone, which is taken out.
    """
    scores, bias = np.full(values.size, np.nan), np.zeros(values.size)
    for each in range(12):
        inside = np.flatnonzero((month % 12 == each) & ~np.isnan(values))
        scores[inside] = rankdata(values[inside]) / (inside.size + 1)
        bias[inside] = -1 / max(inside.size - 1, 1)
    paired = ~np.isnan(scores[:-1] + scores[1:])
    if linked is not None:
        paired &= linked[:-1]
    earlier, later = scores[:-1][paired], scores[1:][paired]
    if earlier.size < _MIN_PAIRS or min(earlier.std(), later.std()) < NO_SPREAD:
        return None
    expected = (bias[:-1] * (np.diff(month) % 12 == 0))[paired].mean()
    correlation = min(np.corrcoef(earlier, later)[0, 1] - expected, 1)
    p_value = 2 * norm.sf(abs(correlation) * np.sqrt(earlier.size - 1))
    return SerialCorrelation(pairs=earlier.size, correlation=correlation, p_value=p_value)


def serial_dependence(events: Events) -> SerialDependence:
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
