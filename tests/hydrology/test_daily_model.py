from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy import stats

from hyeto.core.errors import Refusal
from hyeto.hydrology.generators.daily.fitting import DailyOptions, WetDays, fit_day_correlation
from hyeto.hydrology.generators.daily.model import (
    DailyClusterModel,
    draw_clusters,
    draw_normal_scores,
)
from hyeto.hydrology.generators.daily.parameters import (
    ClusterSeason,
    WetDayDistribution,
    shape_for_variation,
)
from hyeto.hydrology.generators.simulation import Simulation, synthetic_record
from hyeto.hydrology.seasons import WHOLE_YEAR
from hyeto.hydrology.series import month_index
from tests.support.data import series_of, stormy_record

DISTRIBUTION = WetDayDistribution(mean_excess_mm=10, minimum_mm=0.1, shape=1.2, power=0.6)
SEASON = ClusterSeason(
    months=WHOLE_YEAR[0],
    poisson_mean_days=1.5,
    dry_run_end_probability=0.25,
    adjoining_probability=0.2,
    day_laws=[DISTRIBUTION],
    day_correlation=0.3,
)


@cache
def record():
    return synthetic_record(DailyClusterModel(seasons=[SEASON]), 100, 1440, seed=1)


def months_of(series):
    return month_index(series.minute_of(np.arange(series.depth_mm.size))) % 12 + 1


def fit(series, **options):
    return DailyClusterModel.fit(series, DailyOptions(**options), np.random.default_rng(1))


def test_the_day_distribution_is_scipys_generalised_gamma():
    reference = stats.gengamma(1.2, 0.6, loc=0.1, scale=DISTRIBUTION.scale_mm)
    scores, depths = np.array([-2.01, 0.01, 4.51]), np.array([0.05, 5, 200])
    assert reference.mean() == pytest.approx(10.1)
    assert DISTRIBUTION.from_normal(scores) == pytest.approx(
        reference.isf(stats.norm.sf(scores)), rel=1e-3
    )
    assert DISTRIBUTION.survival(depths) == pytest.approx(reference.sf(depths))
    assert DISTRIBUTION.mean_excess_over(50) == pytest.approx(
        reference.expect(lambda mm: mm - 50, lb=50)
    )
    assert shape_for_variation(reference.std() / 10, 0.6) == pytest.approx(1.2)


def test_lengths_are_truncated_poisson_and_dry_runs_geometric(rng):
    wet, _, position = draw_clusters([SEASON], np.zeros(200_000, dtype=np.int64), rng)
    starts = np.flatnonzero(position == 0)
    waits = np.diff(wet)[starts[1:] - 1] - 1
    counts = np.arange(1, 5)
    for sample, expected in [
        (np.diff(starts), stats.poisson.pmf(counts, 1.5) / -np.expm1(-1.5)),
        (waits + 1, np.r_[0.2, 0.8 * stats.geom.pmf(counts[:3], 0.25)]),
    ]:
        shares = np.bincount(sample)[counts] / sample.size
        assert shares == pytest.approx(expected, abs=4 * 0.5 / np.sqrt(sample.size))


def test_the_correlation_of_wet_days_is_found_again(rng):
    day = np.flatnonzero(np.arange(90_000) % 3)
    position, distributions = day % 3 - 1, [DISTRIBUTION, WetDayDistribution(mean_excess_mm=30)]
    scores = draw_normal_scores(day, np.full(day.size, 0.5), rng)
    depth_mm = np.choose(position, [d.from_normal(scores) for d in distributions])
    # The standard error is about 0.015.
    assert fit_day_correlation(WetDays(day, position, depth_mm), distributions) == pytest.approx(
        0.5, abs=0.05
    )
    assert abs(np.corrcoef(scores[1:-1:2], scores[2::2])[0, 1]) < 4 / np.sqrt(30_000)


@pytest.mark.parametrize("depth_law", ["generalised_gamma", "poisson_gamma"])
def test_a_fit_keeps_the_rain_and_the_wet_days_and_only_the_default_keeps_the_tail(depth_law):
    result = fit(record(), depth_law=depth_law, seasons=WHOLE_YEAR)
    again = synthetic_record(result.model, 1000, 1440, seed=2).depth_mm
    # Over 1,000 years the standard errors are about 0.6 % and 0.3 %.
    assert again.mean() == pytest.approx(record().depth_mm.mean(), rel=0.025)
    assert (again > 0).mean() == pytest.approx((record().depth_mm > 0).mean(), rel=0.012)
    tail = result.diagnostics.tail[-3]
    fits = abs(tail.fitted_count - tail.observed_count) < 3 * np.sqrt(30)
    codes = [item.code for item in result.warnings + result.model.warnings()]
    default = depth_law == "generalised_gamma"
    assert (fits, codes) == (default, [] if default else ["thin_tail", "thin_poisson_gamma_law"])


def test_missing_days_do_not_make_the_model_drier(rng):
    depth_mm = record().depth_mm.copy()
    depth_mm[np.repeat(rng.random(depth_mm.size // 60 + 1) < 0.4, 60)[: depth_mm.size]] = np.nan
    whole, gappy = (
        fit(item, seasons=WHOLE_YEAR).model.seasons[0]
        for item in (record(), replace(record(), depth_mm=depth_mm))
    )
    # The standard error of the difference is sqrt(p (1 - p) / 23,000 * 0.4 / 0.6).
    assert gappy.dry_run_end_probability == pytest.approx(whole.dry_run_end_probability, abs=0.01)


def test_a_rainless_season_stays_dry_and_borrows_its_distributions():
    summer = np.isin(months_of(record()), [6, 7, 8])
    result = fit(replace(record(), depth_mm=record().depth_mm * ~summer))
    again = synthetic_record(result.model, 100, 1440, seed=1)
    assert not again.depth_mm[np.isin(months_of(again), [7, 8])].any()
    assert result.diagnostics.seasons[6].source_months == [5, 6, 7, 8, 9]
    assert "Jun-Aug" in result.warnings[0].message


def test_the_first_day_of_a_simulation_is_as_wet_as_any():
    model = DailyClusterModel(seasons=[SEASON.replace(adjoining_probability=1)])
    rain = Simulation(model, 1, 1440, [1440], seed=1).block(0).rain
    assert rain.index.tolist() == list(range(365))


def test_a_finer_record_gives_the_model_of_its_days():
    hours = stormy_record()
    days = hours.depth_mm[9:-15].reshape(-1, 24).sum(axis=1)
    by_hand = replace(
        hours, start_minute=hours.start_minute + 540, step_minutes=1440, depth_mm=days
    )
    assert fit(hours, day_start_hour=9).model == fit(by_hand).model
    prepared = DailyClusterModel.prepare_record(hours, DailyOptions(day_start_hour=9))
    assert (prepared.step_minutes, prepared.start_minute % 1440) == (1440, 540)
    assert fit(prepared, day_start_hour=9).model == fit(by_hand).model


def test_one_day_far_above_all_others_brings_a_warning():
    depth_mm = record().depth_mm.copy()
    depth_mm[100] = 3 * depth_mm.max()
    result = fit(replace(record(), depth_mm=depth_mm), seasons=WHOLE_YEAR)
    assert "dominant_day" in {item.code for item in result.warnings}


def test_a_gauge_that_reports_one_depth_alone_can_be_fitted(rng):
    model = fit(series_of(2.54 * (rng.random(3000) < 0.1), 1440)).model
    assert synthetic_record(model, 5, 1440, seed=1).wet.depth_mm == pytest.approx(2.54, rel=0.1)


@pytest.mark.parametrize(
    ("keep", "cause"),
    [
        (lambda rain, _: rain[:700], "too short"),
        (lambda rain, _: rain * 0, "too dry"),
        (lambda rain, month: np.where(month == 2, np.nan, rain), "Feb has not been observed"),
    ],
)
def test_a_poor_record_is_refused(keep, cause):
    with pytest.raises(Refusal, match=cause):
        fit(replace(record(), depth_mm=keep(record().depth_mm, months_of(record()))))
