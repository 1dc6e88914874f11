"""Without a `view`, a plot is the first in its list that the result has."""

from typing import Annotated, Literal

from pydantic import Field, NaiveDatetime

from hyeto.core.values import DurationMinutes, Value
from hyeto.plots.render import ImageFormat
from hyeto.resources.common.schemas import RecordVersion, Reference


class PlotQuery(Value):
    format: ImageFormat = "svg"
    view: str | None = None
    width: Annotated[int, Field(ge=320, le=1600)] = 720
    """In CSS pixels; the panels are laid out to fit. A PNG has twice as many."""
    title: bool = True
    """Whether to write the title and the gauge's name above the plot."""


class RecordPlot(PlotQuery):
    view: Literal["record", "annual_totals"] | None = None
    start: NaiveDatetime | None = None
    """Of the `record` view, on the gauge's clock. Two months or less are drawn step by step."""
    end: NaiveDatetime | None = None


class GaugePlot(RecordPlot):
    record_version: RecordVersion = None


class EventSetPlot(PlotQuery):
    view: Literal["histograms", "nth_days", "sizes", "months"] | None = None
    """The first two are of rain runs and clusters."""
    gauge_id: Reference | None = None
    """By default all gauges; histograms are then of the areal clusters, or of the first gauge."""


class ClassificationPlot(PlotQuery):
    view: Literal["mass_curves", "occurrence"] | None = None


class ModelPlot(PlotQuery):
    view: Literal["checks", "moments", "tail", "parameters"] | None = None
    """`moments` is of the pulse models, and `tail` of the daily one."""


class SimulationPlot(PlotQuery):
    view: Literal["annual_maxima", "annual_totals"] | None = None


class TablePlot(PlotQuery):
    view: Literal["comparison", "ddf", "idf", "frequency", "annual_maxima"] | None = None
    duration_minutes: DurationMinutes | None = None
    """Draw only this duration's panel, in the views that have one for each."""
    compare_with: Annotated[list[Reference], Field(max_length=6)] = Field(default_factory=list)
    """The ids of the other tables in a `comparison`. Repeat it for each."""


class StormPlot(PlotQuery):
    view: Literal["hyetographs", "mass_curves"] | None = None
    member: Annotated[int, Field(ge=0)] | None = None
    """A position in `hyetographs`, from 0."""


class ValidationPlot(PlotQuery):
    view: Literal["scores", "errors", "statistics"] | None = None


class RunoffPlot(PlotQuery):
    view: Literal["hydrographs", "peaks", "frequency"] | None = None
    """`frequency` is of a routed simulation, and the others of design storms."""


class StudyPlot(PlotQuery):
    view: Literal["ddf", "idf", "frequency", "annual_maxima", "hyetographs"] | None = None
