"""All of Takashima's tables and fitted distributions for one set of rain runs or clusters."""

from datetime import time
from typing import Annotated

import numpy as np
from pydantic import WithJsonSchema

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.events import FEW_EVENTS
from hyeto.core.warnings.shared import THIN_POISSON_GAMMA_LAW
from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.events import cluster_distributions as fits
from hyeto.hydrology.events import clusters
from hyeto.hydrology.events.days import DayRule, clock_time
from hyeto.hydrology.events.dependence import SerialDependence, serial_dependence
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.series import COMPLETE_SHARE, Series
from hyeto.hydrology.statistics import NO_SPREAD

_MIN_VALUES = 5
_MIN_NTH_DAY_VALUES = 20
_MAX_NTH_DAY = 7
_RELIABLE_EVENTS = 30
_MIN_SPREAD_RATIO = 0.85
"""A fitted standard deviation below this share of the observed one means too thin a tail."""


class CountSummary(Value):
    """The statistics of monthly counts. Months without a count are left out."""

    total: int
    """The sum of the counts."""
    mean: float | None
    """The mean."""
    standard_deviation: float | None
    """The standard deviation."""
    coefficient_of_variation: float | None
    """The standard deviation divided by the mean."""


class MonthlyCounts(Value):
    """The number of events in each month of each year (Takashima, Tables 4 and 7)."""

    years: list[int]
    """The years of the rows of `counts`."""
    counts: list[list[int | None]]
    """The counts, as [year][month]. A count is null if under 90 % of the month is observed."""
    year_totals: list[int | None]
    """The count of each year. It is null if one of its months has no count."""
    by_month: list[CountSummary]
    """One summary for each calendar month, starting with January."""
    all_months: CountSummary
    """The summary of all months together."""


class DailyStatistics(Value):
    """The tables and fitted distributions of a set of rain runs or rain clusters.

    The distributions leave out events that touch missing days. A distribution is null if it
    would be fitted to fewer than five values.
    """

    day_start: Annotated[time, WithJsonSchema({"type": "string", "format": "time-local"})]
    """The time at which each day begins."""
    wet_threshold_mm: float
    """A day with less rain than this is dry."""
    wet_days: int
    """The number of wet days."""
    dry_days: int
    """The number of dry days."""
    missing_days: int
    """The number of days that were not observed."""
    dry_run_count: int
    """The number of dry runs."""
    events_by_month: MonthlyCounts
    """The number of events in each month."""
    dry_runs_by_month: MonthlyCounts
    """The number of dry runs in each month."""
    length_days: fits.ClusterLengthDistribution | None
    """The distribution of an event's length."""
    depth_mm: fits.ClusterDepthDistribution | None
    """The distribution of an event's depth."""
    dry_run_days: fits.DryRunDistribution | None
    """The distribution of a dry run's length."""
    interval_days: fits.ClusterIntervalDistribution | None
    """The distribution of the time between events."""
    nth_day_depth_mm: list[fits.NthDayDistribution]
    """One distribution for each of the first seven days that twenty events or more reach."""
    serial_dependence: SerialDependence
    """Whether each day or event depends on the one before."""

    @property
    def day_rule(self) -> DayRule:
        """The rule that gives the same days again from the same record."""
        # Days can only begin off the hour if the original rule gave no hour.
        hour = None if self.day_start.minute else self.day_start.hour
        return DayRule(wet_threshold_mm=self.wet_threshold_mm, day_start_hour=hour)


def daily_statistics(events: Events, wet_threshold_mm: float) -> DailyStatistics:
    """Count the days and events of a daily series, and fit Takashima's distributions to them."""
    days, complete = events.series, events.complete
    dry_first, dry_days = clusters.dry_runs(events)
    intervals = clusters.intervals_days(events)
    intervals = intervals[~np.isnan(intervals)]
    enough = len(complete) >= _MIN_VALUES
    rain_mm, numbers = complete.rain_mm, clusters.day_numbers(complete)
    nth_days = [rain_mm[numbers == number] for number in range(_MAX_NTH_DAY)]
    return DailyStatistics(
        day_start=clock_time(days.start_minute),
        wet_threshold_mm=wet_threshold_mm,
        wet_days=days.wet.index.size,
        dry_days=np.count_nonzero(days.depth_mm == 0),
        missing_days=days.missing.size,
        dry_run_count=dry_days.size,
        events_by_month=monthly_counts(days, clusters.centres_of_gravity(events)),
        dry_runs_by_month=monthly_counts(days, dry_first + dry_days / 2),
        length_days=fits.fit_lengths(complete.steps) if enough else None,
        depth_mm=fits.fit_depths(complete.depth_mm, complete.steps) if enough else None,
        dry_run_days=fits.fit_dry_runs(dry_days) if dry_days.size >= _MIN_VALUES else None,
        interval_days=fits.fit_intervals(intervals) if intervals.size >= _MIN_VALUES else None,
        nth_day_depth_mm=[
            fits.fit_nth_day(day, sample)
            for day, sample in enumerate(nth_days, start=1)
            if sample.size >= _MIN_NTH_DAY_VALUES and sample.std() > NO_SPREAD
        ],
        serial_dependence=serial_dependence(events),
    )


def fit_warnings(statistics: DailyStatistics, subject: str) -> list[ResultWarning]:
    """Warn if the distribution of depths is fitted to few events, or has too thin a tail."""
    fit = statistics.depth_mm
    if fit is None:
        return []
    if fit.histogram.count < _RELIABLE_EVENTS:
        return [FEW_EVENTS(subject=subject, count=fit.histogram.count)]
    fitted, observed = fit.standard_deviation_mm, fit.histogram.standard_deviation
    if fitted < _MIN_SPREAD_RATIO * observed:
        spread = f"its standard deviation is {fitted:.1f} mm against {observed:.1f} mm observed"
        # This fit only describes the events. No table, storm or default model uses it.
        return [THIN_POISSON_GAMMA_LAW(severity="note", evidence=f" at {subject} ({spread})")]
    return []


def monthly_counts(days: Series, centres: FloatArray) -> MonthlyCounts:
    """Count events by the month of their centres, which are in days since the series began."""
    months = days.months()
    counts = np.diff(np.searchsorted(centres, months.edges))
    years = np.arange(months.year[0], months.year[-1] + 1)
    table = np.full((years.size, 12), np.nan)
    observed = months.observed_share >= COMPLETE_SHARE
    table[months.year[observed] - years[0], months.month[observed] % 12] = counts[observed]
    return MonthlyCounts(
        years=years.tolist(),
        counts=[_int_or_none(row) for row in table],
        year_totals=_int_or_none(table.sum(axis=1)),
        by_month=[_summarise_counts(column) for column in table.T],
        all_months=_summarise_counts(table.ravel()),
    )


def _int_or_none(counts: FloatArray) -> list[int | None]:
    return [None if np.isnan(count) else int(count) for count in counts]


def _summarise_counts(counts: FloatArray) -> CountSummary:
    counts = counts[~np.isnan(counts)]
    mean = float(counts.mean()) if counts.size else None
    spread = float(counts.std(ddof=1)) if counts.size > 1 else None
    return CountSummary(
        total=int(counts.sum()),
        mean=mean,
        standard_deviation=spread,
        coefficient_of_variation=spread / mean if mean and spread is not None else None,
    )
