"""Keeping out of the API's process the checks that the origin of an old derived record needs."""

from dataclasses import dataclass

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hyeto.api.kept import kept_bytes
from hyeto.api.problems import problem_response
from hyeto.core.errors import Busy, Problem, Refusal
from hyeto.jobs.checks import RECORD_WARNINGS, WARNING_LIST, Version
from hyeto.jobs.keeping import has_workers
from hyeto.jobs.runtime import Runtime
from hyeto.storage import origins


@dataclass(eq=False)
class ChecksByWorkers:
    """Has a worker check a record that a request turns out to need checked, and begins again.

    Any route that describes a gauge may need that, if an old disaggregation made the gauge.
    """

    app: ASGIApp

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") not in ("GET", "HEAD", "PATCH"):
            return await self.app(scope, receive, send)
        runtime: Runtime = scope["app"].state.runtime
        received: list[Message] = []
        unread: list[Message] = []

        async def replay() -> Message:
            if unread:
                return unread.pop(0)
            received.append(message := await receive())
            return message

        while True:
            mark = origins.MAY_CHECK.set(not has_workers(runtime))
            try:
                return await self.app(scope, replay, send)
            except origins.Unchecked as needed:
                gauge_id, version = needed.args
            finally:
                origins.MAY_CHECK.reset(mark)
            query = Version(record_version=version)
            try:
                content = await kept_bytes(runtime, RECORD_WARNINGS, gauge_id, query)
            except Refusal as refusal:
                problem = Problem.from_refusal(refusal)
                later = {"Retry-After": "10"} if isinstance(refusal, Busy) else None
                return await problem_response(problem, later)(scope, receive, send)
            origins.CHECKED[gauge_id, version] = WARNING_LIST.validate_json(content)
            unread[:] = received
