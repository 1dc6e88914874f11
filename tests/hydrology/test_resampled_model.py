import numpy as np
import pytest
from scipy import stats

from hyeto.hydrology.events.separation import separate
from hyeto.hydrology.generators.checks import check_model, failed_checks
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.resampled import ResampledEventModel, ResampledOptions
from hyeto.hydrology.generators.simulation import Simulation, synthetic_record
from hyeto.hydrology.windows import coarsen
from tests.support.climates import Climate
from tests.support.data import series_of, stormy_record


def posted(storms, rank_window=20):
    season = {
        "months": list(range(1, 13)),
        "storms_per_year": 10,
        "severity_threshold": 1,
        "severity_scale": 0.5,
        "severity_shape": 0.1,
        "storms": storms,
    }
    return ResampledEventModel(
        step_minutes=60, dry_gap_minutes=720, seasons=[season], rank_window=rank_window
    )


def test_annual_maxima_follow_the_poisson_pareto_closed_form():
    model = posted([{"severity": 2, "depth_mm": [10, 40, 0, 5]}])
    peaks = Simulation(model, 5000, 60, [60], seed=1).annual_maxima_mm()[:, 0]
    severity = stats.genpareto(0.1, 1, 0.5)
    assert stats.kstest(peaks, lambda mm: np.exp(-10 * severity.sf(mm / 20))).pvalue > 0.01


def test_a_drawn_severity_takes_a_storm_of_its_own_rank():
    storms = [{"severity": 1.5, "depth_mm": [3]}, {"severity": 3, "depth_mm": [3, 3]}]
    drawn = separate(synthetic_record(posted(storms, rank_window=0), 50, 60, seed=1), 720)
    severity = drawn.depth_mm / 2
    assert np.array_equal(drawn.steps == 2, severity > 1.5)


@pytest.mark.parametrize("step", [1, 60, 1440])
def test_a_fit_at_any_step_gives_the_records_maxima(rng, step):
    hourly = Climate(0.1).record(4 if step == 1 else 30, rng)
    if step == 1:
        series = series_of(np.repeat(hourly.depth_mm, 60) * rng.exponential(1 / 60, 60 * 35064), 1)
    else:
        series = coarsen(hourly, step // 60)
    fit = ResampledEventModel.fit(series, ResampledOptions(), rng)
    assert sum(season.storms_per_year for season in fit.model.seasons) == pytest.approx(12, abs=0.3)
    simulated = Simulation(fit.model, 100, step, [step], seed=1).annual_maxima_mm()
    observed = series.depth_mm[: 4 * 365 * 1440 // step].reshape(4, -1).max(axis=1)
    assert simulated.mean() == pytest.approx(observed.mean(), abs=3 * simulated.std() / 2)
    if step > 1:
        assert all(check.passed for check in check_model(fit.model, series, rng))


def test_the_checks_pass_the_true_model_and_fail_one_for_half_the_rain(rng):
    assert failed_checks(check_model(hong_kong(), stormy_record(), rng)) == []
    checks = check_model(hong_kong(), series_of(stormy_record().depth_mm / 2), rng)
    assert not any(c.passed for c in checks if c.statistic == "mean_annual_maximum_mm")
    assert "mean annual maximum at 1 h" in failed_checks(checks)[0].message


def test_a_finer_record_is_checked_at_the_models_step():
    hourly = series_of(np.round(stormy_record().depth_mm))
    half_hourly = series_of(np.repeat(hourly.depth_mm / 2, 2), 30)
    expected = check_model(hong_kong(), hourly, np.random.default_rng(1))
    assert check_model(hong_kong(), half_hourly, np.random.default_rng(1)) == expected
