"""A plot as a kept file."""

from hyeto.core.errors import Conflict
from hyeto.feature import PlotQuery, Plots, Views
from hyeto.jobs.keeping import LONG_STEPS, File, Product, Source, result_source
from hyeto.jobs.resource import AnyResource
from hyeto.storage import Database, Session
from hyeto.storage.gauges import get_gauge
from hyeto.storage.kept import longest_record_steps
from hyeto.web.figures.render import MEDIA_TYPES, render

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def plot_file(views: Views, query: PlotQuery, subject: str) -> File:
    if not views:
        cause = "This result holds nothing to plot."
        raise Conflict(cause, "A dry run stores no record, and a set may have no events.")
    if query.view and query.view not in views:
        cause = f"This result has no {query.view} view."
        raise Conflict(cause, f"Use {' or '.join(views)}.", field="view")
    view = views[query.view or next(iter(views))]
    image = render(view.draw, query.format, query.width, view.title if query.title else "", subject)
    return File([image], MEDIA_TYPES[query.format], {"Content-Security-Policy": _POLICY})


def plot_product(resource: AnyResource, plots: Plots) -> Product[PlotQuery]:
    def source(session: Session, job_id: str, query: PlotQuery) -> Source:
        return result_source(session, resource, job_id, *getattr(query, "compare_with", []))

    def make(database: Database, job_id: str, query: PlotQuery) -> File:
        job = resource.load(database, job_id)
        views, only = plots.views(database, job, query), plots.gauge_id(job, query)
        ids = [only] if only else [record.gauge_id for record in job.provenance.records]
        with database.read() as session:
            names = [get_gauge(session, gauge_id).name for gauge_id in dict.fromkeys(ids)]
        return plot_file(views, query, ", ".join(names))

    def is_large(session: Session, job_id: str, _: PlotQuery) -> bool:
        return plots.reads_record and longest_record_steps(session, job_id) > LONG_STEPS

    return Product(f"{resource.kind} plot", plots.query_type, source, make, is_large)
