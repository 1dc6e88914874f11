"""A study's results as one document, and as a report."""

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from hyeto.api.dependencies import RuntimeDep, SiteDep
from hyeto.api.job_routes import json_response
from hyeto.api.plot_routes import in_turn
from hyeto.features.studies.document import StudyDocument, study_document
from hyeto.features.studies.report import report_policy, write_report
from hyeto.formats.writers.rain import safe_name

router = APIRouter()


@router.get("/{id}/results", response_model=StudyDocument)
def read_study_results(id: str, runtime: RuntimeDep) -> Response:
    """Get the study and all the results that it made, in one answer."""
    with runtime.database.read() as session:
        return json_response(study_document(session, id))


@router.get("/{id}/report", response_class=HTMLResponse)
async def read_study_report(
    id: str, runtime: RuntimeDep, site: SiteDep, download: bool = False
) -> Response:
    """Get the report as one self-contained HTML file: data, flags, method, seed, tables and plots.

    With `download`, a browser saves the file instead of showing it.
    """

    def write() -> tuple[str, str]:
        with runtime.database.read() as session:
            document = study_document(session, id)
        return write_report(site, runtime.database, document), safe_name(document.gauge.name)

    report, name = await in_turn(write)
    disposition = f'{"attachment" if download else "inline"}; filename="{name}_report.html"'
    headers = {"Content-Disposition": disposition, "Content-Security-Policy": report_policy()}
    return HTMLResponse(report, headers=headers)
