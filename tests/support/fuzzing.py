"""Schemathesis on every operation. Real ids are put in, so that requests get past the lookups."""

import re
from contextlib import nullcontext, suppress

import schemathesis
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis.errors import Unsatisfiable
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_schema_conformance,
]


def real_id(name, ids):
    stem = re.sub("^(donor|pool)_|_ids?$", "", name).replace("_", "-")
    return ids.get({"study": "studies"}.get(stem, f"{stem}s"))


def put_ids(case, ids):
    for name in case.path_parameters or {}:
        collection = re.search(rf"([\w-]+)/{{{name}}}", case.path)[1]
        case.path_parameters[name] = ids.get(collection, case.path_parameters[name])
    for name, value in case.body.items() if isinstance(case.body, dict) else []:
        if value and re.search("_ids?$", name) and (known := real_id(name, ids)):
            case.body[name] = [known] if isinstance(value, list) else known


def fuzz(stack, ids, examples, *, modes=("positive", "negative"), wait=0):
    """Returns how many requests were sent, and how many succeeded. Deletions come last."""
    schema = schemathesis.openapi.from_dict(stack.api.get(f"{stack.url}/openapi.json").json())
    operations = [each.ok() for each in schema.get_all_operations()]
    headers = {"Prefer": f"wait={wait}", "Authorization": stack.api.headers["authorization"]}
    statuses = []

    def send(case):
        put_ids(case, ids)
        answer = case.call(base_url=stack.url, headers=headers)
        case.validate_response(answer, checks=CHECKS)
        statuses.append(answer.status_code)
        if answer.status_code == 202:
            work = stack.api.post(f"jobs/{answer.json()['id']}/cancel").json()
            assert not work["error"] or work["error"]["status"] < 500, (case.body, work)

    slow = list(HealthCheck)
    options = settings(max_examples=examples, phases=[Phase.generate], suppress_health_check=slow)
    for operation in sorted(operations, key=lambda each: each.method.lower() == "delete"):
        for mode in modes:
            cases = operation.as_strategy(generation_mode=schemathesis.GenerationMode(mode))
            # Some operations take nothing that could be made invalid.
            with suppress(Unsatisfiable) if mode == "negative" else nullcontext():
                seed(1)(settings(options, deadline=None)(given(cases)(lambda case: send(case))))()
    return len(statuses), sum(status < 300 for status in statuses)
