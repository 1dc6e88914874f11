"""Turning every error of a request into a problem document."""

import difflib
import logging
from collections.abc import Mapping
from http import HTTPMethod
from traceback import clear_frames
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.routing import Match

from hyeto.core.errors import Busy, Fault, Problem, Refusal
from hyeto.storage import OUTAGES, IntegrityError, explain

MEDIA_TYPE = "application/problem+json"

_log = logging.getLogger(__name__)
_MAX_FAULTS = 20
_MAX_CHARACTERS = 1000
_UNPARSED: dict[type, str] = {
    RecursionError: "is nested too deeply",
    UnicodeDecodeError: "is not text in UTF-8",
    ValueError: "holds a number of thousands of digits",
}
"""What is wrong with a body, by the error that Python's JSON parser raises."""


def problem_response(problem: Problem, headers: Mapping[str, str] | None = None) -> Response:
    return Response(problem.model_dump_json(), problem.status, headers, MEDIA_TYPE)


def outage_response(error: Exception) -> Response:
    fault = explain(error)
    _log.warning("%s (%s)", fault.cause, getattr(error, "orig", error))
    later = {"Retry-After": "5"} if fault.status == 503 else None
    return problem_response(Problem.from_refusal(fault), later)


def fault_of(error: Mapping[str, Any], known_fields: list[str] | None = None) -> Fault:
    """Put one of pydantic's errors in plain words, with a remedy."""
    path = [_shortened(str(part)) for part in error["loc"]]
    name = ".".join(path[1:] if path[:1] in (["body"], ["query"], ["path"], ["header"]) else path)
    cause, remedy = f"{error['msg']}.", "Correct the value; /docs lists what is allowed."
    match error["type"], error.get("ctx", {}).get("error"):
        case "value_error", reason:
            cause = str(reason)
        case "missing", _:
            cause, remedy = f"The {name or 'body'} is missing.", "Add it to the request."
        case "extra_forbidden" | "unexpected_keyword_argument", _:
            near = difflib.get_close_matches(name, known_fields or [], n=1)
            cause = f"There is no field {name!r}."
            remedy = f"Did you mean {near[0]!r}?" if near else "Remove it, or check its spelling."
        case "json_invalid", reason:
            name, cause, remedy = "", f"The body is not JSON ({reason}).", "Send one JSON object."
        case "model_attributes_type", _ if not name:
            cause = "The body is not a JSON object."
            remedy = "Send one, with the header Content-Type: application/json."
        case _ if name:
            cause = f"{name} is not valid. {cause}"
    return Fault(field=name or None, cause=_shortened(cause), remedy=remedy)


def _body_fields(request: Request) -> list[str]:
    body = getattr(request.scope.get("route"), "body_field", None)
    return list(getattr(body and body.field_info.annotation, "model_fields", []))


def _allowed_methods(request: Request) -> str:
    def is_routed(method: str) -> bool:
        scope = {name: request.scope.get(name, "") for name in ("type", "path", "root_path")}
        scope["method"] = "GET" if method == "HEAD" else method
        return any(route.matches(scope)[0] == Match.FULL for route in request.app.routes)

    return ", ".join(filter(is_routed, sorted(HTTPMethod)))


def _shortened(text: str) -> str:
    """An error may quote what was sent, which can be of any length and need not be Unicode."""
    cut = text if len(text) <= _MAX_CHARACTERS else f"{text[:_MAX_CHARACTERS]}..."
    return cut.encode(errors="replace").decode()


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(Refusal)
    async def refused(_: Request, refusal: Refusal) -> Response:
        later = {"Retry-After": "10"} if isinstance(refusal, Busy) else None
        return problem_response(Problem.from_refusal(refusal), later)

    @app.exception_handler(RequestValidationError)
    async def invalid(request: Request, error: RequestValidationError) -> Response:
        faults = [fault_of(fault, _body_fields(request)) for fault in error.errors()[:_MAX_FAULTS]]
        # The error and its frames refer to each other, and would keep the body in memory.
        clear_frames(error.__traceback__)
        return problem_response(Problem.of(422, faults))

    @app.exception_handler(HTTPException)
    async def unrouted(request: Request, error: HTTPException) -> Response:
        if error.status_code == 400 and (reason := _UNPARSED.get(type(error.__cause__))):
            remedy = "Send one JSON object, with the fields that /docs lists."
            return problem_response(Problem.saying(400, f"The body {reason}.", remedy))
        cause = f"{request.method} {request.url.path}: {error.detail}."
        problem = Problem.saying(error.status_code, cause, "See /docs for what is offered.")
        # A route names its own methods only, and other routes may share its path.
        if error.status_code == 405 and isinstance(request.scope.get("route"), APIRoute):
            return problem_response(problem, {"Allow": _allowed_methods(request)})
        return problem_response(problem, error.headers)

    @app.exception_handler(IntegrityError)
    async def raced(_: Request, error: IntegrityError) -> Response:
        cause = "Another request changed the same resources at the same moment."
        return problem_response(Problem.saying(409, cause, "Send the request again."))

    async def unavailable(_: Request, error: Exception) -> Response:
        return outage_response(error)

    for outage in OUTAGES:
        app.add_exception_handler(outage, unavailable)
