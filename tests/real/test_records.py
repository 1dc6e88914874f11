"""Public records with known answers."""

import numpy as np
import pytest

from hyeto.hydrology.quality.report import check_record
from tests.support.data import needs_real_data, real_record, record_path

pytestmark = [needs_real_data, pytest.mark.slow]

HOURLY = {
    "us_ri_providence_1h": 72_061.8,
    "us_la_shreveport_1h": 65_613.5,
    "jp_tokyo_1h": 37_728.0,
    "uk_elmdon_1h": None,
}


@pytest.mark.parametrize("name", HOURLY)
def test_a_study_with_defaults_succeeds(api, name):
    gauge = api.gauge(name)
    total_mm = api.upload(gauge, record_path(name).read_bytes())["result"]["total_mm"]
    assert HOURLY[name] is None or total_mm == pytest.approx(HOURLY[name], abs=0.05)
    study = api.compute("studies", gauge_id=gauge, seed=1)["result"]
    events = api.read(f"event-sets/{study['event_set_id']}")["result"]["gauges"][0]
    assert events["events_per_year"] == pytest.approx(20, abs=1)
    assert len(study["design_storm_ids"]) == 6


@pytest.mark.parametrize("name", ["hk_observatory_1d", "jp_tokyo_1d", "jp_tokyo_1h"])
def test_real_disasters_stay_in_and_are_not_taken_for_faults(name):
    assert {finding.kind for finding in check_record(real_record(name))} <= {"resolution_change"}


def test_providence_gives_its_reference_gev_table(api):
    gauge = api.load(record_path("us_ri_providence_1h").read_bytes())
    assert api.read(f"gauges/{gauge}")["record"]["missing_steps"] == 2940
    table = api.compute(
        "ddf-tables",
        gauge_id=gauge,
        method="annual_maxima",
        durations_minutes=[60, 360, 1440],
        return_periods_years=[2, 10, 100],
        fixed_interval_correction=False,
    )["result"]
    maxima = np.array(table["observed_maxima"]["depth_mm"])
    assert len(maxima) == 61
    assert maxima.mean(axis=0) == pytest.approx([25.65, 57.30, 86.14], abs=0.005)
    expected = [[24.2, 37.3, 53.4], [52.8, 79.6, 127.3], [78.6, 122.0, 202.6]]
    # The reference has one decimal, and Hosking's approximation to the shape; ours is exact.
    assert np.array(table["depth_mm"]) == pytest.approx(np.array(expected), abs=0.05, rel=0.001)
