"""One table beside another, cell by cell."""

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.core.periods import Frequency, convert_period
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.posted_tables import FAR_FROM_GAUGE
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.adjusted import without_factors
from hyeto.hydrology.frequency.estimate import Interval
from hyeto.hydrology.frequency.table import Depths

_FAR_RATIO = 1.75
"""A table is far from a gauge's if it is this many times higher or lower at half its durations."""
_FAR_RATIO_OF_ONE_DURATION = 2.5
_JUDGED_ARI_YEARS = 1, 25
"""A gauge's own depths for rarer storms are too uncertain to judge a table by, and those for
commoner ones may be near its resolution. Failing these, the nearest period is used."""


class TableComparison(Value):
    """The cells of a table that another table reaches. Each grid is [duration][period].

    Both tables are shown without their factors for area and climate.
    """

    durations_minutes: list[int]
    """The durations of the rows."""
    return_periods_years: list[float]
    """The return periods of the columns."""
    frequency: Frequency
    """The first table's convention. The other table is read at the same true frequencies."""
    depth_mm: list[list[float]]
    """The first table's depths."""
    other_depth_mm: list[list[float]]
    """The other table's depths."""
    other_lower_mm: list[list[float]] | None
    """The other table's lower bounds, if it has any."""
    other_upper_mm: list[list[float]] | None
    """The other table's upper bounds, if it has any."""
    other_interval: Interval | None
    """What the other table's bounds mean."""
    difference_percent: list[list[float]]
    """How far the first table lies above the other."""


def compare_tables(table: Depths, other: Depths) -> TableComparison:
    """Read `other` at each of a table's cells that lies within it."""
    table, other = without_factors(table), without_factors(other)
    first, last = other.return_periods_years[0], other.return_periods_years[-1]
    periods = {
        own: min(max(period, first), last)
        for own in table.return_periods_years
        if first * (1 - 1e-7)
        <= (period := convert_period(own, table.frequency, other.frequency))
        <= last * (1 + 1e-7)
    }
    shortest, longest = other.durations_minutes[0], other.durations_minutes[-1]
    durations = [minutes for minutes in table.durations_minutes if shortest <= minutes <= longest]
    if not (durations and periods):
        raise Refusal(
            f"The tables have no {'return period' if durations else 'duration'} in common.",
            "Compare with a table that reaches this one's cells.",
            field="compare_with",
        )

    def read(grid: list[list[float]]) -> list[list[float]]:
        return [[round(other.read(grid, d, p), 3) for p in periods.values()] for d in durations]

    depth_mm = [[round(table.depth_at(d, p), 3) for p in periods] for d in durations]
    other_mm = read(other.depth_mm)
    ratios = np.maximum(depth_mm, 1e-3) / np.maximum(other_mm, 1e-3)
    return TableComparison(
        durations_minutes=durations,
        return_periods_years=list(periods),
        frequency=table.frequency,
        depth_mm=depth_mm,
        other_depth_mm=other_mm,
        other_lower_mm=other.lower_mm and read(other.lower_mm),
        other_upper_mm=other.upper_mm and read(other.upper_mm),
        other_interval=other.interval,
        difference_percent=(100 * (ratios - 1)).round(2).tolist(),
    )


def gauge_warnings(comparison: TableComparison) -> list[ResultWarning]:
    """Warn if a table is far from a gauge's own, which is the other table, and guess why."""
    periods, frequency = comparison.return_periods_years, comparison.frequency
    aris = np.array([convert_period(period, frequency, "ari") for period in periods])
    beyond = np.abs(np.log(aris / aris.clip(*_JUDGED_ARI_YEARS)))
    judged = beyond == beyond.min()

    def logs(grid: list[list[float]]) -> FloatArray:
        return np.asarray(np.log(np.maximum(grid, 1e-3))[:, judged].mean(axis=1))

    own = logs(comparison.depth_mm)
    gaps = own - logs(comparison.other_depth_mm)
    is_far = np.abs(gaps) > np.log(_FAR_RATIO)
    if comparison.other_lower_mm and comparison.other_upper_mm:
        is_far &= (own < logs(comparison.other_lower_mm)) | (own > logs(comparison.other_upper_mm))
    if is_far.mean() < 0.5:
        is_far &= np.abs(gaps) > np.log(_FAR_RATIO_OF_ONE_DURATION)
    if not is_far.any():
        return []
    durations, ratios = np.array(comparison.durations_minutes), np.exp(gaps[is_far])
    low, high = (f"{float(f'{ratio:.2g}'):g}" for ratio in (ratios.min(), ratios.max()))
    ratio = low if low == high else f"{low} to {high}"
    guess = _likely_mistake(gaps, durations / 60)
    return [FAR_FROM_GAUGE(durations_minutes=durations[is_far], ratio=ratio, guess=guess)]


def _likely_mistake(gaps: FloatArray, hours: FloatArray) -> str:
    """Name the mistake that best explains the logarithms of the ratios, if any does."""
    mistakes: dict[str, FloatArray | float] = {
        "inches were sent as millimetres": 1 / 25.4,
        "millimetres were sent as inches": 25.4,
        "centimetres were sent as millimetres": 0.1,
        "tenths of a millimetre were sent as millimetres": 10,
        "intensities were sent as depths": 1 / hours,
        "depths were sent as intensities": hours,
        "intensities in in/h were sent as depths in mm": 1 / hours / 25.4,
    }
    misfits = {name: np.abs(gaps - np.log(ratio)).mean() for name, ratio in mistakes.items()}
    best = min(misfits, key=misfits.__getitem__)
    if misfits[best] < np.log(1.5):
        return f"It looks as if {best}."
    return "The table may be of another place."
