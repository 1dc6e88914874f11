"""Results remember the step and the measured years that their rain came from."""

from datetime import datetime

import numpy as np
import pytest

from hyeto.core.errors import Refusal
from hyeto.features.ddf_tables import left_out
from hyeto.storage.tables import JobRow
from tests.support.client import codes
from tests.support.climates import Climate
from tests.support.data import series_of
from tests.support.in_process import local_api

WHOLE_YEAR = [list(range(1, 13))]
PULSE = {"kind": "neyman_scott", "seed": 1}
PULSE_OPTIONS = {"seasons": WHOLE_YEAR, "check_years": 10}
DAILY = {"kind": "daily_cluster", "options": {"seasons": WHOLE_YEAR}}
QUICK = {"return_periods_years": [2, 50], "seed": 1}


def hours(years, seed=1):
    return Climate(0.05).record(years, np.random.default_rng(seed)).depth_mm.round(1)


def days(years, seed=1):
    return hours(years, seed).reshape(-1, 24).sum(axis=1)


def warning(work, code):
    (found,) = (each for each in work["warnings"] if each["code"] == code)
    return found


def width(work):
    return np.log(np.divide(work["result"]["upper_mm"], work["result"]["lower_mm"]))


def edit(api, job_id, **changes):
    with api.app.state.runtime.database.write() as session:
        row = session.get(JobRow, job_id)
        for name, change in changes.items():
            setattr(row, name, change(getattr(row, name)))


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with local_api(data_dir=tmp_path_factory.mktemp("origins")) as client:
        yield client


@pytest.fixture(scope="module")
def donor(api):
    """Five years, with one impossible hour."""
    depth_mm = hours(5)
    depth_mm[5000] = 900
    return api.load(series_of(depth_mm))


@pytest.fixture(scope="module")
def pulse(api, donor):
    return api.compute("models", gauge_id=donor, options=PULSE_OPTIONS, **PULSE)


@pytest.fixture(scope="module")
def daily_gauge(api):
    return api.load(series_of(days(10, seed=2), 1440))


@pytest.fixture(scope="module")
def daily_model(api, daily_gauge):
    return api.compute("models", gauge_id=daily_gauge, **DAILY, seed=1)


def derive(api, donor, model_id, years, **request):
    simulation = api.compute("simulations", model_id=model_id, years=years, seed=1, **request)
    sources = {"simulation_id": simulation["id"], "donor_gauge_id": donor}
    return api.compute("disaggregations", **sources, step_minutes=360, seed=1)


@pytest.fixture(scope="module")
def derived(api, donor, daily_model):
    return derive(api, donor, daily_model["id"], 60)["result"]["gauge_id"]


def test_a_step_finer_than_the_fit_is_serious_for_the_durations_that_it_concerns(api, pulse, donor):
    request = {"model_id": pulse["id"], "years": 10, "seed": 1}
    assert "finer_than_fitted" not in codes(pulse) | codes(api.compute("simulations", **request))
    fine = api.compute("simulations", **request, step_minutes=5)
    assert warning(fine, "finer_than_fitted")["severity"] == "serious"
    assert "parameter_at_bound" not in codes(fine)

    edit(api, fine["id"], warnings=lambda _: [])  # as the last release stored it
    request = {"simulation_id": fine["id"], "return_periods_years": [2, 5]}
    table = api.compute("ddf-tables", **request)
    assert warning(table, "finer_than_fitted")["durations_minutes"] == [5, 10, 15, 30]
    coarse = api.compute("ddf-tables", **request, durations_minutes=[60, 1440])
    assert "finer_than_fitted" not in codes(coarse)
    cell = {"duration_minutes": 30, "return_period_years": 2, "shape": "alternating_block"}
    storm = api.compute("design-storms", ddf_table_id=table["id"], **cell)
    spread = api.compute("disaggregations", simulation_id=fine["id"], donor_gauge_id=donor)
    assert "finer_than_fitted" in codes(storm) & codes(spread)


def test_a_derived_record_shows_its_origin_in_every_version(api, derived):
    api.upload(derived, series_of([1, 2], 360, start=datetime(2070, 1, 1)))
    first, second = api.read_all(f"gauges/{derived}/records")
    origin = first["origin"]
    assert origin == second["origin"]
    assert (origin["real_years"], origin["donor_years"]) == pytest.approx((10, 5), abs=0.01)
    assert (origin["source_step_minutes"], origin["simulated"]) == (1440, True)
    assert {"short_donor", "data_left_out"} <= codes(origin)


def test_generated_years_do_not_pass_for_measured_ones(api, derived, daily_gauge):
    request = {"method": "annual_maxima", "durations_minutes": [360, 1440], **QUICK}
    table = api.compute("ddf-tables", gauge_id=derived, **request)
    assert {"far_extrapolation", "derived_record", "short_donor"} <= codes(table)
    assert "unknown_real_years" not in codes(table)
    request["durations_minutes"] = [1440]
    alone, real = (api.compute("ddf-tables", gauge_id=g, **request) for g in (derived, daily_gauge))
    assert "10 measured years" in alone["result"]["interval"]["covers"]
    # Sixty measured years would give sqrt(10 / 60) = 0.4 times the width.
    assert width(alone)[0, 0] > 0.7 * width(real)[0, 0]
    # The donor's five years limit the six hours, and not the day.
    assert width(table)[1, 0] == pytest.approx(width(alone)[0, 0], rel=0.1)
    assert "5 measured years" in table["result"]["interval"]["covers"]


def test_the_origin_reaches_models_donors_and_pools(api, derived, daily_gauge, donor):
    model = api.compute("models", gauge_id=derived, **DAILY)
    assert model["result"]["observed_years"] == pytest.approx(10, abs=0.01)
    edit(api, model["id"], result=lambda result: result | {"observed_years": 60})
    table = api.compute("ddf-tables", model_id=model["id"], simulated_years=100, **QUICK)
    assert {"far_extrapolation", "short_donor"} <= codes(table)

    again = api.compute("disaggregations", gauge_id=derived, donor_gauge_id=derived)
    origin = again["result"]["record"]["origin"]
    assert origin == api.read(f"gauges/{again['result']['gauge_id']}")["record"]["origin"]
    assert (origin["real_years"], origin["donor_years"]) == pytest.approx((10, 5), abs=0.01)
    assert "short_donor" in codes(origin)

    request = {"gauge_id": daily_gauge, "durations_minutes": [1440], **QUICK}
    pooled = api.compute("ddf-tables", **request, pool_gauge_ids=[derived])
    assert [site["years"] for site in pooled["result"]["pooling"]["sites"]] == [10, 10]
    assert "shortened_neighbour" in codes(pooled)
    pooled = api.compute("ddf-tables", **request, pool_gauge_ids=[donor])
    assert donor in warning(pooled, "data_left_out")["message"]
    assert "shortened_neighbour" not in codes(pooled)


def test_a_record_of_the_last_release_gets_its_origin_from_its_jobs(api, donor, daily_gauge):
    request = {"gauge_id": daily_gauge, "donor_gauge_id": donor, "step_minutes": 360}
    made = api.compute("disaggregations", **request, keep_flagged=True)
    edit(
        api,
        made["id"],
        request=lambda stored: {k: v for k, v in stored.items() if k != "keep_flagged"},
        warnings=lambda _: [{"code": "short_donor", "message": "The donor is short."}],
    )
    origin = api.read(f"gauges/{made['result']['gauge_id']}")["record"]["origin"]
    assert origin["real_years"] == pytest.approx(10, abs=0.01)
    assert {"short_donor", "impossible_value"} <= codes(origin)
    assert api.read(f"gauges/{donor}")["record"]["origin"] is None


def test_a_preset_has_unknown_years_and_its_missing_drizzle_spares_short_depths(api, donor, pulse):
    preset = api.compute("models", preset="hong-kong")["id"]
    table = api.compute("ddf-tables", model_id=preset, simulated_years=100, **QUICK)
    assert {"borrowed_spread", "published_laws"} <= codes(table) - codes(pulse)
    made = derive(api, donor, preset, 10)["result"]
    assert made["record"]["origin"]["real_years"] is None
    request = {"gauge_id": made["gauge_id"], "method": "annual_maxima", **QUICK}
    short, long = (api.compute("ddf-tables", **request, durations_minutes=[d]) for d in (360, 7200))
    assert "unknown_real_years" in codes(table) & codes(short)
    assert "storms_only" in codes(long) - codes(short) - codes(table)


@pytest.mark.parametrize("method", ["simulated", "augmented"])
def test_a_models_interval_includes_its_parameters_unless_told_not_to(api, daily_model, method):
    request = {"model_id": daily_model["id"], "method": method, "interval": "jackknife", **QUICK}
    request |= {"simulated_years": 1000} if method == "simulated" else {"replicates": 10}
    honest = api.compute("ddf-tables", **request)
    noise = api.compute("ddf-tables", **request, parameter_uncertainty=False)
    assert honest["request"]["parameter_uncertainty"] is True
    assert honest["result"]["depth_mm"] == noise["result"]["depth_mm"]
    assert (width(honest) > 1.5 * width(noise)).all()
    assert "10 measured years" in honest["result"]["interval"]["covers"]
    assert "noise alone" in noise["result"]["interval"]["covers"]


def test_a_method_without_a_model_has_no_noise_only_interval(api, daily_gauge):
    refusal = api.refusal("ddf-tables", gauge_id=daily_gauge, parameter_uncertainty=False)
    assert "simulates nothing" in refusal["detail"]


def test_the_effect_of_left_out_values_is_that_of_keeping_them_in_the_fit(api, donor, pulse):
    request = {"gauge_id": donor, "method": "simulated", "model_kind": "neyman_scott", **QUICK}
    request |= {"simulated_years": 100, "durations_minutes": [1440]}
    clean, kept = (api.compute("ddf-tables", **request, keep_flagged=k) for k in (None, True))
    expected = 100 * (np.divide(kept["result"]["depth_mm"], clean["result"]["depth_mm"]) - 1)
    assert expected.max() > 10
    assert clean["result"]["left_out_effect_percent"] == pytest.approx(expected, abs=0.01)

    request = {"simulated_years": 100, **QUICK}
    later = api.compute("ddf-tables", model_id=kept["result"]["model_id"], **request)
    assert later["request"]["keep_flagged"] is True
    refusal = api.refusal("ddf-tables", model_id=pulse["id"], keep_flagged=True)
    assert "Fit the model again" in refusal["detail"]


def test_a_table_stands_when_its_flagged_values_give_none(api, donor, monkeypatch):
    def refuse(*_):
        raise Refusal("No table.", "None.")

    monkeypatch.setattr(left_out, "estimate_depths", refuse)
    result = api.compute("ddf-tables", gauge_id=donor, durations_minutes=[60])["result"]
    assert result["left_out"] and result["left_out_effect_percent"] is None
