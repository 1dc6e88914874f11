"""Prometheus metrics. Those of jobs are read from the database, so they cover every worker."""

from prometheus_client import CollectorRegistry, Gauge, Histogram, ProcessCollector, generate_latest
from sqlalchemy import func, select
from sqlalchemy.orm import Session

from hyeto.jobs.dispatch import QUEUES
from hyeto.storage.tables import JobRow, now


class Metrics:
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
        by = JobRow.kind, JobRow.status
        for kind, status, count in session.execute(select(*by, func.count()).group_by(*by)):
            jobs.labels(kind, status).set(count)
        waited = Gauge(
            "hyeto_oldest_queued_seconds",
            "The longest wait in a queue.",
            ["queue"],
            registry=stored,
        )
        for queue in QUEUES:
            oldest = select(func.min(JobRow.created_at)).filter_by(status="queued", queue=queue)
            since = session.scalar(oldest)
            waited.labels(queue).set((now() - since).total_seconds() if since else 0)
        return generate_latest(self._registry) + generate_latest(stored)
