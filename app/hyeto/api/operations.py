"""Health, readiness and Prometheus metrics."""

from typing import Literal

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Gauge,
    Histogram,
    ProcessCollector,
    generate_latest,
)
from pydantic import BaseModel

from hyeto.api.dependencies import RuntimeDep
from hyeto.jobs.dispatch import QUEUES
from hyeto.storage import Session
from hyeto.storage.jobs import count_by_kind_and_status, oldest_queued
from hyeto.storage.tables import now

router = APIRouter(tags=["operations"])


class Health(BaseModel):
    status: Literal["ok"] = "ok"


class Readiness(Health):
    broker: Literal["ok", "down", "none"]


@router.get("/healthz")
async def health() -> Health:
    """Answers once the process is up."""
    return Health()


@router.get("/readyz")
def readiness(runtime: RuntimeDep) -> Readiness:
    """Answer 503 if the database is down or hangs. If the broker is down, jobs wait for it."""
    runtime.database.ping()
    if not runtime.settings.broker_url:
        return Readiness(broker="none")
    return Readiness(broker="down" if runtime.dispatcher.backlog("short") is None else "ok")


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(request: Request, runtime: RuntimeDep) -> PlainTextResponse:
    with runtime.database.read() as session:
        return PlainTextResponse(
            request.app.state.metrics.render(session), 200, None, CONTENT_TYPE_LATEST
        )


class Metrics:
    """Those of jobs are read from the database, so they cover every worker."""

    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        ProcessCollector(registry=self._registry)
        self.requests = Histogram(
            "hyeto_request_seconds",
            "Time to answer, by route and status.",
            ["method", "route", "status"],
            registry=self._registry,
        )

    def render(self, session: Session) -> bytes:
        stored = CollectorRegistry()
        jobs = Gauge("hyeto_jobs", "Jobs by kind and status.", ["kind", "status"], registry=stored)
        for (kind, status), count in count_by_kind_and_status(session).items():
            jobs.labels(kind, status).set(count)
        waited = Gauge(
            "hyeto_oldest_queued_seconds",
            "The longest wait in a queue.",
            ["queue"],
            registry=stored,
        )
        for queue in QUEUES:
            since = oldest_queued(session, queue)
            waited.labels(queue).set((now() - since).total_seconds() if since else 0)
        return generate_latest(self._registry) + generate_latest(stored)
