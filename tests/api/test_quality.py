import numpy as np

from tests.support.client import codes
from tests.support.data import series_of, stormy_record
from tests.support.in_process import local_api


def edit(api, gauge, action, start, end):
    period = {"start": f"2001-01-01T{start}", "end": f"2001-01-01T{end}"}
    return api.compute("record-edits", gauge_id=gauge, action=action, reason="Test", **period)


def test_a_spike_is_reported_and_warned_of_until_it_is_excluded(api):
    rain = stormy_record().depth_mm[: 12 * 8766].copy()
    rain[12] = 509
    gauge, request = api.gauge(), {"durations_minutes": [60], "method": "annual_maxima"}
    assert "impossible_value" in codes(api.upload(gauge, series_of(rain)))
    report = api.compute("quality-reports", gauge_id=gauge)["result"]
    (spike,) = [each for each in report["findings"] if each["kind"] == "impossible_value"]
    first = report["annual_maxima"][0]
    assert (first["start"], first["flags"]) == (spike["start"], ["impossible_value"])
    assert (spike["left_out"], report["left_out_count"], report["left_out_mm"]) == (True, 1, 509)
    table = api.compute("ddf-tables", gauge_id=gauge, **request)
    assert codes(table) & {"impossible_value", "data_left_out"} == {"data_left_out"}
    assert table["result"]["left_out"] == [spike]
    request["keep_flagged"] = True
    assert "impossible_value" in codes(api.compute("ddf-tables", gauge_id=gauge, **request))
    assert "data_left_out" in codes(api.compute("event-sets", gauge_ids=[gauge]))
    period = {"start": spike["start"], "end": spike["end"]}
    api.compute("record-edits", gauge_id=gauge, action="exclude", **period)
    assert "impossible_value" not in codes(api.compute("ddf-tables", gauge_id=gauge, **request))


def test_a_lower_observed_share_gives_a_table_with_a_warning(tmp_path, rng):
    days = rng.exponential(5, 12 * 365).round(1)
    days[::5] = np.nan
    with local_api(data_dir=tmp_path) as api:
        gauge = api.load(series_of(days, 1440))
        table = api.compute("ddf-tables", gauge_id=gauge, min_observed_share=0.75)
    assert len(table["result"]["observed_maxima"]["years"]) == 12
    assert "incomplete_years" in codes(table)


def test_an_exclusion_is_a_version_outlasts_imports_and_can_be_restored_in_part(api):
    file = series_of([0, 1, 2, 4, 8])
    gauge = api.load(file)
    excluded = edit(api, gauge, "exclude", "01:30", "04:00")["result"]
    assert (excluded["changed_steps"], excluded["changed_mm"]) == (3, 7)
    assert (excluded["record"]["version"], excluded["record"]["total_mm"]) == (2, 8)
    again = api.upload(gauge, file)
    assert (again["result"]["record"]["version"], codes(again)) == (2, {"period_excluded"})
    assert codes(edit(api, gauge, "exclude", "02:00", "03:00")) == {"nothing_changed"}
    restored = edit(api, gauge, "restore", "02:00", "03:00")
    assert len(restored["result"]["record"]["exclusions"]) == 2
    path = f"gauges/{gauge}/series"
    assert api.read(path)["depth_mm"] == [0, None, 2, None, 8]
    assert api.read(path, cursor=2, limit=2)["depth_mm"] == [2, None]
    assert api.read(path, record_version=1)["depth_mm"] == [0, 1, 2, 4, 8]
    assert api.delete(f"record-edits/{restored['id']}").status_code == 204
    assert api.read(path)["depth_mm"] == [0, None, None, None, 8]
    api.compute("quality-reports", gauge_id=gauge)
    assert api.delete(f"gauges/{gauge}").status_code == 204


def test_an_edit_needs_a_period_within_the_record(api):
    request = {"gauge_id": api.load(series_of([0, 1])), "action": "exclude"}
    assert (
        "outside"
        in api.refusal("record-edits", **request, start="1999-01-01", end="1999-01-02")["detail"]
    )
    assert (
        "not after"
        in api.refusal("record-edits", **request, start="2001-01-02", end="2001-01-01")["detail"]
    )
