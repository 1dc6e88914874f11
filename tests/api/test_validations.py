import numpy as np
import pytest

from tests.support.client import codes


def test_the_split_sample_test_scores_each_method_on_the_years_left_out(api, gauge):
    request = {"durations_minutes": [60, 360], "return_periods_years": [2, 20], "seed": 1}
    work = api.compute(
        "validations", gauge_id=gauge, model_kinds=["event", "resampled_event"], **request
    )
    result = work["result"]
    (split,) = result["splits"]
    assert (split["first_year"], split["last_year"], split["left_out_years"]) == (2001, 2010, 10)
    assert (len(result["ranking"]), "noisy_scores" in codes(work)) == (6, True)

    whole = api.compute(
        "ddf-tables",
        gauge_id=gauge,
        method="annual_maxima",
        fixed_interval_correction=False,
        **request,
    )["result"]
    maxima = np.array(whole["observed_maxima"]["depth_mm"])
    for trial in split["trials"]:
        depth = np.array(trial["scores"]["depth_mm"])
        eq_10 = 100 * np.abs(depth - whole["depth_mm"]) / whole["depth_mm"]
        assert np.array(trial["scores"]["error_percent"]) == pytest.approx(eq_10, abs=0.01)
        assert trial["scores"]["exceeded"] == (maxima[10:, :, None] > depth).mean((0, 1)).tolist()
    assert split["trials"][1]["scores"]["score"] == pytest.approx([1, 1], abs=1e-3)

    table_8, table_9 = (
        split["models"][0][name] for name in ("storm_statistics", "maxima_statistics")
    )
    assert (len(table_8), len(table_9)) == (3 * 7 + 3, 2 * 7)
    hourly_mean = table_9[0]
    assert hourly_mean["entire"] == pytest.approx(maxima[:, 0].mean())
    assert hourly_mean["observed"] == pytest.approx(maxima[:10, 0].mean())
    for row in (table_8[0], table_8[7], hourly_mean):
        assert row["simulated_mean"] == pytest.approx(row["observed"], rel=0.15)


def test_a_method_that_cannot_be_fitted_is_reported_and_the_others_are_scored(api, gauge):
    request = {"gauge_id": gauge, "methods": ["recommended", "annual_maxima"]}
    work = api.compute("validations", **request, fitted_years=[6], windows=["last"])
    assert work["result"]["splits"][0]["first_year"] == 2015
    assert [rank["method"] for rank in work["result"]["ranking"]] == ["recommended"]
    assert "method_refused" in codes(work)
    failed = api.attempt("validations", **request, fitted_years=[19])
    assert "Fit to 15 years or fewer" in failed["error"]["detail"]
