"""From a file's bytes to the one text or table in it that holds the rain."""

from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from hyeto.core.errors import Refusal
from hyeto.formats.readers import limits
from hyeto.formats.readers.files import binary
from hyeto.formats.readers.files.archives import Archive, decompressed
from hyeto.formats.readers.files.documents import is_json, read_json
from hyeto.formats.readers.files.grid import Grid
from hyeto.formats.readers.files.text import Text, decode
from hyeto.formats.readers.layouts import layout_of
from hyeto.formats.readers.reading import Report, listed, refuse_line
from hyeto.formats.readers.tables.rain_column import names_rain
from hyeto.formats.readers.tables.table import Table, table_in, table_in_text

Part = TypeVar("Part", bound=Text | Table)

_ZIP = b"PK\x03\x04"
_MAX_PARTS_TRIED = 20
_REMEDY = "Send a table with a column of times, such as 2001-12-31T23:00, and one of rain."


def open_file(content: bytes, report: Report, *, is_member: bool = False) -> Text | Table:
    """Unpack a file, and return its table, or its text if a line-by-line layout recognises it."""
    content = decompressed(content)
    if content.startswith(_ZIP):
        archive = Archive(content)
        if archive.is_workbook:
            limits.require_size(archive.unpacked_bytes, limits.MAX_DOCUMENT_BYTES, "The workbook")
            if archive.largest_sheet_cells > limits.MAX_SHEET_CELLS:
                cause = f"A sheet of the workbook spans over {limits.MAX_SHEET_CELLS:,} cells."
                raise Refusal(cause, "Delete the cells far from the table, or export it as CSV.")
            return _in_workbook(content, report)
        if is_member:
            raise Refusal("The zip file holds another.", "Unpack it, and send the inner one.")

        def open_member(member: str, report: Report) -> Text | Table:
            return open_file(archive.read(member), report, is_member=True)

        return _one_part(archive.members, open_member, "member", report.options.member, report)
    if content.startswith(binary.OLD_WORKBOOK):
        return _in_workbook(content, report)
    if content.startswith(binary.PARQUET):
        return _table(binary.read_parquet(content))
    text = decode(content, report)
    if is_json(text):
        return _table(read_json(text))
    if layout_of(text):
        return text
    return table_in_text(text) or _refuse_text(text)


def _in_workbook(content: bytes, report: Report) -> Table:
    book = binary.Workbook(content)
    return _one_part(
        book.sheets,
        lambda sheet, _: _table(book.read(sheet)),
        "sheet",
        report.options.sheet,
        report,
    )


def _table(grid: Grid) -> Table:
    if table := table_in(grid):
        return table
    raise Refusal("No row has a date.", _REMEDY)


def _refuse_text(text: Text) -> Text:
    lines = [(n, line.strip()) for n, line in enumerate(text.head, 1) if line.strip()]
    if text.first_line.lstrip().startswith("<"):
        raise Refusal("The file is a web page or XML, not a table.", "Download the data as CSV.")
    if len(lines) < 2:
        raise Refusal("The file has no rows of data.", _REMEDY)
    number, line = lines[1]
    refuse_line(number, f"{line[:60]!r} is not a time and a depth, and no other line is", _REMEDY)


def _one_part(
    names: list[str],
    open_part: Callable[[str, Report], Part],
    option: str,
    wanted: str | None,
    report: Report,
) -> Part:
    """Open the sheet or zip member that is named, or else the one likeliest to hold rain."""
    if not names:
        raise Refusal("The file holds no data.", _REMEDY)
    if wanted:
        found = [name for name in names if wanted in (name, name.rpartition("/")[2])]
    elif 1 < len(names) <= _MAX_PARTS_TRIED:
        scores = {name: _rain_score(open_part, name, report) for name in names}
        found = [name for name in names if scores[name] == max(scores.values())]
    else:
        found = names
    if len(found) != 1:
        raise Refusal(
            f"There is no {option} {wanted!r}."
            if wanted
            else f"It is not clear which {option} holds the rain.",
            f"Set {option} to one of {listed(found or names, 30)}. To take several, import each.",
            field=option,
        )
    if len(names) > 1:
        report.note(f"The {option} {found[0]!r} was taken, of {len(names):,}.")
    return open_part(found[0], report)


def _rain_score(open_part: Callable[[str, Report], Text | Table], name: str, report: Report) -> int:
    """Score how likely a sheet or zip member is to hold the rain.

    It is 0 if the part cannot be read, 1 for a table of one row, 2 for a longer table, and 3 if the
    part has a known layout or a heading that names rain.
    """
    with suppress(Refusal):
        part = open_part(name, Report(report.options))
        if isinstance(part, Text):
            return 3
        layout = layout_of(part)
        is_rain = (layout and layout.name != "table") or any(map(names_rain, part.names))
        if len(part.sample) <= 1:
            return 1
        return 3 if is_rain else 2
    return 0
