"""All of Takashima's tables and laws for one set of rain runs or clusters."""

from datetime import time
from typing import Annotated

import numpy as np
from pydantic import WithJsonSchema

from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.hydrology.events import cluster_laws as laws
from hyeto.hydrology.events.days import clock_time
from hyeto.hydrology.events.dependence import SerialDependence, serial_dependence
from hyeto.hydrology.events.monthly_counts import MonthlyCounts, monthly_counts
from hyeto.hydrology.events.runs import centres_of_gravity, day_numbers, dry_runs, intervals_days
from hyeto.hydrology.events.separation import Events
from hyeto.hydrology.statistics import NO_SPREAD

_MIN_VALUES = 5
_MIN_NTH_DAYS = 20
_MAX_NTH_DAYS = 7
_FEW_EVENTS = 30
_THIN_SPREAD = 0.85


class DailyStatistics(Value):
    """The laws leave out events that touch missing days. One with under five values is null."""

    day_start: Annotated[time, WithJsonSchema({"type": "string", "format": "time-local"})]
    wet_threshold_mm: float
    wet_days: int
    dry_days: int
    missing_days: int
    dry_run_count: int
    events_by_month: MonthlyCounts
    dry_runs_by_month: MonthlyCounts
    length_days: laws.LengthLaw | None
    depth_mm: laws.DepthLaw | None
    dry_run_days: laws.DryRunLaw | None
    interval_days: laws.IntervalLaw | None
    nth_day_depth_mm: list[laws.NthDayLaw]
    """For each day that twenty events reach."""
    serial_dependence: SerialDependence


def daily_statistics(events: Events, wet_threshold_mm: float) -> DailyStatistics:
    days, whole = events.series, events.complete
    dry_first, dry_days = dry_runs(events)
    intervals = intervals_days(events)
    intervals = intervals[~np.isnan(intervals)]
    enough = len(whole) >= _MIN_VALUES
    rain_mm, numbers = whole.rain_mm, day_numbers(whole)
    nth_days = [rain_mm[numbers == number] for number in range(_MAX_NTH_DAYS)]
    return DailyStatistics(
        day_start=clock_time(days.start_minute),
        wet_threshold_mm=wet_threshold_mm,
        wet_days=days.wet.index.size,
        dry_days=np.count_nonzero(days.depth_mm == 0),
        missing_days=days.missing.size,
        dry_run_count=dry_days.size,
        events_by_month=monthly_counts(days, centres_of_gravity(events)),
        dry_runs_by_month=monthly_counts(days, dry_first + dry_days / 2),
        length_days=laws.fit_lengths(whole.steps) if enough else None,
        depth_mm=laws.fit_depths(whole.depth_mm, whole.steps) if enough else None,
        dry_run_days=laws.fit_dry_runs(dry_days) if dry_days.size >= _MIN_VALUES else None,
        interval_days=laws.fit_intervals(intervals) if intervals.size >= _MIN_VALUES else None,
        nth_day_depth_mm=[
            laws.fit_nth_day(day, sample)
            for day, sample in enumerate(nth_days, start=1)
            if sample.size >= _MIN_NTH_DAYS and sample.std() > NO_SPREAD
        ],
        serial_dependence=serial_dependence(events),
    )


def law_warnings(statistics: DailyStatistics, subject: str) -> list[ResultWarning]:
    law = statistics.depth_mm
    if law is None:
        return []
    if law.histogram.count < _FEW_EVENTS:
        message = f"The laws of {subject} rest on only {law.histogram.count} complete events."
        return [ResultWarning(code="few_events", message=message)]
    if law.standard_deviation_mm < _THIN_SPREAD * law.histogram.standard_deviation:
        message = (
            f"The Poisson-gamma law of event depths at {subject} is too thin: its standard "
            f"deviation is {law.standard_deviation_mm:.1f} mm against "
            f"{law.histogram.standard_deviation:.1f} observed. Do not read extremes from it; the "
            "daily_cluster model does not by default."
        )
        return [ResultWarning(code="thin_poisson_gamma_law", message=message)]
    return []
