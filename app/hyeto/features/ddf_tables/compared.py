"""A stored table beside another, as a document and as a file."""

from hyeto.core.errors import Refusal
from hyeto.core.fields import Reference
from hyeto.core.values import Value
from hyeto.features.ddf_tables.comparison import comparison_sheet
from hyeto.features.ddf_tables.job import DDF_TABLES
from hyeto.formats.writers.registry import SHEET_FORMATS
from hyeto.hydrology.frequency.comparison import TableComparison, compare_tables
from hyeto.jobs.exports import SheetQuery, attachment
from hyeto.jobs.keeping import File, Product, Source, result_source
from hyeto.jobs.resource import Inputs
from hyeto.storage import Database, Session


class ComparisonQuery(Value):
    compare_with: Reference | None = None
    """The id of the other table. The default for a posted table is its gauge's own."""


class ComparisonExportQuery(ComparisonQuery, SheetQuery):
    pass


def compared(database: Database, table_id: str, query: ComparisonQuery) -> TableComparison:
    with database.read() as session:
        table = DDF_TABLES.finished(session, table_id).result
        if query.compare_with:
            other = Inputs(session).result(DDF_TABLES, query.compare_with, "compare_with")
            return compare_tables(table, other.result)
    if not table.gauge_comparison:
        cause = table.not_compared or "This table was not posted with a gauge."
        raise Refusal(cause, "Give the id of another table.", field="compare_with")
    return table.gauge_comparison


def _source(session: Session, table_id: str, query: ComparisonExportQuery) -> Source:
    return result_source(session, DDF_TABLES, table_id, *filter(None, [query.compare_with]))


def _make(database: Database, table_id: str, query: ComparisonExportQuery) -> File:
    other = "other" if query.compare_with else "gauge"
    sheet = comparison_sheet(compared(database, table_id, query), other).in_unit(query.unit)
    form = SHEET_FORMATS[query.format]
    return attachment([form.write([sheet])], f"comparison.{query.format}", form.media_type)


COMPARISON_EXPORT = Product("comparison export", ComparisonExportQuery, _source, _make)
