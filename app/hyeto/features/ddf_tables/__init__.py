"""Depth-duration-frequency tables."""

from hyeto.feature import Feature
from hyeto.features.ddf_tables.compared import COMPARISON_EXPORT
from hyeto.features.ddf_tables.export import table_sheets
from hyeto.features.ddf_tables.from_file import TABLE_READING
from hyeto.features.ddf_tables.job import DDF_TABLES
from hyeto.features.ddf_tables.plots import PLOTS, TablePlot, views_of_its_table
from hyeto.features.ddf_tables.schemas import DdfRequest, DdfResult
from hyeto.hydrology.frequency.methods import METHODS

__all__ = ["DDF_TABLES", "DdfRequest", "DdfResult", "TablePlot", "views_of_its_table"]

FEATURE = Feature(
    __name__,
    DDF_TABLES,
    PLOTS,
    table_sheets,
    template_globals={"METHODS": METHODS},
    products=[COMPARISON_EXPORT, TABLE_READING],
)
