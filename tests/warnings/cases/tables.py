"""DDF tables and pooling."""

import numpy as np

from hyeto.hydrology.frequency.estimate import Estimate, Interval
from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.methods import estimate_ddf
from hyeto.hydrology.frequency.table import build_table
from tests.support.data import series_of
from tests.support.regions import Region
from tests.warnings.rain import daily, day, in_months, seeded
from tests.warnings.table import case


def tabled(days, method="recommended", periods=(2, 10), pool=(), **options):
    neighbours = [(f"N{number}", series) for number, series in enumerate(pool)]
    sources = Sources(1440, series_of(days, 1440), gauge_id="own", neighbours=neighbours)
    options = FrequencyOptions(**options)
    return estimate_ddf(method, sources, [1440], list(periods), options, seeded()).warnings


@case("note", "from 100 years on")
def far_extrapolation(faulty):
    return tabled(daily(20), periods=[2, 100 if faulty else 20])


@case("check", "at 24 h rise")
def trend(faulty):
    days = daily(40)
    return tabled(days * np.linspace(1, 5 if faulty else 1, days.size))


def with_storm(ratio):
    """19 July 2001 has so many times the largest depth of the other days."""
    days = daily()
    days[198:201] = 0, ratio * days.max(), 0
    return days


@case("serious", "in 24 h from 2001-07-19")
def dominant_value(faulty):
    return tabled(with_storm(12 if faulty else 1.1))


@case("check", "At 24 h")
def storm_capped(faulty):
    return tabled(with_storm(12 if faulty else 1.1))


@case("note", "In 1 of 20 years (2001)")
def maximum_at_gap(faulty):
    days = with_storm(1.1)
    days[200 if faulty else 230] = np.nan
    return tabled(days)


@case("note", "(2001)")
def largest_storm_kept(faulty):
    days = with_storm(1.5 if faulty else 0.5)
    days[:60] = np.nan
    return tabled(days)


@case("serious", "up to 300 % above")
def largest_storm_lost(faulty):
    days = with_storm(4)
    if faulty:
        days[:60] = np.nan
    return tabled(days)


@case("note", "2003")
def rainless_years(faulty):
    days = daily()
    if faulty:
        days[day(2003) : day(2004)] = 0
    return tabled(days)


@case("serious", "Jun")
def neglected_months(faulty):
    days = daily()
    if faulty:
        days[in_months(days.size, [6, 7, 8])] = np.nan
    return tabled(days)


@case("check", "1.33 times as often")
def incomplete_years(faulty):
    days = daily()
    if faulty:
        days[::4] = np.nan
    return tabled(days, min_observed_share=0.7)


@case("note", "20 years give no upper bound")
def open_upper_bound(faulty):
    periods = [2, 20] if faulty else [2]
    return tabled(daily(20), "annual_maxima", periods, distribution="empirical")


@case("note", "Depths at 2 h")
def order_restored(faulty):
    depth_mm = np.array([[50.0], [35 if faulty else 65]])
    interval = Interval(confidence=0.9, method="", covers="")
    estimate = Estimate(depth_mm, depth_mm, depth_mm, interval, "gev")
    return build_table(estimate, [60, 120], [100], step_minutes=60, corrected=False)[1]


@case("check", "At 24 h")
def heavy_tail(faulty):
    [record] = Region(0.55 if faulty else 0).records(1, 60, seeded())
    return tabled(record.depth_mm)


def pooled(power):
    """Twelve gauges of one climate, but for the depths of one, which are raised to a power."""
    own, *pool = Region(0.1, correlation=0.5).records(12, 30, seeded())
    pool[3] = series_of(10 * (pool[3].depth_mm / 10) ** power, 1440)
    return tabled(own.depth_mm, pool=pool)


@case("check", "at 24 h")
def heterogeneous_region(faulty):
    return pooled(4 if faulty else 1)


@case("check", "Gauge N3")
def discordant_gauge(faulty):
    return pooled(4 if faulty else 1)
