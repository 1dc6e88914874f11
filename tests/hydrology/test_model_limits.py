"""What a model can be trusted for: its step, its months, its checks and its interval."""

from dataclasses import replace

import numpy as np
import pytest

from hyeto.core.errors import Refusal
from hyeto.core.warnings import CATALOGUE
from hyeto.hydrology.events.separation import separate
from hyeto.hydrology.frequency.intervals import short_record_error, widened_bounds
from hyeto.hydrology.generators.checks import Check, failed_checks, fit_and_check
from hyeto.hydrology.generators.event.fitting import EventOptions, fit_season
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.limits import ModelLimits
from hyeto.hydrology.generators.pulse import NeymanScott
from hyeto.hydrology.generators.registry import KINDS
from hyeto.hydrology.generators.simulation import synthetic_record
from hyeto.hydrology.generators.storm_counts import seldom_observed_warnings
from hyeto.hydrology.series import month_index
from tests.support.climates import Climate

WHOLE_YEAR = list(range(1, 13))
SEASON = {
    "months": WHOLE_YEAR,
    "storms_per_hour": 0.01,
    "mean_cells_per_storm": 5,
    "mean_cell_delay_minutes": 120,
    "mean_cell_minutes": 30,
    "mean_intensity_mm_per_hour": 2,
}
PULSE = NeymanScott(seasons=[SEASON])
RECORD = Climate(0.05, storms_per_year=120).record(10, np.random.default_rng(1))


def found(warnings):
    return [(each.code, each.severity, list(each.durations_minutes)) for each in warnings]


def codes(warnings):
    return {each.code for each in warnings}


def check(observed, minutes=60, statistic="mean_annual_maximum_mm"):
    bounds = {"lower": 90, "simulated": 100, "upper": 110, "passed": 90 <= observed <= 110}
    return Check(statistic=statistic, duration_minutes=minutes, observed=observed, **bounds)


def test_a_pulse_model_knows_nothing_under_its_finest_scale():
    limits = ModelLimits(PULSE, NeymanScott.options_type(scales_minutes=[180, 1440]))
    expected = [("finer_than_fitted", "serious", [60, 120])]
    assert found(limits.step_warnings(60, [60, 120, 180])) == expected
    assert limits.step_warnings(60, [180]) == limits.step_warnings(180) == []
    posted = ModelLimits(PULSE, None)
    assert found(posted.step_warnings(5)) == [("unknown_fitted_step", "check", [])]
    assert posted.step_warnings(60) == []


def test_an_event_model_knows_nothing_within_an_ordinate():
    hourly, fine = hong_kong(), hong_kong().replace(step_minutes=5)
    assert ModelLimits(hourly, None).step_warnings(60) == hourly.warnings() == []
    assert codes(fine.warnings()) == {"coarse_patterns"}
    limits = ModelLimits(fine, None, warnings=fine.warnings())
    assert found(limits.maxima_warnings(5, [5, 360])) == [("finer_than_fitted", "serious", [5])]


def test_a_failed_check_is_as_severe_as_its_miss_and_concerns_the_nearest_durations():
    severities = [failed_checks([check(observed)])[0].severity for observed in (111, 120, 150, 60)]
    assert severities == ["note", "check", "serious", "serious"]
    checks = [check(120), check(100, 1440), check(200, None, "mean_annual_total_mm")]
    assert found(failed_checks(checks, [60, 120, 720])) == [("failed_checks", "check", [60, 120])]
    assert failed_checks(checks, [1440]) == []
    assert codes(failed_checks([])) == {"unchecked"}


def test_maxima_do_not_inherit_what_concerns_only_a_series():
    counts = CATALOGUE["overdispersed_counts"](season="May", p_value=0.001)
    poor = CATALOGUE["poor_fit"](seasons="May")
    limits = ModelLimits(PULSE, None, warnings=[counts, poor])
    assert limits.series_warnings(60) == [counts, poor]
    assert limits.maxima_warnings(60, [60]) == [poor]


def test_years_of_unlike_storm_counts_are_noted():
    uneven = RECORD.depth_mm.copy()
    uneven[1000:8760] = 0
    steady, unsteady = (
        codes(fit_season(separate(series, 60), WHOLE_YEAR, EventOptions())[2])
        for series in (RECORD, replace(RECORD, depth_mm=uneven))
    )
    assert "overdispersed_counts" in unsteady - steady


def test_a_generator_that_strays_from_its_curve_is_warned_of():
    model = hong_kong()
    early = [0.9] + [1.0] * (len(model.patterns[0].mass_curve) - 1)
    patterns = [model.patterns[0].replace(mass_curve=early), *model.patterns[1:]]
    assert codes(model.replace(patterns=patterns).warnings()) == {"generator_off_curve"}


def test_ten_years_of_a_pulse_models_own_rain_bring_no_warning_above_a_note(rng):
    record, options = synthetic_record(PULSE, 10, 60, 1), NeymanScott.options_type(check_years=10)
    assert {each.severity for each in NeymanScott.fit(record, options, rng).warnings} <= {"note"}


def closed_in_summer():
    month = month_index(RECORD.minute_of(np.arange(RECORD.depth_mm.size))) % 12 + 1
    return replace(RECORD, depth_mm=np.where(np.isin(month, [6, 7, 8]), np.nan, RECORD.depth_mm))


@pytest.mark.parametrize("kind", KINDS.values())
def test_closed_months_are_refused_by_name(kind, rng):
    with pytest.raises(Refusal, match=r"Jun-Aug.*cannot assume that it is dry.*as zeros"):
        kind.fit(closed_in_summer(), kind.options_type(), rng)


def test_closed_months_that_join_a_season_are_warned_of(rng):
    options = NeymanScott.options_type(seasons=[WHOLE_YEAR], check_years=10)
    checked = fit_and_check(NeymanScott, closed_in_summer(), options, rng, lambda *_: None)
    assert "seldom_observed_months" in codes(checked.warnings)
    assert seldom_observed_warnings(RECORD) == []


def test_the_error_of_a_short_record_is_near_the_textbook_one(rng):
    # By maximum likelihood, a Gumbel median has the variance
    # (1.11 + 0.51 y + 0.61 y^2) scale^2 / n, which is about 1.4 scale^2 / n at y = 0.367.
    error = short_record_error(rng.gumbel(100, 10, (1, 20_000)), np.array([0.5]), 20, rng)
    assert error.item() == pytest.approx(10 * np.sqrt(1.4 / 20) / 103.67, rel=0.12)


def test_independent_errors_add_in_squares():
    depth = np.array([[100.0]])
    bounds = depth * np.exp(-0.3), depth * np.exp(0.3)
    widened = widened_bounds(depth, bounds, np.array([[0.4 / 1.645]]), 0.9)
    assert np.ravel(widened) == pytest.approx(100 * np.exp([-0.5, 0.5]), rel=1e-3)


def test_correlations_that_contradict_each_other_are_noted():
    model = hong_kong()
    absurd = {"duration_depth": 0.9, "duration_inter_event": 0.9, "depth_inter_event": -0.9}
    seasons = [season.replace(correlations=absurd) for season in model.seasons]
    assert codes(model.replace(seasons=seasons).warnings()) == {"unreachable_correlations"}


def test_a_season_with_few_storms_is_noted():
    events = separate(replace(RECORD, depth_mm=RECORD.depth_mm * (RECORD.depth_mm > 12)), 60)
    month, year = (
        codes(fit_season(events[: len(events) // 4], months, EventOptions())[2])
        for months in ([2], WHOLE_YEAR)
    )
    assert "thin_season" in month - year
