"""A study as one HTML file that needs nothing else, and prints well."""

import base64
import hashlib
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from markupsafe import Markup

from hyeto.core.values import Value
from hyeto.features.gauges import NewGauge, history_of
from hyeto.features.studies.document import StudyDocument, study_document
from hyeto.features.studies.job import STUDIES
from hyeto.formats.writers.rain import safe_name
from hyeto.jobs.keeping import LONG_STEPS, File, Product, Source
from hyeto.storage import Database, Session
from hyeto.storage.gauges import get_gauge
from hyeto.storage.kept import longest_record_steps, makers_of_versions

if TYPE_CHECKING:
    from hyeto.web.site import Site


class ReportQuery(Value):
    """A report has no options."""


def report_product(site: Callable[[], "Site"]) -> Product[ReportQuery]:
    """A report uses the templates and plots of other features, which `site` gives."""

    def make(database: Database, study_id: str, _: ReportQuery) -> File:
        with database.read() as session:
            document = study_document(session, study_id, with_events=False)
        name = f"{safe_name(document.gauge.name)}_report.html"
        headers = {
            "Content-Disposition": f'inline; filename="{name}"',
            "Content-Security-Policy": _policy(),
        }
        return File([write_report(site(), database, document).encode()], "text/html", headers)

    def is_large(session: Session, study_id: str, _: ReportQuery) -> bool:
        return longest_record_steps(session, study_id) > LONG_STEPS

    return Product("report", ReportQuery, _source, make, is_large)


def _source(session: Session, study_id: str, _: ReportQuery) -> Source:
    """A report shows the gauge's details, and the work that made the study's version."""
    request = STUDIES.finished(session, study_id).request
    gauge = get_gauge(session, request.gauge_id)
    details = [getattr(gauge, name) for name in NewGauge.model_fields]
    makers = makers_of_versions(session, request.gauge_id, request.record_version)
    return Source(study_id, (details, makers))


def write_report(site: "Site", database: Database, document: StudyDocument) -> str:
    return site.fill(
        database,
        "studies/report.html",
        **dict(document),
        history=history_of(database, site.resources, document.gauge.id, document.record.version),
        stylesheet=Markup(_stylesheet()),
        policy=_policy(),
        printed=True,
        can_write=False,
    )


@cache
def _stylesheet() -> str:
    return files("hyeto.web").joinpath("static/hyeto.css").read_text(encoding="utf-8")


def _policy() -> str:
    """The content security policy. It is in the file too, so it holds wherever that is opened."""
    digest = base64.b64encode(hashlib.sha256(_stylesheet().encode()).digest()).decode()
    return f"default-src 'none'; img-src data:; style-src 'sha256-{digest}'; base-uri 'none'"
