from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError

from hyeto.core.errors import Refusal
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.seasons import EACH_MONTH, WHOLE_YEAR
from hyeto.hydrology.series import month_index

EVERYTHING = ["coefficient_of_variation", "autocorrelation", "skewness", "dry_probability"]


def fit(kind, series, seed=1, **options):
    options = kind.options_type(**{"seasons": WHOLE_YEAR, "check_years": 10} | options)
    return kind.fit(series, options, np.random.default_rng(seed))


def codes(result):
    return {warning.code for warning in result.warnings}


def with_months(series, months, depth_mm):
    month = month_index(series.minute_of(np.arange(series.depth_mm.size))) % 12 + 1
    return replace(series, depth_mm=np.where(np.isin(month, months), depth_mm, series.depth_mm))


@pytest.fixture(scope="module")
def record(build, record_of):
    return record_of(build(BartlettLewis, {"cell_rate_shape": 4}), 20)


@pytest.mark.parametrize("intensity", ["exponential", "gamma"])
@pytest.mark.parametrize(
    ("kind", "changes", "fields", "options"),
    [
        (NeymanScott, {}, {}, {}),
        (NeymanScott, {}, {"cell_count": "poisson"}, {"cell_count": "poisson"}),
        (BartlettLewis, {}, {}, {"variant": "original"}),
        (BartlettLewis, {"cell_rate_shape": 4}, {}, {}),
    ],
)
def test_a_fit_recovers_a_simulated_records_statistics(
    build, record_of, kind, changes, fields, options, intensity
):
    truth = build(kind, changes | {"intensity_shape": 3 if intensity == "gamma" else 1}, **fields)
    result = fit(
        kind,
        record_of(truth, 60),
        statistics=EVERYTHING,
        weighting="sampling_error",
        intensity=intensity,
        check_years=240,
        **options,
    )
    (season,) = result.diagnostics.seasons
    assert not season.poor_fit
    for row in season.statistics:
        assert abs(row.analytic - row.observed) < 3 * row.standard_error
        # Four times the years have half the record's error.
        assert abs(row.simulated - row.analytic) < 5 * row.standard_error / 2
        if row.statistic == "dry_probability":
            exact = truth.moments(1, row.scale_minutes).dry_probability
            assert abs(row.analytic - exact) < 4 * row.standard_error


@pytest.mark.parametrize("kind", [NeymanScott, BartlettLewis])
def test_the_optimisers_agree(record, kind):
    fast, *others = (
        fit(kind, record, optimiser=name).diagnostics.seasons[0].objective
        for name in ("least_squares", "simplex", "evolution")
    )
    assert others == pytest.approx([fast, fast], rel=0.02)


@pytest.mark.parametrize("kind", [NeymanScott, BartlettLewis])
def test_the_filled_in_options_and_the_seed_repeat_a_fit(record, kind):
    first = fit(kind, record, seasons=None)
    assert first.options.seasons == EACH_MONTH
    assert first.options.scales_minutes == [60, 180, 360, 1440]
    again = fit(kind, record, **first.options.model_dump(mode="json"))
    assert again == first
    for value in (first.model, first.options, first.diagnostics):
        assert type(value).model_validate_json(value.model_dump_json()) == value


def test_missing_years_are_not_dry_years(record):
    holed = record.depth_mm.copy()
    holed[: holed.size // 2] = np.nan
    found = fit(NeymanScott, replace(record, depth_mm=holed)).diagnostics
    assert found.analytic_annual_mm == pytest.approx(np.nanmean(holed) * 8765.82)


def test_a_bound_that_binds_is_flagged_and_a_fixed_value_is_not(record):
    bounds = {
        "mean_cell_minutes": {"lower": 400, "upper": 600},
        "mean_cells_per_storm": {"lower": 3, "upper": 3},
    }
    result = fit(NeymanScott, record, bounds=bounds)
    (season,), (check,) = result.model.seasons, result.diagnostics.seasons
    assert (season.mean_cell_minutes, season.mean_cells_per_storm) == pytest.approx((400, 3))
    assert "mean_cell_minutes" in check.at_bound
    assert "mean_cells_per_storm" not in check.at_bound
    assert codes(result) == {"poor_fit", "parameter_at_bound"}


def test_a_heavy_weight_pins_its_statistic(record):
    weights = [{"statistic": "skewness", "scale_minutes": 1440, "factor": 1e6}]
    (season,) = fit(NeymanScott, record, weights=weights).diagnostics.seasons
    row = max(season.statistics, key=lambda row: row.weight)
    assert (row.statistic, row.scale_minutes) == ("skewness", 1440)
    assert row.analytic == pytest.approx(row.observed, rel=1e-4)


def test_fewer_statistics_than_parameters_are_warned_of(record):
    assert "underdetermined" in codes(fit(NeymanScott, record, scales_minutes=[60]))


def test_a_coarse_gauge_and_a_short_record_are_warned_of(record):
    tips = np.diff(np.floor(record.depth_mm.cumsum() / 2.54), prepend=0)
    assert "coarse_resolution" in codes(fit(NeymanScott, replace(record, depth_mm=2.54 * tips)))
    assert not codes(fit(NeymanScott, record)) & {"coarse_resolution", "short_record"}
    short = replace(record, depth_mm=record.depth_mm[: 3 * 8760])
    assert "short_record" in codes(fit(NeymanScott, short, seasons=None))


def test_rainless_months_join_a_neighbour_unless_the_seasons_were_given(record):
    arid = with_months(record, [7, 8], 0.0)
    result = fit(BartlettLewis, arid, seasons=None)
    assert [each for each in result.options.seasons if len(each) > 1] in ([[6, 7, 8]], [[7, 8, 9]])
    assert "months_joined" in codes(result)
    with pytest.raises(Refusal, match=r"Jul has 0 wet days.*Join it"):
        fit(BartlettLewis, arid, seasons=EACH_MONTH)


def test_a_month_that_was_never_observed_is_not_guessed(record):
    with pytest.raises(Refusal, match="never observes Jan-Feb"):
        fit(NeymanScott, with_months(record, [1, 2], np.nan), seasons=None)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda depth: {"step_minutes": 1440}, "24 h is too coarse.*daily_cluster"),
        (lambda depth: {"depth_mm": depth[:8766]}, "1.0 observed years.*3 years or more"),
        (lambda depth: {"depth_mm": 0 * depth}, "0 wet days.*longer record"),
        (lambda depth: {"depth_mm": 0 * depth + 1}, "undefined at 1 h"),
    ],
)
def test_an_unfit_record_is_refused(record, change, message):
    with pytest.raises(Refusal, match=message):
        fit(BartlettLewis, replace(record, **change(record.depth_mm)), seasons=None)


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"scales_minutes": [5, 60]}, "scales_minutes"),
        ({"weights": [{"statistic": "dry_probability", "factor": 2}]}, "weights"),
        ({"weights": [{"statistic": "skewness", "scale_minutes": 120, "factor": 2}]}, "weights"),
        (
            {"statistics": ["skewness"], "weights": [{"statistic": "skewness", "factor": 0}]},
            "weights",
        ),
        ({"bounds": {"storms_per_hour": {"lower": 90, "upper": 100}}}, "bounds"),
    ],
)
def test_options_that_the_record_cannot_meet_are_refused(record, options, field):
    with pytest.raises(Refusal) as refusal:
        fit(NeymanScott, record, **options)
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ({"cell_rate_shape": {"lower": 1, "upper": 2}}, "does not fit"),
        ({"mean_cells_per_storm": {"lower": 0.5, "upper": 2}}, "out of range"),
        ({"storms_per_hour": {"lower": 2, "upper": 1}}, "must not be above"),
    ],
)
def test_senseless_bounds_are_refused_without_a_record(bounds, message):
    with pytest.raises(ValidationError, match=message):
        BartlettLewis.options_type(variant="original", bounds=bounds)
