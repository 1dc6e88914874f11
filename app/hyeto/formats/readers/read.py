"""From a file's bytes to a series."""

from hyeto.core.errors import Refusal
from hyeto.formats.readers.files.archives import likely_size
from hyeto.formats.readers.files.text import Text
from hyeto.formats.readers.layouts import OF_TABLES, OF_TEXT, layout_of
from hyeto.formats.readers.opening import open_file
from hyeto.formats.readers.reading import Reading, ReadOptions, Report
from hyeto.formats.readers.rows import Rows
from hyeto.formats.readers.scan import WORTHWHILE_BYTES, scan_plain
from hyeto.formats.readers.steps.assemble import assemble

_ABOUT_CELLS = "format", "column", "time_column", "encoding", "decimal_mark"


def read_file(content: bytes, options: ReadOptions) -> Reading:
    report = Report(options)
    name, rows = _rows(content, report)
    return assemble(rows, name, report)


def _rows(content: bytes, report: Report) -> tuple[str, Rows]:
    options = report.options
    asked = {name for name in _ABOUT_CELLS if getattr(options, name) not in (None, "plain")}
    if not asked and likely_size(content) >= WORTHWHILE_BYTES and (rows := scan_plain(content)):
        report.column = "depth_mm"
        return "plain", rows
    source = open_file(content, report)
    if isinstance(source, Text):
        if of_text := layout_of(source, OF_TEXT, options.format):
            return of_text.name, of_text.read(source, report)
    elif of_table := layout_of(source, OF_TABLES, options.format):
        rows = of_table.read(source, report)
        column = options.column and source.title(source.named(options.column, "column"))
        if column and column != report.column:
            raise Refusal(
                f"In the {of_table.name} format the rain is in {report.column!r}.",
                f"Leave column out, or set format to table to read {column!r}.",
                field="column",
            )
        return of_table.name, rows
    raise Refusal(
        f"The file is not in the {options.format} format.",
        "Leave format out, so that it is recognised.",
        field="format",
    )
