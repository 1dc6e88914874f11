import numpy as np

from hyeto.hydrology.events.days import DayRule
from hyeto.hydrology.events.event_set import extract_events
from tests.support.data import series_of


def codes(days, **rule):
    found = extract_events(series_of(days, 1440), "rain_run", DayRule(**rule))
    return {warning.code for warning in found.warnings}


def test_a_threshold_that_omits_much_of_the_rain_is_reported():
    days = [0, 10, 0, 4, 0, 4, 0]
    assert "rain_below_threshold" in codes(days, wet_threshold_mm=5)
    assert "rain_below_threshold" not in codes(days, wet_threshold_mm=1)


def test_distributions_that_rest_on_few_events_are_reported(rng):
    days = np.zeros((400, 4))
    days[:, 1:3] = 1 + rng.exponential(8, (400, 2))
    assert "few_events" in codes(days[:20].ravel())
    assert "few_events" not in codes(days.ravel())
