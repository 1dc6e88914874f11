"""The plots of a page, which it links to, and those of a report, which it holds."""

import base64
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import urlencode

from hyeto.plots.render import render
from hyeto.resources.catalogue import RESOURCES
from hyeto.resources.common.schemas import Job
from hyeto.resources.gauges.schemas import Record
from hyeto.resources.plots.catalogue import PLOTS
from hyeto.resources.plots.of_records import record_views
from hyeto.resources.plots.schemas import RecordPlot
from hyeto.resources.plots.view import View, Views
from hyeto.storage.database import Database

_PRINTED_WIDTH = 760


@dataclass(frozen=True)
class Picture:
    view: View
    address: str

    @cached_property
    def embedded(self) -> str:
        image = render(self.view.draw, "svg", _PRINTED_WIDTH)
        return f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"


@dataclass(frozen=True)
class Gallery:
    database: Database

    def of(self, job: Job, *names: str, **query: object) -> list[Picture]:
        """The named views that the result has; by default all."""
        plots, work = PLOTS[job.kind], RESOURCES[job.kind].load(self.database, job.id)
        views = plots.views(self.database, work, plots.query_type.model_validate(query))
        return _pictures(views, names, f"/v1/{job.kind}/{job.id}/plot", query)

    def of_record(self, gauge_id: str, record: Record, year_start_month: int = 1) -> list[Picture]:
        views = record_views(self.database, gauge_id, record, RecordPlot(), year_start_month)
        query: dict[str, object] = {"record_version": record.version}
        return _pictures(views, (), f"/v1/gauges/{gauge_id}/plot", query)


def _pictures(
    views: Views, names: tuple[str, ...], path: str, query: dict[str, object]
) -> list[Picture]:
    return [
        Picture(views[name], f"{path}?{urlencode({'view': name} | query, doseq=True)}")
        for name in names or views
        if name in views
    ]
