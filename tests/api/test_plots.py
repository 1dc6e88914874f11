"""The plot routes. Drawing does not depend on the store, so one stack is enough."""

import struct
from xml.etree import ElementTree

import pytest

from tests.support.catchments import plane
from tests.support.client import problem
from tests.web.support import embedded_only

pytestmark = embedded_only


def texts(api, path, **query):
    answer = api.get(f"{path}/plot", params=query)
    assert answer.status_code == 200, answer.text
    assert answer.headers["content-type"] == "image/svg+xml"
    root = ElementTree.fromstring(answer.content)
    return [each.text for each in root.iter("{http://www.w3.org/2000/svg}text")]


def test_the_parts_of_a_study_are_drawn_with_their_units(api, study):
    table, storm = f"ddf-tables/{study['ddf_table_id']}", study["design_storm_ids"][0]
    for path, query, labels in (
        (table, {"view": "annual_maxima", "duration_minutes": 360}, {"6 h", "Depth (mm)"}),
        (f"event-sets/{study['event_set_id']}", {}, {"Duration", "Depth (mm)"}),
        (f"design-storms/{storm}", {"view": "mass_curves"}, {"Time (min)", "Depth fallen (mm)"}),
    ):
        assert labels <= set(texts(api, path, **query))


def test_simulations_and_floods_are_drawn(api, study, preset):
    simulation = api.compute("simulations", model_id=preset, years=20, seed=1)["id"]
    assert "Annual maximum (mm)" in texts(api, f"simulations/{simulation}")
    catchment = {"planes": [plane()]}
    flood = api.compute("runoff", design_storm_id=study["design_storm_ids"][0], catchment=catchment)
    assert "Flow (m³/s)" in texts(api, f"runoff/{flood['id']}")
    assert "Peak flow (m³/s)" in texts(api, f"runoff/{flood['id']}", view="peaks")
    floods = api.compute("runoff", simulation_id=simulation, catchment=catchment)
    assert "Annual peaks" in texts(api, f"runoff/{floods['id']}")


def test_a_png_has_twice_the_width_and_is_not_sent_twice(api, study):
    path = f"design-storms/{study['design_storm_ids'][0]}/plot?format=png&width=400"
    answer = api.get(path)
    assert answer.content[:4] == b"\x89PNG"
    assert struct.unpack(">I", answer.content[16:20]) == (800,)
    again = api.get(path, headers={"If-None-Match": answer.headers["etag"]})
    assert (again.status_code, again.content) == (304, b"")


def test_a_name_stays_text_and_a_new_name_is_a_new_plot(api):
    name = r"<script>x</script> $\frac{$ & 香港"
    gauge = api.load(b"time,depth_mm\n2001-01-01,1\n2001-01-02,\n2001-01-03,2\n", name=name)
    assert name in texts(api, f"gauges/{gauge}")
    before = {"If-None-Match": api.get(f"gauges/{gauge}/plot").headers["etag"]}
    api.patch(f"gauges/{gauge}", json={"name": "Other"})
    assert "Other" in api.get(f"gauges/{gauge}/plot", headers=before).text


@pytest.mark.parametrize(
    ("path", "status", "field"),
    [
        ("ddf-tables/{ddf_table_id}/plot?view=pie", 422, "view"),
        ("ddf-tables/{ddf_table_id}/plot?width=10", 422, "width"),
        ("ddf-tables/{ddf_table_id}/plot?duration_minutes=61", 422, "duration_minutes"),
        ("ddf-tables/{ddf_table_id}/plot?view=comparison", 422, "compare_with"),
        ("ddf-tables/{ddf_table_id}/plot?compare_with={model_id}", 422, "compare_with"),
        ("ddf-tables/{model_id}/plot", 404, "id"),
        ("models/{model_id}/plot?view=moments", 409, "view"),
        ("design-storms/{design_storm_ids[0]}/plot?member=1", 422, "member"),
        ("event-sets/{event_set_id}/plot?gauge_id=other", 422, "gauge_id"),
        ("gauges/{gauge}/plot?start=2900-01-01", 422, "start"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why(api, gauge, study, path, status, field):
    answer = api.get(path.format(**study, gauge=gauge))
    assert problem(answer, status)["errors"][0]["field"] == field
