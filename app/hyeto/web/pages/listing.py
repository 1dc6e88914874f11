"""Lists of work, newest first, with the gauges that it concerns."""

from collections.abc import Iterable
from typing import Annotated, Literal

from pydantic import Field
from sqlalchemy import Select, select
from sqlalchemy.orm import Session, defer

from hyeto.resources.common.schemas import Job, Page, PageQuery, page_of
from hyeto.resources.common.service import paged
from hyeto.storage.tables import GaugeRow, JobGaugeRow, JobRow


class Newest(PageQuery):
    limit: Annotated[int, Field(ge=1, le=1000)] = 50
    order: Literal["oldest", "newest"] = "newest"


def job_page(session: Session, rows: Select[JobRow], query: PageQuery) -> Page[Job]:
    """Without the jobs that are steps of others."""
    whole = rows.where(JobRow.parent_id.is_(None))
    jobs = paged(session, whole.options(defer(JobRow.request), defer(JobRow.result)), query)
    return page_of(jobs, query.limit, Job.model_validate, lambda job: job.id)


def gauge_names(session: Session, gauge_ids: Iterable[str]) -> dict[str, str]:
    named = select(GaugeRow.id, GaugeRow.name).where(GaugeRow.id.in_(set(gauge_ids)))
    return {row.id: row.name for row in session.execute(named)}


def gauges_of(session: Session, jobs: Iterable[Job]) -> dict[str, dict[str, str]]:
    """For each job's id, its gauges' names by their ids."""
    found: dict[str, dict[str, str]] = {job.id: {} for job in jobs}
    named = (
        select(JobGaugeRow.job_id, GaugeRow.id, GaugeRow.name)
        .join(GaugeRow, GaugeRow.id == JobGaugeRow.gauge_id)
        .where(JobGaugeRow.job_id.in_(found))
        .order_by(GaugeRow.id)
    )
    for job_id, gauge_id, name in session.execute(named):
        found[job_id][gauge_id] = name
    return found
