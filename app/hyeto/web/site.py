"""The features' templates and plots, gathered so that any page can show any result."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from jinja2 import ChoiceLoader, Environment, PackageLoader, PrefixLoader, StrictUndefined

from hyeto import __version__
from hyeto.feature import Feature, View, Views
from hyeto.formats.writers.registry import RAIN_FORMATS
from hyeto.jobs.resource import FinishedJob
from hyeto.jobs.schemas import JobDetail
from hyeto.storage import Database
from hyeto.storage.kept import stored_request
from hyeto.storage.lifecycle import OPEN
from hyeto.web.figures.render import render
from hyeto.web.filters import FILTERS
from hyeto.web.notes import Notes

_PRINTED_WIDTH = 760


class Site:
    def __init__(self, features: Sequence[Feature]) -> None:
        self.features = {feature.resource.kind: feature for feature in features if feature.resource}
        self.resources = {
            feature.resource.kind: feature.resource for feature in features if feature.resource
        }
        folders = {feature.folder: PackageLoader(feature.package, "") for feature in features}
        self._templates = Environment(
            loader=ChoiceLoader([PackageLoader("hyeto.web"), PrefixLoader(folders)]),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._templates.filters.update(FILTERS)
        self._templates.globals.update(
            {
                name: value
                for feature in features
                for name, value in feature.template_globals.items()
            },
            VERSION=__version__,
            FEATURES=self.features,
            OPEN=OPEN,
            RAIN_FORMATS=list(RAIN_FORMATS),
            Notes=Notes,
        )

    def fill(self, database: Database, *templates: str, **values: object) -> str:
        """Fill the first template that exists. Values are escaped; a missing one is an error."""
        template = self._templates.select_template(templates)
        return template.render(values, gallery=Gallery(self, database))


@dataclass(frozen=True)
class Picture:
    """A plot, which a page links to and a report embeds."""

    view: View
    address: str

    @cached_property
    def embedded(self) -> str:
        image = render(self.view.draw, "svg", _PRINTED_WIDTH)
        return f"data:image/svg+xml;base64,{base64.b64encode(image).decode()}"


@dataclass(frozen=True)
class Gallery:
    """Gives templates their pictures."""

    site: Site
    database: Database

    def of(self, job: JobDetail[Any, Any], *names: str, **query: object) -> list[Picture]:
        """Those of the named views that a result has; by default all its views."""
        if (plots := self.site.features[job.kind].plots) is None:
            return []
        # The result may be large, so the copy that the page holds is used.
        with self.database.read() as session:
            request = stored_request(session, job.id)
        resolved = self.site.resources[job.kind].resolved_type.validate_python(request)
        finished: FinishedJob[Any, Any] = FinishedJob(
            job.id, job.result, resolved, job.warnings, job.provenance
        )
        views = plots.views(self.database, finished, plots.query_type.model_validate(query))
        wanted = {name: views[name] for name in names or views if name in views}
        return self.pictures(wanted, f"/v1/{job.kind}/{job.id}/plot", **query)

    def pictures(self, views: Views, path: str, **query: object) -> list[Picture]:
        return [
            Picture(view, f"{path}?{urlencode({'view': name} | query, doseq=True)}")
            for name, view in views.items()
        ]
