"""The HTTP service: every feature, with its own workers unless a broker is set."""

from collections.abc import AsyncIterator
from contextlib import AbstractContextManager, asynccontextmanager, nullcontext

from fastapi import FastAPI

from hyeto.api.app import build_app
from hyeto.core.settings import Settings
from hyeto.features.registry import FEATURES
from hyeto.jobs.dispatch import Dispatcher
from hyeto.jobs.runtime import Runtime


def create_app(settings: Settings, dispatcher: Dispatcher | None = None) -> FastAPI:
    """The database must already be migrated. A `dispatcher` wakes another process's workers."""

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        with _runtime(settings, dispatcher) as runtime:
            app.state.runtime = runtime
            yield

    return build_app(settings, FEATURES, lifespan)


def _runtime(settings: Settings, dispatcher: Dispatcher | None) -> AbstractContextManager[Runtime]:
    if dispatcher or settings.broker_url:
        return nullcontext(Runtime.open(settings, dispatcher))
    from hyeto_workers.pool import embedded_workers

    return embedded_workers(settings)
