"""Health, readiness and Prometheus metrics."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import (
    CONTENT_TYPE_LATEST,
    CollectorRegistry,
    Histogram,
    ProcessCollector,
    generate_latest,
)
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.multiprocess import MultiProcessCollector
from pydantic import BaseModel, ConfigDict

from hyeto.api.dependencies import RuntimeDep
from hyeto.jobs.dispatch import QUEUES
from hyeto.storage import Session
from hyeto.storage.jobs import count_by_kind_and_status, oldest_queued
from hyeto.storage.tables import now

router = APIRouter(tags=["operations"])


class Health(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    status: Literal["ok"] = "ok"
    """It is always `ok`, as a failure has another HTTP status."""


class Readiness(Health):
    broker: Literal["ok", "down", "none"]
    """Whether the broker answers. It is `none` in embedded mode."""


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
    """Get the counts of requests and jobs, in the text format of Prometheus."""
    with runtime.database.read() as session:
        return PlainTextResponse(
            request.app.state.metrics.render(session), 200, None, CONTENT_TYPE_LATEST
        )


class Metrics:
    """Those of jobs are read from the database, so they cover every worker.

    If there are several API processes, each counts its requests in a file of the folder that
    PROMETHEUS_MULTIPROC_DIR names, and any of them can add up the files.
    """

    def __init__(self) -> None:
        self._registry = CollectorRegistry()
        several = "PROMETHEUS_MULTIPROC_DIR" in os.environ
        if several:
            MultiProcessCollector(self._registry)  # type: ignore[no-untyped-call]
        else:
            ProcessCollector(registry=self._registry)
        self.requests = Histogram(
            "hyeto_request_seconds",
            "Time to answer, by route and status.",
            ["method", "route", "status"],
            registry=None if several else self._registry,
        )

    def render(self, session: Session) -> bytes:
        return generate_latest(self._registry) + generate_latest(_JobMetrics(session))


@dataclass
class _JobMetrics:
    session: Session

    def collect(self) -> Iterator[GaugeMetricFamily]:
        jobs = GaugeMetricFamily(
            "hyeto_jobs", "Jobs by kind and status.", labels=["kind", "status"]
        )
        for labels, count in count_by_kind_and_status(self.session).items():
            jobs.add_metric(labels, count)
        yield jobs
        waited = GaugeMetricFamily(
            "hyeto_oldest_queued_seconds", "The longest wait in a queue.", labels=["queue"]
        )
        for queue in QUEUES:
            since = oldest_queued(self.session, queue)
            waited.add_metric([queue], (now() - since).total_seconds() if since else 0)
        yield waited
