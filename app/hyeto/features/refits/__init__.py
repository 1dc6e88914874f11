"""The versions of a schedule: its model or study again, and how far that moved."""

from hyeto.feature import Feature, Plots
from hyeto.features.ddf_tables import TablePlot, views_of_its_table
from hyeto.features.refits.job import REFITS
from hyeto.features.refits.schemas import RefitRequest, RefitResult, RefitTemplate, Trigger

__all__ = ["REFITS", "RefitRequest", "RefitResult", "RefitTemplate", "Trigger"]

FEATURE = Feature(__name__, REFITS, Plots(TablePlot, views_of_its_table), posted=False)
