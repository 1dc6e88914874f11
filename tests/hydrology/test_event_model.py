import numpy as np
import pytest

from hyeto.core.errors import Refusal
from hyeto.hydrology.events.separation import separate
from hyeto.hydrology.generators.event.fitting import EventOptions
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.event.model import EventModel
from hyeto.hydrology.generators.season_search import find_seasons
from hyeto.hydrology.generators.simulation import synthetic_record
from hyeto.hydrology.series import Series, month_index
from tests.support.data import series_of, stormy_record

EVERY_STORM = {"dry_gap_minutes": 60, "min_depth_mm": 0}
WET, DRY = [4, 5, 6, 7, 8, 9], [10, 11, 12, 1, 2, 3]


def fixed_storms(rates, months=(WET, DRY)):
    """Every storm is 10 mm in 5 hours, to within a thousandth."""

    def season(months, rate):
        return {
            "months": months,
            "storms_per_year": rate,
            "duration_minutes": {"family": "normal", "mean": 300, "standard_deviation": 0.3},
            "depth_mm": {"family": "normal", "mean": 10, "standard_deviation": 0.01},
            "inter_event_minutes": {"family": "gamma", "mean": 600, "standard_deviation": 1200},
        }

    patterns = [{"name": "flat", "mass_curve": [0.5, 1]}]
    return EventModel(seasons=list(map(season, months, rates)), patterns=patterns)


def test_storms_keep_their_depth_stay_in_season_and_never_touch():
    storms = separate(synthetic_record(fixed_storms([300, 0]), 100, 60, seed=1), 60)
    assert set(storms.steps) == {5}
    assert storms.depth_mm == pytest.approx(10, abs=0.06)
    assert set(storms.month % 12 + 1) == set(WET)
    assert len(storms) == pytest.approx(30_000, abs=4 * np.sqrt(30_000))


def test_counts_are_poisson_and_no_month_of_a_season_is_favoured():
    storms = separate(synthetic_record(fixed_storms([6, 0]), 1500, 60, seed=1), 60)
    counts = np.bincount(storms.month // 12 - 31, minlength=1500)
    assert counts.var() / counts.mean() == pytest.approx(1, abs=4 * np.sqrt(2 / 1500))
    # Storms cluster, so a month's count has up to six times the Poisson variance.
    by_month = np.bincount(storms.month % 12)[3:9] / np.array([30, 31, 30, 31, 31, 30])
    assert by_month == pytest.approx(by_month.mean(), rel=4 * np.sqrt(3 / 1500))


def test_storms_that_cannot_fit_in_their_season_are_refused():
    with pytest.raises(Refusal, match="would fill 123% of Apr-Sep"):
        fixed_storms([900, 0])


def test_a_fit_recovers_the_model_that_made_the_record(rng):
    record = synthetic_record(hong_kong(), 150, 60, seed=2)
    options = EventOptions(events=EVERY_STORM, seasons=[WET, DRY])
    fit = EventModel.fit(record, options, rng)
    wet, dry = fit.model.seasons
    storms = 150 * 15.09
    assert wet.storms_per_year == pytest.approx(15.09, rel=4 / np.sqrt(storms))
    assert dry.storms_per_year == pytest.approx(1.81, rel=4 / np.sqrt(150 * 1.81))
    assert (wet.depth_mm.family, wet.duration_minutes.family) == ("lognormal", "lognormal")
    assert wet.depth_mm.mean == pytest.approx(69.04, abs=4 * 53.66 / np.sqrt(storms))
    assert wet.duration_minutes.mean == pytest.approx(460.8, abs=4 * 304 / np.sqrt(storms))
    assert wet.inter_event_minutes.family == "gamma"
    waits = wet.inter_event_minutes
    assert waits.standard_deviation / waits.mean == pytest.approx(341.33 / 271.8, rel=0.1)
    assert wet.correlations.duration_depth == pytest.approx(0.662, abs=0.07)
    assert fit.diagnostics.seasons[0].dispersion.p_value > 0.01
    assert (
        EventModel.model_validate_json(fit.model.model_dump_json()).model_dump()
        == fit.model.model_dump()
    )


def test_missing_years_do_not_lower_the_storm_rate_or_enter_the_sizes(rng):
    whole = stormy_record()
    rain = whole.depth_mm.copy()
    rain[10 * 8766 :] = np.nan
    rain[12 * 8766] = 900
    options = EventOptions(events=EVERY_STORM, seasons=[WET + DRY])
    fit = EventModel.fit(Series(whole.start_minute, 60, rain), options, rng)
    first_half = separate(series_of(rain[: 10 * 8766]), 60)
    assert fit.model.seasons[0].storms_per_year == pytest.approx(len(first_half) / 10, rel=0.01)
    assert fit.model.seasons[0].depth_mm.mean == pytest.approx(first_half.depth_mm.mean())
    assert fit.diagnostics.incomplete_events == 1


def test_seasons_are_found_where_the_storms_differ(rng):
    month = rng.integers(1, 13, 1500)
    storms = rng.lognormal(0, 0.5, (3, month.size))
    storms[1, np.isin(month, [6, 7, 8])] *= 2
    assert sorted(map(sorted, find_seasons(month, storms))) == [
        [1, 2, 3, 4, 5, 9, 10, 11, 12],
        [6, 7, 8],
    ]


@pytest.mark.parametrize(
    ("rain", "cause"),
    [(stormy_record().depth_mm[:9000], "too short"), (np.zeros(50_000), "too dry")],
)
def test_a_record_that_cannot_be_fitted_says_why(rng, rain, cause):
    with pytest.raises(Refusal, match=cause):
        EventModel.fit(series_of(rain), EventOptions(), rng)


def test_a_dry_season_is_not_joined_to_a_wet_one(rng):
    month = rng.choice([1, 2, 3, 4, 5, 9, 10, 11, 12], 400)
    assert [6, 7, 8] in find_seasons(month, rng.lognormal(0, 0.5, (3, month.size)))


def test_a_month_that_was_never_observed_is_not_filled_in(rng):
    whole = stormy_record()
    august = month_index(whole.minute_of(np.arange(whole.depth_mm.size))) % 12 == 7
    with pytest.raises(Refusal, match="Aug has not been observed"):
        EventModel.fit(series_of(np.where(august, np.nan, whole.depth_mm)), EventOptions(), rng)
