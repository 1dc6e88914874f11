"""Which kind of work has which views. A new kind is one more entry here."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hyeto.resources.common.resource import Finished
from hyeto.resources.plots import of_designs, of_models, of_records, schemas
from hyeto.resources.plots.view import Views
from hyeto.storage.database import Database


@dataclass(frozen=True)
class Plots:
    query_type: type[schemas.PlotQuery]
    views: Callable[[Database, Finished[Any, Any], Any], Views]
    """Those that this result has, the most telling first."""


_OF_RECORD = Plots(schemas.RecordPlot, of_records.made_record_views)

PLOTS = {
    "imports": _OF_RECORD,
    "record-edits": _OF_RECORD,
    "quality-reports": _OF_RECORD,
    "disaggregations": _OF_RECORD,
    "event-sets": Plots(schemas.EventSetPlot, of_records.event_views),
    "classifications": Plots(schemas.ClassificationPlot, of_records.pattern_views),
    "models": Plots(schemas.ModelPlot, of_models.model_views),
    "simulations": Plots(schemas.SimulationPlot, of_models.simulation_views),
    "validations": Plots(schemas.ValidationPlot, of_models.validation_views),
    "ddf-tables": Plots(schemas.TablePlot, of_designs.table_views),
    "design-storms": Plots(schemas.StormPlot, of_designs.storm_views),
    "runoff": Plots(schemas.RunoffPlot, of_designs.runoff_views),
    "studies": Plots(schemas.StudyPlot, of_designs.study_views),
    "refits": Plots(schemas.TablePlot, of_designs.made_table_views),
}
