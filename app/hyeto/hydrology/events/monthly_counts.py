"""How many events each month of each year has (Takashima's Tables 4 and 7)."""

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.series import COMPLETE_SHARE, Series


class CountSummary(Value):
    """Over the months that have a count."""

    total: int
    mean: float | None
    standard_deviation: float | None
    coefficient_of_variation: float | None


class MonthlyCounts(Value):
    years: list[int]
    counts: list[list[int | None]]
    """As [year][month]. Null where the month is under 90 % observed."""
    year_totals: list[int | None]
    by_month: list[CountSummary]
    """January first."""
    all_months: CountSummary


def monthly_counts(days: Series, centres: FloatArray) -> MonthlyCounts:
    """An event counts in the month of its centre, which is given in days since the start."""
    months = days.months()
    counts = np.diff(np.searchsorted(centres, months.edges))
    years = np.arange(months.year[0], months.year[-1] + 1)
    table = np.full((years.size, 12), np.nan)
    seen = months.observed_share >= COMPLETE_SHARE
    table[months.year[seen] - years[0], months.month[seen] % 12] = counts[seen]
    return MonthlyCounts(
        years=years.tolist(),
        counts=[_whole_or_null(row) for row in table],
        year_totals=_whole_or_null(table.sum(axis=1)),
        by_month=[_summary(column) for column in table.T],
        all_months=_summary(table.ravel()),
    )


def _whole_or_null(counts: FloatArray) -> list[int | None]:
    return [None if np.isnan(count) else int(count) for count in counts]


def _summary(counts: FloatArray) -> CountSummary:
    counts = counts[~np.isnan(counts)]
    mean = float(counts.mean()) if counts.size else None
    spread = float(counts.std(ddof=1)) if counts.size > 1 else None
    return CountSummary(
        total=int(counts.sum()),
        mean=mean,
        standard_deviation=spread,
        coefficient_of_variation=spread / mean if mean and spread is not None else None,
    )
