"""A page for any piece of work: its progress, its error or its result."""

from fastapi import Request, Response

from hyeto.resources.catalogue import RESOURCES
from hyeto.resources.common.resource import AnyResource
from hyeto.resources.common.routes import RuntimeDep, location_of
from hyeto.resources.studies.compute import STUDIES
from hyeto.resources.studies.document import study_document
from hyeto.web.pages.listing import gauges_of
from hyeto.web.pages.page import page, page_router

router = page_router()


def _add_page(resource: AnyResource) -> None:
    @router.get(f"/{resource.kind}/{{id}}", name=f"{resource.kind}_page")
    def result_page(id: str, request: Request, runtime: RuntimeDep) -> Response:
        with runtime.database.read() as session:
            work = resource.work(session, id)
            values = {
                "work": work,
                "gauges": gauges_of(session, [work])[work.id],
                "location": location_of(resource.row(session, id)),
            }
            if work.result and resource is STUDIES:
                values |= dict(study_document(session, id))
        own = [f"results/{resource.kind}.html"] if work.result else []
        return page(request, *own, "work.html", **values)


for _resource in RESOURCES.values():
    _add_page(_resource)
