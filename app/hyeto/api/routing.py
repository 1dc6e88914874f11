"""Finding a request's route by its collection, without trying every other route first."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from fastapi.routing import iter_route_contexts
from starlette.datastructures import URLPath
from starlette.routing import BaseRoute, Match, NoMatchFound
from starlette.types import Receive, Scope, Send

_FOUND = "hyeto.route"


def _collection(path: str) -> tuple[str, ...]:
    return tuple(path.split("/", 3)[1:3])


class RouteIndex(BaseRoute):
    """Stands before the routes that it indexes. What it does not find is left to them."""

    def __init__(self, routes: Sequence[BaseRoute]) -> None:
        self._routes: dict[tuple[str, ...], list[BaseRoute]] = defaultdict(list)
        for route in routes:
            paths = (context.path or "" for context in iter_route_contexts([route]))
            for collection in {_collection(path) for path in paths if path.startswith("/v1/")}:
                self._routes[collection].append(route)

    def matches(self, scope: Scope) -> tuple[Match, Scope]:
        for route in self._routes.get(_collection(scope["path"]), ()):
            match, found = route.matches(scope)
            if match is Match.FULL:
                return match, {**found, _FOUND: route}
        return Match.NONE, {}

    async def handle(self, scope: Scope, receive: Receive, send: Send) -> None:
        await scope[_FOUND].handle(scope, receive, send)

    def url_path_for(self, name: str, /, **path_params: Any) -> URLPath:
        raise NoMatchFound(name, path_params)
