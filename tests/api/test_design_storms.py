import numpy as np
import pytest

from tests.support.client import codes

OFFICIAL = {
    "durations_minutes": [10, 60, 360],
    "return_periods_years": [10, 100],
    "depth_mm": [[15, 25], [35, 60], [60, 100]],
    "source": "A national atlas",
}


@pytest.mark.parametrize(
    ("shape", "members"),
    [
        ("pattern_mean", 1),
        ("pattern_ensemble", 10),
        ("observed", 10),
        ("huff", 1),
        ("alternating_block", 1),
        ("chicago", 1),
    ],
)
def test_every_shape_fills_a_grid_with_the_tables_depths_and_the_uplift(api, study, shape, members):
    table = api.read(f"ddf-tables/{study['ddf_table_id']}")
    storms = api.compute(
        "design-storms",
        ddf_table_id=table["id"],
        classification_id=study["classification_id"],
        durations_minutes=[360, 1440],
        return_periods_years=[2, 100],
        shape=shape,
        step_minutes=20,
        uplift=[{"duration_minutes": 360, "percent": 30}, {"duration_minutes": 720, "percent": 10}],
    )["result"]["hyetographs"]
    depths = np.array(table["result"]["depth_mm"])[[3, 5]][:, [0, -1]] * [[1.3], [1.1]]
    assert [sum(s["depth_mm"]) for s in storms] == pytest.approx(np.repeat(depths.ravel(), members))
    assert all(sum(s["depth_mm"]) == s["total_mm"] and min(s["depth_mm"]) >= 0 for s in storms)
    assert [(s["uplift_percent"], len(s["depth_mm"])) for s in storms[:: 2 * members]] == [
        (30, 18),
        (10, 72),
    ]


def test_an_ensemble_mixes_patterns_by_their_odds(api, preset):
    request = {"model_id": preset, "depth_mm": 150, "duration_minutes": 900, "month": 6, "seed": 1}
    storms = api.compute("design-storms", **request, count=1000)["result"]["hyetographs"]
    uniform = [each for each in storms if each["name"] == "U"]
    # Table 7 of Wu, Tung and Yang has 22 uniform storms among the 91 of that depth and duration.
    assert uniform[0]["probability"] == pytest.approx(22 / 91)
    assert len(uniform) == pytest.approx(1000 * 22 / 91, abs=4 * 13.5)


def test_a_posted_table_gives_nested_storms_alone_and_local_patterns_with_a_gauge(api, gauge):
    table = api.compute("ddf-tables", **OFFICIAL)
    assert (table["result"]["method"], table["result"]["lower_mm"]) == ("posted", None)
    request = {"ddf_table_id": table["id"], "duration_minutes": 360, "return_period_years": 100}
    blocks = api.compute("design-storms", **request)
    assert (blocks["request"]["shape"], blocks["result"]["step_minutes"]) == (
        "alternating_block",
        10,
    )
    assert max(blocks["result"]["hyetographs"][0]["depth_mm"]) == pytest.approx(25)
    assert "finer_than_table" in codes(api.compute("design-storms", **request, step_minutes=5))
    assert "without a gauge" in api.refusal("design-storms", **request, shape="huff")["detail"]
    local = api.compute("design-storms", **request, gauge_id=gauge, shape="observed", count=1)
    assert local["provenance"]["records"] == [{"gauge_id": gauge, "version": 1}]
    assert local["result"]["hyetographs"][0]["total_mm"] == 100
    assert "takes no quartile" in api.refusal("design-storms", **request, quartile=2)["detail"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"depth_mm": [[90, 150], [35, 60], [10, 17]]}, "not intensities"),
        ({"durations_minutes": [360, 60, 10]}, "must rise"),
        ({"return_periods_years": [10]}, "3 durations by 1 return periods"),
    ],
)
def test_a_posted_table_is_checked(api, change, words):
    assert words in api.refusal("ddf-tables", **OFFICIAL | change)["detail"]
