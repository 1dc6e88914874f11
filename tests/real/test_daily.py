"""The daily model and disaggregation on public records. `pytest -s` prints the figures."""

import numpy as np
import pytest

from hyeto.hydrology.disaggregation.fragments import FragmentOptions, disaggregate
from hyeto.hydrology.events.clusters import rain_clusters
from hyeto.hydrology.events.days import sum_to_days
from hyeto.hydrology.events.dependence import serial_dependence
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.generators.daily.fitting import DailyOptions
from hyeto.hydrology.generators.daily.model import DailyClusterModel
from hyeto.hydrology.generators.simulation import synthetic_record
from tests.support.data import needs_real_data, real_record, record_path

pytestmark = [needs_real_data, pytest.mark.slow]

DAILY = ["hk_observatory_1d", "jp_tokyo_1d"]


def yearly_means(days):
    """The total, the wet days, and the 1-day and 3-day maxima."""
    seen = days.depth_mm[~np.isnan(days.depth_mm)]
    maxima = annual_maxima(days, [1440, 4320]).depth_mm.mean(axis=0)
    return np.r_[365.2425 * seen.mean(), 365.2425 * (seen > 0).mean(), maxima]


def errors(label, made, observed):
    print(f"\n{label}:", *(f"{a:.1f} ({b:.1f})" for a, b in zip(made, observed, strict=True)))
    return made / observed - 1


@pytest.mark.parametrize("name", DAILY)
def test_the_default_model_has_the_records_means_and_the_published_law_runs_low(name, rng):
    days = real_record(name)

    def errors_of(**options):
        model = DailyClusterModel.fit(days, DailyOptions(**options), rng).model
        simulated = synthetic_record(model, 2000, 1440, seed=1)
        return errors(f"{name} {options}", yearly_means(simulated), yearly_means(days))

    assert (np.abs(errors_of()) < [0.03, 0.03, 0.1, 0.1]).all()
    assert (errors_of(depth_law="poisson_gamma")[2:] < -0.1).all()


@pytest.mark.parametrize("name", DAILY)
def test_clusters_are_far_less_dependent_than_days(name):
    found = serial_dependence(rain_clusters(real_record(name)))
    print(f"\n{name}: {found.daily_depth!r}, {found.event_depth!r}")
    assert abs(found.event_depth.correlation) < found.daily_depth.correlation / 2


@pytest.mark.parametrize("seed", range(1, 6))
def test_tokyos_days_get_their_hourly_maxima_back_from_other_years(seed):
    hours, options = real_record("jp_tokyo_1h"), FragmentOptions(exclude_same_year=True)
    made = disaggregate(sum_to_days(hours), hours, options, np.random.default_rng(seed)).series
    means = [annual_maxima(each, [60, 360, 1440]).depth_mm.mean(axis=0) for each in (made, hours)]
    assert (np.abs(errors("jp_tokyo_1h", *means)) < 0.15).all()


def test_a_study_of_tokyos_days_succeeds_with_defaults(api):
    study = api.compute(
        "studies", gauge_id=api.load(record_path("jp_tokyo_1d").read_bytes()), seed=1
    )
    assert (
        len(
            api.read(f"classifications/{study['result']['classification_id']}")["result"][
                "patterns"
            ]
        )
        == 6
    )
    assert len(study["result"]["design_storm_ids"]) == 6
