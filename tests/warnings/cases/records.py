"""The quality of a record."""

import numpy as np

from hyeto.hydrology.quality.screening import CheckedRecord
from tests.support.data import series_of
from tests.warnings.rain import daily, hour, hourly
from tests.warnings.table import case


def regular():
    """2001 to 2006, with 0.2, 12 and 3.4 mm from 05:00 on every third day."""
    return np.resize([*[0] * 5, 0.2, 12, 3.4, *[0] * 64], hour(2007)).astype(float)


def checked(rain, step_minutes=60):
    return CheckedRecord(series_of(rain, step_minutes)).warnings()


def with_peak(depth_mm):
    rain = regular()
    rain[6] = depth_mm
    return rain


@case("serious", "900.0 mm")
def impossible_value(faulty):
    return checked(with_peak(900 if faulty else 15))


@case("serious", "150.0 mm")
def suspect_value(faulty):
    return checked(with_peak(150 if faulty else 15))


@case("check", "900.0 mm")
def data_left_out(faulty):
    return CheckedRecord(series_of(with_peak(900 if faulty else 15))).screened.warnings()


@case("serious", "25.0 mm")
def likely_accumulation(faulty):
    rain = regular()
    rain[10:20], rain[20] = np.nan if faulty else 0, 25
    return checked(rain)


@case("check", "stuck")
def stuck_value(faulty):
    rain = hourly()
    if faulty:
        rain[1000:1200] = 2
    return checked(rain)


@case("check", "2003-05-01")
def false_zeros(faulty):
    rain = regular()
    if faulty:
        rain[hour(2003, 5) : hour(2003, 11)] = 0
    return checked(rain)


@case("note", "2005")
def resolution_change(faulty):
    rain = regular()
    if faulty:
        rain[hour(2005) :] = (rain[hour(2005) :] / 2.54).round() * 2.54
    return checked(rain)


@case("serious", "3 h")
def shared_totals(faulty):
    rain = hourly()
    return checked(np.repeat(rain.reshape(-1, 3).mean(axis=1), 3).round(1) if faulty else rain)


@case("serious", "30")
def gauge_overflow(faulty):
    return checked(daily().clip(0, 30 if faulty else None), 1440)
