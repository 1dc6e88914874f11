"""A study's results as one document, and as a report."""

from itertools import count, takewhile

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse

from hyeto.api.dependencies import SiteDep
from hyeto.api.documents import Draft
from hyeto.api.kept import NOT_MODIFIED, kept_response
from hyeto.api.reading import TAGGED, Reading
from hyeto.features.event_sets import stored_events
from hyeto.features.studies.document import StudyDocument, study_document
from hyeto.features.studies.job import STUDIES
from hyeto.features.studies.report import ReportQuery, report_product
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


@router.get("/{id}/report", response_class=HTMLResponse, responses={304: NOT_MODIFIED})
async def read_study_report(
    id: str, request: Request, site: SiteDep, download: bool = False
) -> Response:
    """Get the report as one self-contained HTML file: data, flags, method, seed, tables and plots.

    With `download`, a browser saves the file instead of showing it.
    """
    response = await kept_response(request, report_product(lambda: site), id, ReportQuery())
    if download and (shown := response.headers.get("Content-Disposition")):
        response.headers["Content-Disposition"] = shown.replace("inline", "attachment", 1)
    return response
