"""A record with next to nothing in it gives a sound answer or a refusal, and never a fault."""

import pytest

from hyeto.hydrology.generators.registry import KINDS
from tests.support.catchments import plane
from tests.support.client import WAIT, problem
from tests.support.data import early_showers, series_of
from tests.support.in_process import local_api

EVERYTHING = {"start": "1900-01-01T00:00", "end": "2100-01-01T00:00"}
POSTED = {"durations_minutes": [60, 1440], "return_periods_years": [10], "depth_mm": [[30], [80]]}
RECORDS = {"excluded": [0, 1] * 500, "dry": [0] * 1000, "one step": [1.5], "flagged": [900]}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with local_api(data_dir=tmp_path_factory.mktemp("empty")) as api:
        yield api


def gauge_with(api, name):
    gauge = api.gauge()
    work = api.upload(gauge, series_of(RECORDS[name]), step_minutes=60, accept_implausible=True)
    assert work["status"] == "succeeded", work["error"]
    if name == "excluded":
        api.compute("record-edits", gauge_id=gauge, action="exclude", **EVERYTHING)
    return gauge


def test_a_record_that_is_all_excluded_is_refused_but_can_be_checked_and_restored(api):
    gauge = gauge_with(api, "excluded")
    assert "Restore a period" in api.refusal("studies", gauge_id=gauge)["detail"]
    api.compute("quality-reports", gauge_id=gauge)
    assert api.compute("ddf-tables", gauge_id=gauge, **POSTED)["result"]["not_compared"]
    api.compute("event-sets", gauge_ids=[gauge], record_versions=[1])
    api.compute("record-edits", gauge_id=gauge, action="restore", **EVERYTHING)
    api.compute("event-sets", gauge_ids=[gauge])


@pytest.mark.slow
@pytest.mark.parametrize("name", RECORDS)
def test_no_job_export_or_page_ends_in_a_fault(api, name):
    gauge, other = gauge_with(api, name), api.load(early_showers())
    own = {"gauge_id": gauge}
    table = api.compute("ddf-tables", **own, **POSTED)["id"]
    storm = {"ddf_table_id": table, "durations_minutes": [1440], "return_periods_years": [10]}
    requests = [
        *((kind, own) for kind in ("quality-reports", "ddf-tables", "validations", "studies")),
        *(("event-sets", {"gauge_ids": [gauge], "method": m}) for m in ("dry_gap", "rain_run")),
        *(("models", own | {"kind": kind}) for kind in KINDS),
        *(("design-storms", own | storm | {"shape": shape}) for shape in ("huff", "observed")),
        ("disaggregations", own | {"donor_gauge_id": other}),
        ("disaggregations", {"gauge_id": other, "donor_gauge_id": gauge}),
        ("runoff", own | {"catchment": {"planes": [plane()]}}),
    ]
    pages = [f"gauges/{gauge}"]
    for kind, request in requests:
        answer = api.post(kind, json=request, headers=WAIT)
        if answer.is_error:
            problem(answer, 422)
        elif error := answer.json()["error"]:
            assert error["status"] == 422, (kind, error)
        else:
            pages.append(f"{kind}/{answer.json()['id']}")
    for page in pages:
        assert api.get(f"http://localhost/{page}").status_code == 200, page
    for path in ("series", "export", "plot?view=record", "plot?view=annual_totals"):
        assert api.get(f"gauges/{gauge}/{path}").status_code == 200, path
