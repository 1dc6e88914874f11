"""A study as one HTML file that needs nothing else, and prints well."""

import base64
import hashlib
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING

from markupsafe import Markup

from hyeto.features.gauges import history_of
from hyeto.features.studies.document import StudyDocument
from hyeto.storage import Database

if TYPE_CHECKING:
    from hyeto.web.site import Site


def write_report(site: "Site", database: Database, document: StudyDocument) -> str:
    return site.fill(
        database,
        "studies/report.html",
        **dict(document),
        history=history_of(database, site.resources, document.gauge.id, document.record.version),
        stylesheet=Markup(_stylesheet()),
        policy=report_policy(),
        printed=True,
        can_write=False,
    )


@cache
def _stylesheet() -> str:
    return files("hyeto.web").joinpath("static/hyeto.css").read_text(encoding="utf-8")


def report_policy() -> str:
    """The content security policy. It is in the file too, so it holds wherever that is opened."""
    digest = base64.b64encode(hashlib.sha256(_stylesheet().encode()).digest()).decode()
    return f"default-src 'none'; img-src data:; style-src 'sha256-{digest}'; base-uri 'none'"
