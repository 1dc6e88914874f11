"""A study's results as one document, and as a report."""

from itertools import count, takewhile

from fastapi import APIRouter, Response
from fastapi.responses import HTMLResponse

from hyeto.api.dependencies import RuntimeDep, SiteDep
from hyeto.api.documents import Draft
from hyeto.api.plot_routes import in_turn
from hyeto.api.reading import TAGGED, Reading
from hyeto.features.event_sets import stored_events
from hyeto.features.studies.document import StudyDocument, study_document
from hyeto.features.studies.job import STUDIES
from hyeto.features.studies.report import report_policy, write_report
from hyeto.formats.writers.rain import safe_name
from hyeto.storage import Session
from hyeto.storage.jobs import require_shown
from hyeto.storage.sizes import expect

_BATCH_EVENTS = 1000

router = APIRouter()


@router.get("/{id}/results", response_model=StudyDocument, responses=TAGGED)
async def read_study_results(id: str) -> Response:
    """Get the study and all the results that it made, in one answer."""

    def build(session: Session) -> Draft:
        require_shown(session, id, STUDIES.kind, STUDIES.noun)
        expect(session)
        document = study_document(session, id, with_events=False)
        batches = (
            stored_events(session, document.event_set.id, first, _BATCH_EVENTS)
            for first in count(0, _BATCH_EVENTS)
        )
        return Draft.with_list(document, "events", takewhile(bool, batches))

    return Reading(build)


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
