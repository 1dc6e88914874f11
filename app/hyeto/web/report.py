"""A study as one HTML file that needs nothing else, and prints well."""

import base64
import hashlib
from functools import cache
from importlib.resources import files

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse
from markupsafe import Markup

from hyeto.formats.writers.rain import safe_name
from hyeto.resources.common.routes import RuntimeDep
from hyeto.resources.plots.routes import in_turn
from hyeto.resources.studies.document import StudyDocument, study_document
from hyeto.storage.database import Database
from hyeto.web.gallery import Gallery
from hyeto.web.history import history_of
from hyeto.web.templating import fill

router = APIRouter(prefix="/studies", tags=["studies"])


def write_report(database: Database, document: StudyDocument) -> str:
    return fill(
        "report.html",
        **dict(document),
        history=history_of(database, document.gauge.id, document.record.version),
        gallery=Gallery(database),
        stylesheet=Markup(_stylesheet()),
        policy=_policy(),
        printed=True,
        can_write=False,
    )


@router.get("/{id}/report", response_class=HTMLResponse)
async def read_study_report(id: str, runtime: RuntimeDep, download: bool = False) -> Response:
    """One self-contained HTML file: the data, flags, method, seed, tables and plots.

    With `download`, a browser saves it instead of showing it.
    """

    def write() -> tuple[str, str]:
        with runtime.database.read() as session:
            document = study_document(session, id)
        return write_report(runtime.database, document), safe_name(document.gauge.name)

    report, name = await in_turn(write)
    disposition = f'{"attachment" if download else "inline"}; filename="{name}_report.html"'
    headers = {"Content-Disposition": disposition, "Content-Security-Policy": _policy()}
    return HTMLResponse(report, headers=headers)


@cache
def _stylesheet() -> str:
    return files("hyeto.web").joinpath("static/hyeto.css").read_text(encoding="utf-8")


def _policy() -> str:
    """It is in the file too, so it holds wherever the report is opened."""
    digest = base64.b64encode(hashlib.sha256(_stylesheet().encode()).digest()).decode()
    return f"default-src 'none'; img-src data:; style-src 'sha256-{digest}'; base-uri 'none'"
