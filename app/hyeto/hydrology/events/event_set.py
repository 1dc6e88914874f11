"""The events of one record by any method, with their description and their warnings."""

from dataclasses import dataclass
from typing import Literal, Self, get_args

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.core.warnings import ResultWarning
from hyeto.core.warnings.events import NO_EVENTS
from hyeto.core.warnings.shared import MANY_INCOMPLETE_EVENTS
from hyeto.hydrology.events.clusters import rain_clusters, rain_runs
from hyeto.hydrology.events.daily_statistics import DailyStatistics, daily_statistics, fit_warnings
from hyeto.hydrology.events.days import DayRule, drizzle_warnings, sum_to_days, without_drizzle
from hyeto.hydrology.events.gaps import GapEstimates, estimate_gaps
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import EventCriteria, Events, find_events
from hyeto.hydrology.series import MINUTES_PER_DAY, Series

DailyMethod = Literal["rain_run", "rain_cluster"]
EventMethod = Literal["dry_gap", DailyMethod]
DAILY_METHODS = get_args(DailyMethod)

_MAX_INCOMPLETE_SHARE = 0.1


class EventCounts(Value):
    """How many events a record has."""

    count: int
    """The number of events."""
    incomplete_count: int
    """The number of events that touch missing data. Fits do not use their sizes or shapes."""
    observed_years: float
    """The length of the record, without its missing steps."""
    events_per_year: float
    """The mean number of events in an observed year."""

    @classmethod
    def of(cls, events: Events, **fields: object) -> Self:
        """Count the events. `fields` are the further fields of a subclass."""
        return cls(
            count=len(events),
            incomplete_count=events.touches_missing.sum(),
            observed_years=events.series.observed_years,
            events_per_year=len(events) / events.series.observed_years,
            **fields,
        )


class EventDescription(EventCounts):
    """How the events of one record were cut, and their statistics."""

    step_minutes: int
    """The step of the series that was cut. It is one day for rain runs and clusters."""
    criteria: EventCriteria | None = None
    """The criteria that the dry_gap method applied to this record."""
    gap_estimates: GapEstimates | None = None
    """Estimates of the dry gap that makes storms independent, for the dry_gap method."""
    daily: DailyStatistics | None = None
    """The tables and fitted distributions of rain runs or clusters."""


@dataclass(frozen=True)
class ExtractedEvents:
    """The events of one record, with their description and the warnings about them."""

    events: Events
    description: EventDescription
    warnings: list[ResultWarning]


def extract_events(
    series: Series, method: EventMethod, rule: EventRule | DayRule, subject: str = "the record"
) -> ExtractedEvents:
    """Cut a record into events, and describe them.

    The dry_gap method takes an `EventRule`, and the daily methods take a `DayRule`. `subject`
    names the record in warnings. The quality of the record itself is not checked here.
    """
    if isinstance(rule, DayRule) != (method in DAILY_METHODS):
        raise TypeError(f"The {method} method does not take a {type(rule).__name__}.")
    if not series.observed_years:
        raise Refusal(
            f"Every step of {subject} is missing, or is left out by the quality checks.",
            "Import more data, or set keep_flagged.",
        )
    criteria = estimates = daily = None
    warnings = []
    if isinstance(rule, DayRule):
        days, threshold_mm = sum_to_days(series, rule.day_start_hour), rule.wet_threshold_mm
        events = daily_events(without_drizzle(days, threshold_mm), method)
        daily = daily_statistics(events, threshold_mm)
        warnings = drizzle_warnings(days, threshold_mm, subject) + fit_warnings(daily, subject)
    else:
        criteria, estimates = rule.criteria_for(series), estimate_gaps(series)
        events = find_events(series, criteria)
    step = events.series.step_minutes
    description = EventDescription.of(
        events, step_minutes=step, criteria=criteria, gap_estimates=estimates, daily=daily
    )
    count, incomplete = description.count, description.incomplete_count
    if not count:
        warnings.append(NO_EVENTS(subject=subject))
    elif incomplete > _MAX_INCOMPLETE_SHARE * count:
        warnings.append(MANY_INCOMPLETE_EVENTS(incomplete=incomplete, count=count, subject=subject))
    return ExtractedEvents(events, description, warnings)


def daily_events(days: Series, method: str) -> Events:
    """Return the rain runs or the rain clusters of a daily series, as the daily method says."""
    return rain_runs(days) if method == "rain_run" else rain_clusters(days)


def default_event_method(step_minutes: int, storms: EventRule) -> EventMethod:
    """Return rain_cluster for a daily record with the default storm rule, and otherwise dry_gap."""
    daily = step_minutes == MINUTES_PER_DAY and storms == EventRule()
    return "rain_cluster" if daily else "dry_gap"
