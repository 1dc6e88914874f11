"""Workbooks and Parquet files."""

import io

import polars as pl

from hyeto.formats.readers import limits
from hyeto.formats.readers.files.grid import FrameGrid, refusing_damage

OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
PARQUET = b"PAR1"


class Workbook:
    """Excel (xlsx, xlsm, xlsb, xls) or OpenDocument."""

    def __init__(self, content: bytes) -> None:
        import fastexcel  # Here, so that a worker starts without it.

        with refusing_damage("workbook"):
            self._book = fastexcel.read_excel(content)
        self.sheets = self._book.sheet_names

    def read(self, sheet: str) -> FrameGrid:
        with refusing_damage("workbook"):
            cells = self._book.load_sheet(sheet, header_row=None, skip_rows=0, dtypes="string")
            return FrameGrid.of(pl.DataFrame(cells))


def read_parquet(content: bytes) -> FrameGrid:
    with refusing_damage("Parquet file"):
        table = pl.scan_parquet(io.BytesIO(content))
        limits.require_rows(table.select(pl.len()).collect().item())
        flat = [name for name, kind in table.collect_schema().items() if not kind.is_nested()]
        return FrameGrid.of(table.select(pl.selectors.by_name(flat)).collect(), [flat])
