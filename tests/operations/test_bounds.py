"""No request can make the API do work without bound. `benchmarks/limits.py` measures the worst."""

import json
import socket
from contextlib import suppress
from copy import deepcopy

import anyio
import httpx
import pytest
from pydantic import ValidationError

from hyeto.api.body_shape import MAX_FIELDS, MAX_VALUES, check_shape
from hyeto.api.middleware import RequestLimits
from hyeto.core.errors import Refusal
from hyeto.core.settings import Settings
from hyeto.features.models.schemas import ModelRequest
from hyeto.main import create_app
from tests.promises.compatibility import breaks
from tests.promises.snapshot import HERE
from tests.support.client import problem
from tests.support.in_process import local_api
from tests.support.large_bodies import (
    REFUSED,
    RESAMPLED,
    SHORTEST_STORM,
    filled,
    refused_body,
    storm_of,
)

JSON = {"Content-Type": "application/json"}
FIXED_LENGTH = ("date-time", "date-time-local", "^[0-9a-f]{32}$")


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with local_api(data_dir=tmp_path_factory.mktemp("bounds")) as api:
        yield api


def unbounded(schema, where, named):
    """The places in a schema that take a collection or a string of any size."""
    if "$ref" in schema:
        where = schema["$ref"].rpartition("/")[2]
        schema = named[where]
    kind, others = schema.get("type"), schema.get("additionalProperties", True)
    parts = [(each, where) for key in ("anyOf", "oneOf") for each in schema.get(key, [])]
    if {"enum", "const"} & schema.keys():
        return
    if kind == "array":
        items = schema.get("prefixItems") or [schema.get("items", {})]
        parts += [(each, f"{where}[]") for each in items]
        is_bounded = "maxItems" in schema
    elif kind == "object":
        parts += [(each, f"{where}.{name}") for name, each in schema.get("properties", {}).items()]
        if others is not False:
            parts.append(({"type": "string"} | schema.get("propertyNames", {}), f"{where} keys"))
            parts.append(({} if others is True else others, f"{where}[]"))
        is_bounded = others is False or "maxProperties" in schema
    elif kind == "string":
        form = schema.get("format", schema.get("pattern"))
        is_bounded = "maxLength" in schema or form in FIXED_LENGTH
    else:
        is_bounded = bool(kind or parts)
    if not is_bounded:
        yield where
    for part, place in parts:
        yield from unbounded(part, place, named)


@pytest.mark.slow
def test_every_collection_and_string_of_a_body_or_a_query_has_a_bound():
    document, found = create_app(Settings()).openapi(), set()
    for path, operations in document["paths"].items():
        for operation in operations.values():
            query = [each for each in operation.get("parameters", []) if each["in"] == "query"]
            sent = {f"{path}?{each['name']}": each for each in query}
            content = operation.get("requestBody", {}).get("content", {})
            sent |= {f"{path} {media}": each for media, each in content.items() if "json" in media}
            for where, each in sent.items():
                found.update(unbounded(each["schema"], where, document["components"]["schemas"]))
    assert sorted(found) == []


@pytest.mark.parametrize(
    ("name", "field", "limit", "is_break"),
    [
        ("EventModel", "seasons", 12, False),
        ("EventModel", "seasons", 11, True),
        ("EventModel", "patterns", 11, True),
        ("ResampledSeason", "storms", 100_000, True),
    ],
)
def test_a_new_bound_is_a_break_unless_nothing_larger_worked(name, field, limit, is_break):
    old = json.loads((HERE / "openapi.json").read_text())
    new = deepcopy(old)
    old["components"]["schemas"][name]["properties"][field].pop("maxItems", None)
    new["components"]["schemas"][name]["properties"][field]["maxItems"] = limit
    assert bool(breaks(old, new)) is is_break


@pytest.mark.parametrize("name", REFUSED)
@pytest.mark.parametrize("size", [2**17, 2**20])
def test_a_costly_body_gets_a_short_refusal(api, name, size):
    collection, body = refused_body(name, size)
    answer = api.post(collection, content=body, headers=JSON)
    problem(answer, 422)
    assert len(answer.content) < 20_000


def test_nested_lists_stop_at_their_first_bad_item():
    with pytest.raises(ValidationError) as raised:
        ModelRequest.model_validate_json(filled(RESAMPLED, storm_of("null"), 2**18))
    assert raised.value.error_count() == 1


MANY = ",".join(["[]"] * MAX_VALUES)
NESTED_FIELDS = json.dumps({str(number): {"a": 1} for number in range(MAX_FIELDS + 1)})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        pytest.param(f"[{MANY}]", 422, "over 200,000 values", id="values"),
        pytest.param(f'["\\\\","\\"\u2200",{MANY}]', 422, "200,000", id="after odd quotes"),
        pytest.param(
            f'[{{"severity":1,"depth_mm":["]}},"]}},{MANY}]', 422, "200,000", id="after no storm"
        ),
        pytest.param(NESTED_FIELDS, 422, "over 100 fields", id="fields"),
        pytest.param('{"a":' * 30 + "1" + "}" * 30, 422, "nested over 20", id="deep objects"),
        pytest.param("[" * 100_000 + "]" * 100_000, 400, "nested too deeply", id="deep lists"),
        pytest.param(f'{{"name":"{"a" * 70_000}"}}', 422, "65,536 bytes", id="string"),
        pytest.param(f'{{"latitude":{"9" * 5000}}}', 400, "thousands of digits", id="number"),
    ],
)
def test_a_body_of_no_requests_shape_is_refused_with_its_cause(api, body, status, cause, encoding):
    answer = api.post("gauges", content=body.encode(encoding), headers=JSON)
    assert cause in problem(answer, status)["detail"]


def test_a_number_too_large_for_a_float_is_refused(api):
    refusal = api.refusal("ddf-tables", depth_mm=[[1], [2]], durations_minutes=[60, 10**400])
    assert refusal["errors"][0]["field"] == "durations_minutes.1"


def test_a_query_of_thousands_of_parameters_is_refused(api):
    query = "&".join(f"p{number}" for number in range(2000))
    assert "over 1,200 parameters" in problem(api.get(f"gauges?{query}"), 422)["detail"]


def test_punctuation_in_a_string_is_not_counted(api):
    text = '\\"' + ":" * 500 + "{" * 500 + "}" * 500
    assert api.read(f"gauges/{api.gauge(description=text)}")["description"] == text


@pytest.mark.parametrize(
    "storm",
    [
        SHORTEST_STORM,
        '\n {\n "depth_mm" : [ 0.0, -0.0, 1e-05, 2.5E+1, "0.2" ] ,\n "severity" : "1e-1"\n }',
    ],
)
def test_storms_may_fill_a_body(storm):
    ModelRequest.model_validate_json(filled(RESAMPLED, storm, 1000))
    body = filled(RESAMPLED, storm, len(storm) * MAX_VALUES // 4)
    check_shape(body)
    with pytest.raises(Refusal):
        check_shape(body.replace(b"severity", b"severe"))


def test_the_largest_event_model_is_accepted(api):
    model = api.compute("models", preset="hong-kong")["result"]["parameters"]
    pattern, season = model["patterns"][0], model["seasons"][0]
    generator = pattern["generator"] | {
        "marginals": pattern["generator"]["marginals"][:1] * 47,
        "normal_correlations": [[int(row == cell) for cell in range(47)] for row in range(47)],
    }
    pattern |= {"mass_curve": [step / 48 for step in range(1, 49)], "generator": generator}
    months, edges = [[month] for month in range(1, 13)], list(range(1, 21))
    model["patterns"] = [pattern | {"name": str(number)} for number in range(12)]
    model["seasons"] = [season | {"months": each, "storms_per_year": 1} for each in months]
    model["pattern_odds"] = {
        "seasons": months,
        "depth_edges_mm": edges,
        "duration_edges_minutes": edges,
        "counts": [[[[1] * 12] * 21] * 21] * 12,
    }
    work = api.compute("models", kind="event", parameters=model)
    assert work["result"]["parameters"]["pattern_odds"] == model["pattern_odds"]


def test_large_bodies_take_turns_and_small_ones_do_not_wait():
    held, seen = [], []

    async def exchange():
        release = anyio.Event()

        async def route(scope, receive, send):
            held.append(size := len((await receive())["body"]))
            seen.append(sorted(held))
            if size == 1:
                release.set()
            await release.wait()
            await anyio.sleep(0.06)
            held.remove(size)
            await send({"type": "http.response.start", "status": 204})
            await send({"type": "http.response.body"})

        transport = httpx.ASGITransport(RequestLimits(route, max_mb=1))
        async with httpx.AsyncClient(transport=transport) as client:

            async def post(size):
                await client.post("http://localhost/", content=b" " * size)

            with anyio.fail_after(30):
                async with anyio.create_task_group() as callers:
                    for _ in range(3):
                        callers.start_soon(post, 2**20)
                    while not held:
                        await anyio.sleep(0.01)
                    await post(1)

    anyio.run(exchange)
    assert seen[:2] == [[2**20], [1, 2**20]]
    assert [each.count(2**20) for each in seen] == [1] * 4


@pytest.mark.slow
def test_the_server_refuses_endless_headers_and_not_a_long_body(stack):
    head = b"GET /healthz HTTP/1.1\r\nHost: localhost\r\n" + b"a: b\r\n" * 2**19 + b"\r\n"
    answer = b""
    with (
        socket.create_connection(("127.0.0.1", stack.settings["port"]), 60) as connection,
        suppress(ConnectionError),
    ):
        connection.sendall(head)
        answer = connection.recv(12)
    assert answer in (b"", b"HTTP/1.1 400")
    body = b'{"name": "Padded"}' + b" " * 2**22
    assert stack.api.post("gauges", content=body, headers=JSON).status_code == 201
