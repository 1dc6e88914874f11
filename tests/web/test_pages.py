import base64
import hashlib
import json

import pytest

from hyeto.features.registry import RESOURCES
from tests.web.support import embedded_only, parse

pytestmark = embedded_only


@pytest.fixture
def visit(stack):
    def visit(path, status=200):
        answer = stack.api.get(stack.url + path, follow_redirects=True)
        assert answer.status_code == status, answer.text
        assert answer.headers["content-security-policy"].startswith("default-src 'none'")
        return parse(answer.text)

    return visit


@pytest.fixture
def study_id(api, study):
    return api.read(f"jobs/{study['ddf_table_id']}")["parent_id"]


def test_a_warning_marks_the_cells_that_it_names(api, study, study_id, visit):
    table = api.read(f"ddf-tables/{study['ddf_table_id']}")
    (far,) = (each for each in table["warnings"] if each["code"] == "far_extrapolation")
    (grid,) = visit(f"/studies/{study_id}").all(**{"aria-label": "Design depths"})
    for row, depths in zip(grid.all("tr")[1:], table["result"]["depth_mm"], strict=True):
        assert [each.text for each in row.all("b")] == [f"{each:,.1f}" for each in depths]
        # Twenty years of record reach the 25-year column, and not the 50-year one.
        marked = [bool(cell.all(title=far["message"])) for cell in row.all("td")]
        assert marked == [False, False, False, False, True, True]


def test_the_newest_work_of_each_kind_has_a_page_with_labelled_fields(api, study, visit):
    kinds = set()
    for kind in RESOURCES:
        for job in api.read("jobs", kind=kind, order="newest", limit=1)["items"]:
            page = visit(f"/jobs/{job['id']}")
            labelled = [field for label in page.all("label") for field in label.inside]
            assert all(field in labelled for field in page.all("input") + page.all("select"))
            assert len(page.all("h1")) == 1
            kinds.add(kind)
    assert kinds >= {"imports", "studies", "models", "classifications", "design-storms"}


def test_a_comparison_sets_other_methods_against_the_study(api, gauge, study, study_id, visit):
    path = f"/studies/{study_id}/comparison"
    forms = visit(path).all("form", **{"data-send": "POST /v1/ddf-tables"})
    requests = [json.loads(form.attributes["data-body"]) for form in forms]
    # Other tests may have made every table already, and then no form is left.
    requests.append({"gauge_id": gauge, "method": "annual_maxima"})
    other = api.compute("ddf-tables", **requests[0])["result"]
    own = api.read(f"ddf-tables/{study['ddf_table_id']}")["result"]
    page = visit(path)
    (grid,) = page.all(**{"aria-label": other["method"].replace("_", " ").capitalize()})
    shown = grid.all("td")[0].all("small")[0].text.replace("\N{MINUS SIGN}", "-")
    ratio = other["depth_mm"][0][0] / own["depth_mm"][0][0]
    assert float(shown.split()[0]) == pytest.approx(100 * (ratio - 1), abs=0.05)
    plot = page.all("figure")[0].all("img")[0].attributes["src"]
    assert "Recommended" in api.get(f"{plot.removeprefix('/v1/')}&duration_minutes=60").text


def test_a_schedule_is_listed_with_its_versions(api, study_id, visit):
    made = api.post(
        "schedules", json={"study_id": study_id, "name": "<i>Yearly", "cron": "0 0 1 1 *"}
    )
    address = f"/schedules/{made.json()['id']}"
    assert [link.text for link in visit("/schedules").all("a", href=address)] == ["<i>Yearly"]
    assert "Version 1" in visit(address).text
    assert api.delete(address).status_code == 204


def test_failed_work_and_wrong_addresses_are_explained(api, visit):
    failed = api.upload(api.gauge(), b"no rain here")
    assert failed["error"]["detail"] in visit(f"/imports/{failed['id']}").text
    assert visit("/jobs?status=failed").all("a", href=f"/imports/{failed['id']}")
    assert "There is no study '<b>'" in visit("/studies/<b>", 404).text
    assert "status is not valid" in visit("/jobs?status=lost", 422).text


def test_the_api_docs_load_only_what_the_service_serves(stack, visit):
    page = visit("/docs")
    files = [e.attributes["src"] for e in page.all("script")]
    files += [e.attributes["href"] for e in page.all("link")]
    assert "/docs/swagger-ui-bundle.js" in files
    assert all(each[0] == "/" and stack.api.get(stack.url + each).is_success for each in files)


def test_the_report_stands_alone_and_says_how_to_repeat_the_study(api, gauge, study_id, visit):
    report = visit(f"/v1/studies/{study_id}/report")
    addresses = [
        e.attributes[a] for e in report.inside for a in ("src", "href") if a in e.attributes
    ]
    assert len(report.all("img")) >= 9 and not report.all("script")
    assert all(each.startswith("data:") for each in addresses)
    digest = base64.b64encode(hashlib.sha256(report.all("style")[0].text.encode()).digest())
    (policy,) = report.all("meta", **{"http-equiv": "Content-Security-Policy"})
    assert digest.decode() in policy.attributes["content"]

    assert api.read(f"gauges/{gauge}/imports")["items"][0]["request"]["sha256"] in report.text
    study = api.read(f"studies/{study_id}")
    printed = json.loads(report.all(id="request")[0].text) | {
        "gauge_id": gauge,
        "record_version": 1,
    }
    assert printed == {name: v for name, v in study["request"].items() if v is not None}
    assert all(each["message"] in report.text for each in study["warnings"])
