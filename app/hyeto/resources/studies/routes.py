from fastapi import Response

from hyeto.resources.common.routes import RuntimeDep, json_response, work_router
from hyeto.resources.studies.compute import STUDIES
from hyeto.resources.studies.document import StudyDocument, study_document

router = work_router(STUDIES)


@router.get("/{id}/results", response_model=StudyDocument)
def read_study_results(id: str, runtime: RuntimeDep) -> Response:
    """The study and all that it made, in one answer."""
    with runtime.database.read() as session:
        return json_response(study_document(session, id))
