"""What holds for every route: ids, crashes, HEAD, Allow and media types."""

import mimetypes
import re
from importlib.resources import files

import httpx
import pytest
from fastapi.responses import StreamingResponse

from hyeto.api import auth
from hyeto.storage import Database
from tests.support.client import problem
from tests.support.data import series_of
from tests.support.in_process import local_api

ORIGIN = "https://portal.example"
ROOT = "http://localhost"


@pytest.fixture
def local(tmp_path):
    with local_api(data_dir=tmp_path, cors_origins=[ORIGIN], max_body_mb=1) as api:
        api.headers["Origin"] = ORIGIN
        yield api


def crash(*_, **__):
    raise ZeroDivisionError


def tracebacks(caplog):
    return [record.getMessage() for record in caplog.records if record.exc_info]


@pytest.mark.parametrize("where", ["route", "middleware"])
def test_a_crash_names_the_request_and_is_logged_once(local, monkeypatch, caplog, where):
    if where == "route":
        monkeypatch.setattr(auth.CallerCache, "current", lambda *_: no_callers())
    monkeypatch.setattr(Database, "read", crash)
    answer = local.get("gauges")
    request_id = answer.headers["x-request-id"]
    assert request_id in problem(answer, 500)["detail"]
    assert answer.headers["access-control-allow-origin"] == ORIGIN
    assert tracebacks(caplog) == [f"Request {request_id} failed."]
    page = local.get(f"{ROOT}/jobs", headers={"Accept": "text/html"})
    assert (page.status_code, page.headers["content-type"]) == (500, "text/html; charset=utf-8")
    assert page.headers["x-request-id"] in page.text


async def no_callers():
    return {}


def test_the_refusals_of_middleware_have_an_id_and_cors_headers(local):
    answers = [
        local.post("gauges", content=b" " * (2**20 + 1)),
        local.get("gauges?" + "a&" * 2000),
        local.get("gauges", headers={"Host": "elsewhere.example"}),
    ]
    assert [each.status_code for each in answers] == [413, 422, 403]
    for answer in answers:
        assert answer.headers["x-request-id"]
        assert answer.headers["access-control-allow-origin"] == ORIGIN


@pytest.mark.slow
def test_head_answers_as_get_does(api, stack):
    gauge = api.load(series_of([0, 1.5, 2]))
    schema = api.get(f"{stack.url}/openapi.json").json()
    assert not any("head" in operations for operations in schema["paths"].values())
    routes = [path for path, operations in schema["paths"].items() if "get" in operations]
    paths = [re.sub(r"\{\w+\}", gauge, path) for path in routes if "{" in path]
    paths += ["/healthz", f"/gauges/{gauge}", "/docs", "/openapi.json"]
    paths += ["/docs/swagger-ui-bundle.js", "/static/hyeto.js", "/nowhere"]

    def described(answer):
        varying = ("date", "transfer-encoding")
        return answer.status_code, {k: v for k, v in answer.headers.items() if k not in varying}

    with httpx.Client(base_url=stack.url, headers={"X-Request-Id": "same"}, timeout=150) as client:
        for path in paths:
            assert described(client.head(path)) == described(client.get(path)), path
    assert "Traceback" not in stack.log("api").partition('"same"')[2]


def test_head_does_not_run_a_stream_to_its_end(local):
    made = []

    def pieces():
        for number in range(100):
            made.append(number)
            yield b"rain"

    local.app.get("/stream")(lambda: StreamingResponse(pieces()))
    assert (local.head(f"{ROOT}/stream").status_code, made) == (200, [0])
    assert 'method="HEAD",route="<lambda>",status="200"' in local.get(f"{ROOT}/metrics").text


@pytest.mark.parametrize(
    ("method", "path", "allowed"),
    [
        ("PUT", "/v1/gauges", "GET, HEAD, POST"),
        ("POST", "/v1/gauges/any", "DELETE, GET, HEAD, PATCH"),
        ("HEAD", "/v1/jobs/any/cancel", "POST"),
        ("POST", "/docs", "GET, HEAD"),
        ("POST", "/static/hyeto.js", "GET, HEAD"),
    ],
)
def test_a_405_lists_every_method_of_its_path(local, method, path, allowed):
    answer = local.request(method, ROOT + path)
    assert (answer.status_code, answer.headers["allow"]) == (405, allowed)


def test_files_have_their_types_where_the_system_calls_them_plain_text(tmp_path, monkeypatch):
    expected = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml"}
    mimetypes.init()
    for suffix in expected:
        monkeypatch.setitem(mimetypes.types_map, f".{suffix}", "text/plain")
    paths = [f"static/{each.name}" for each in (files("hyeto.web") / "static").iterdir()]
    with local_api(data_dir=tmp_path) as api:
        for path in [*paths, "docs/swagger-ui.css", "docs/swagger-ui-bundle.js"]:
            media_type = api.get(f"{ROOT}/{path}").headers["content-type"].partition(";")[0]
            assert media_type == expected[path.rpartition(".")[2]], path
