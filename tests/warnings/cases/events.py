"""Events, patterns and disaggregation."""

import numpy as np

from hyeto.hydrology.disaggregation.fragments import FragmentOptions, disaggregate
from hyeto.hydrology.events.areal import ArealRule, areal_clusters
from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.event_set import extract_events
from hyeto.hydrology.events.rule import EventRule
from hyeto.hydrology.events.separation import separate
from hyeto.hydrology.patterns.classification import PatternOptions, classify
from hyeto.hydrology.patterns.plan import plan_patterns
from hyeto.hydrology.patterns.shapes import storm_shapes
from tests.support.data import series_of
from tests.warnings.rain import daily, day, in_months, seeded
from tests.warnings.table import case


def rain_runs(days, **rule):
    return extract_events(series_of(days, 1440), "rain_run", DayRule(**rule)).warnings


def showers(count):
    """So many wet days of 1, 2, 3, ... mm, each between two dry days."""
    return np.ravel([[0.0, mm, 0] for mm in range(1, count + 1)])


@case("check", "criteria")
def no_events(faulty):
    rule = EventRule(min_depth_mm=500 if faulty else 5)
    return extract_events(series_of(showers(20), 1440), "dry_gap", rule).warnings


@case("note", "only 8 complete events")
def few_events(faulty):
    return rain_runs(showers(8 if faulty else 100))


@case("check", "under 5 mm count as dry, which omits 50%")
def rain_below_threshold(faulty):
    return rain_runs([0, 8, 0, 4, 0, 4, 0], wet_threshold_mm=5 if faulty else 1)


@case("check", "10 of the 20 events")
def many_incomplete_events(faulty):
    days = showers(20)
    if faulty:
        days[2::6] = np.nan
    return rain_runs(days)


def basin(rain_mm):
    gauges = [series_of(days, 1440) for days in rain_mm]
    return areal_clusters(gauges, ArealRule(), 0.1).warnings


@case("note", "across 3 gauges")
def few_gauges(faulty):
    return basin(np.outer(range(1, 4 if faulty else 11), showers(4)))


@case("note", "On 1 of 4 wet days")
def partial_areal_means(faulty):
    rain_mm = np.outer(range(1, 11), showers(4))
    if faulty:
        rain_mm[0, 1] = np.nan
    return basin(rain_mm)


def planned(long_clusters):
    long = [[1, 10 + number, 2, 0, 0, 0] for number in range(long_clusters)]
    broken = [[1, 0, 2 + number, 0, 0, 0] for number in range(40)]
    days = series_of(np.r_[0, 0, np.ravel(long + broken)], 1440)
    return plan_patterns(days, DayRule(), "rain_cluster", PatternOptions()).warnings


@case("note", "last 3 days or more")
def patterns_from_wet_spells(faulty):
    return planned(3 if faulty else 100)


@case("note", "is 2 and not 6")
def fewer_patterns(faulty):
    return planned(25 if faulty else 100)


def three_hour_storms():
    return seeded().uniform(1, 9, (200, 3))


def classified(storms):
    events = separate(series_of(np.pad(storms, ((0, 0), (12, 12))).ravel()), 600)
    return classify([storm_shapes(events, 3)], PatternOptions(groups=1, ordinates=3)).warnings


@case("note", "spread of all patterns")
def small_pattern(faulty):
    return classified(three_hour_storms()[: 10 if faulty else None])


@case("note", "correlations")
def repaired_correlations(faulty):
    """Two ordinates that are always equal have a correlation of one."""
    return classified(three_hour_storms()[:, [0, 0 if faulty else 2, 1]] * [1, 1, 9])


@case("note", "Johnson")
def johnson_edge(faulty):
    """The ratio of two ordinates never varies."""
    return classified(three_hour_storms()[:, [0, 0 if faulty else 2, 1]] * [1, 2, 0.1])


def disaggregated(days, donor_days):
    """Each of the donor's days has all its rain in one hour."""
    donor = series_of(np.outer(donor_days, np.eye(24)[3]).ravel())
    return disaggregate(series_of(days, 1440), donor, FragmentOptions(), seeded()).warnings


@case("check", "3.0 observed years")
def short_donor(faulty):
    return disaggregated(daily(2), daily(3 if faulty else 15))


@case("check", "2 of the 2 wettest days")
def stretched_donor_days(faulty):
    return disaggregated(daily(2), daily(15).clip(0, 5 if faulty else None))


@case("check", "other seasons")
def donor_out_of_season(faulty):
    donor = daily(15)
    if faulty:
        donor[in_months(donor.size, range(4, 11))] = 0
    return disaggregated(daily(2), donor)


@case("check", "1,461 mm a year against 365 mm here")
def donor_climate_differs(faulty):
    return disaggregated(np.ones(day(2003)), np.full(day(2013), 4 if faulty else 1))
