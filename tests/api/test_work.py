"""What every computed resource does alike."""

import pytest

from hyeto import __version__
from tests.support.client import problem, until


def test_work_is_accepted_at_once_and_can_be_awaited(api, preset):
    answer = api.post("simulations", json={"model_id": preset, "years": 20})
    work = answer.json()
    assert (answer.status_code, answer.headers["location"]) == (
        202,
        f"/v1/simulations/{work['id']}",
    )
    assert isinstance(work["request"]["seed"], int)
    assert (work["request"]["keep_series"], work["request"]["step_minutes"]) == (True, 60)
    done = api.finish(work)
    assert (done["status"], done["progress"], done["error"]) == ("succeeded", 1, None)
    assert done["provenance"]["software_version"] == __version__
    assert (done["provenance"]["method"], done["provenance"]["built_on"]) == ("event", [preset])
    assert api.compute("simulations", **done["request"])["result"] == done["result"]


def test_running_work_shows_progress_and_can_be_cancelled(api, preset):
    work = api.start("simulations", model_id=preset, years=100_000)
    path = f"simulations/{work['id']}"
    until(lambda: api.read(path)["progress"] > 0)
    assert api.read(f"jobs/{work['id']}")["stage"] == "Simulating"
    assert "running" in api.refusal("ddf-tables", 409, simulation_id=work["id"])["detail"]
    assert api.post(f"{path}/cancel").json()["status"] == "cancelled"
    problem(api.get(f"{path}/annual-maxima"), 409)
    api.compute("simulations", model_id=preset, years=1)
    assert (api.read(path)["status"], api.read(path)["result"]) == ("cancelled", None)


def test_cancelling_finished_work_changes_nothing(api, preset):
    assert api.post(f"jobs/{preset}/cancel").json()["status"] == "succeeded"


def test_deleting_what_others_were_built_on_names_them(api):
    model = api.compute("models", preset="hong-kong")["id"]
    simulation = api.compute("simulations", model_id=model, years=1)["id"]
    assert f"simulations/{simulation}" in problem(api.delete(f"models/{model}"), 409)["detail"]
    assert api.delete(f"jobs/{simulation}").status_code == 204
    assert api.delete(f"models/{model}").status_code == 204
    problem(api.get(f"models/{model}"), 404)


def test_jobs_are_listed_by_kind_status_and_gauge(api, gauge, study):
    jobs = api.read_all("jobs", gauge_id=gauge, kind="models", status="succeeded")
    assert study["model_id"] in [job["id"] for job in jobs]
    assert {(job["kind"], job["status"]) for job in jobs} == {("models", "succeeded")}
    assert api.read("models", gauge_id=api.gauge())["items"] == []
    problem(api.get(f"ddf-tables/{study['model_id']}"), 404)


@pytest.mark.parametrize(
    ("collection", "request_", "field", "words"),
    [
        ("simulations", {"model_id": "x", "years": 1, "sead": 1}, "sead", "Did you mean 'seed'"),
        ("simulations", {"model_id": "x", "years": 100_001}, "years", "100000"),
        ("simulations", {"years": 1}, "model_id", "missing"),
        ("simulations", {"model_id": "0" * 32, "years": 1}, "model_id", "no model"),
        ("studies", {"gauge_id": "x"}, "gauge_id", "no gauge"),
        ("models", {}, None, "exactly one of"),
        (
            "models",
            {"kind": "event", "parameters": {"seasons": []}},
            "parameters.patterns",
            "missing",
        ),
        ("gauges", {"name": "a\x00"}, "name", "pattern"),
    ],
)
def test_a_bad_request_names_the_field_and_the_cause(api, collection, request_, field, words):
    (fault,) = api.refusal(collection, **request_)["errors"]
    assert fault["field"] == field
    assert words in fault["cause"] + fault["remedy"]


def test_other_errors_are_problem_documents_too(api):
    json = {"Content-Type": "application/json"}
    assert "not JSON" in problem(api.post("gauges", content=b"{", headers=json), 422)["detail"]
    assert "Content-Type" in problem(api.post("gauges", data={"name": "x"}), 422)["detail"]
    problem(api.get("nothing"), 404)
    problem(api.put("gauges"), 405)
    assert "imports" in api.refusal("studies", gauge_id=api.gauge())["detail"]


def test_openapi_types_every_request_and_result_and_gives_examples(stack):
    schema = stack.api.get(f"{stack.url}/openapi.json").json()
    create = schema["paths"]["/v1/ddf-tables"]["post"]
    assert list(create["responses"]["4XX"]["content"]) == ["application/problem+json"]
    for path in schema["paths"].values():
        body = path.get("post", {}).get("requestBody", {}).get("content", {})
        if "application/json" in body:
            name = body["application/json"]["schema"]["$ref"].rpartition("/")[2]
            assert schema["components"]["schemas"][name]["examples"], name
