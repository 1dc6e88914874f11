"""Sound records, which each case spoils in its own way. Every call gives a new array."""

from datetime import datetime, timedelta

import numpy as np

from tests.support.climates import Climate

WHOLE_YEAR = list(range(1, 13))


def seeded(seed=1):
    return np.random.default_rng(seed)


def day(year, month=1, day=1):
    """The number of a day in a record that starts with 2001."""
    return (datetime(year, month, day) - datetime(2001, 1, 1)) // timedelta(days=1)


def hour(*date):
    return 24 * day(*date)


def daily(years=20):
    """Exponential depths with a mean of 8 mm, on two days in five."""
    rng, days = seeded(), day(2001 + years)
    return (rng.exponential(8, days) * (rng.random(days) < 0.4)).round(1)


def hourly(years=10):
    return Climate(0.05, storms_per_year=120).record(years, seeded()).depth_mm.round(1)


def in_months(days, months):
    """Which of the first so many days lie in those months."""
    dates = np.datetime64("2001-01-01") + np.arange(days)
    return np.isin(dates.astype("M8[M]").astype(int) % 12 + 1, months)
