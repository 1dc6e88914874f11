"""What a feature declares. Its routes, its work, its plots and its page follow from that."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BaseModel, Field

from hyeto.core.values import Value
from hyeto.jobs.exports import Sheets
from hyeto.jobs.keeping import Product
from hyeto.jobs.resource import AnyResource, FinishedJob
from hyeto.storage import Database, Session

if TYPE_CHECKING:
    from matplotlib.figure import Figure

ImageFormat = Literal["svg", "png"]
Drawing = Callable[[int], "Figure"]
"""A function that draws a figure of a given width in pixels."""


class PlotQuery(Value):
    format: ImageFormat = "svg"
    view: str | None = None
    width: Annotated[int, Field(ge=320, le=1600)] = 720
    """The width in CSS pixels, to which the panels are fitted. A PNG has twice as many."""
    title: bool = True
    """Whether to write the title and the gauge's name above the plot."""


@dataclass(frozen=True)
class View:
    """One way to see a result. Bulky data is read only when it is drawn."""

    title: str
    draw: Drawing
    caption: str = ""
    """How to read the plot."""


Views = dict[str, View]


@dataclass(frozen=True)
class Plots:
    query_type: type[PlotQuery]
    views: Callable[[Database, FinishedJob[Any, Any], Any], Views]
    """Gives the views that a result has, by name. The first is the default."""
    gauge_id: Callable[[FinishedJob[Any, Any], Any], str | None] = lambda job, query: None
    """Gives the one gauge to name under the title, instead of all that the result rests on."""
    reads_record: bool = False
    """True if drawing loads a whole record."""


@dataclass(frozen=True)
class Feature:
    """A folder of `hyeto.features`.

    If the folder has a `routes.py` or a `pages.py`, the `router` in it is served too. If it has a
    `page.html`, that shows its finished results.
    """

    package: str
    resource: AnyResource | None = None
    plots: Plots | None = None
    sheets: Sheets | None = None
    """Gives a result as tables, for its export to CSV and Excel."""
    page_values: Callable[[Session, str], BaseModel] | None = None
    """Gives, from a job's id, the further fields that its page shows."""
    template_globals: Mapping[str, object] = field(default_factory=dict)
    posted: bool = True
    """False if only the service itself submits its jobs."""
    products: Sequence[Product[Any]] = ()
    """The further files that workers make for its routes, besides those of `plots` and `sheets`."""

    @property
    def folder(self) -> str:
        return self.package.rpartition(".")[2]
