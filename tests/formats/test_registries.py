"""The API's choices of format come from the registries of readers and writers."""

import io
from typing import get_args

import openpyxl
import pytest
from pydantic import ValidationError

from hyeto.formats.readers.layouts import LAYOUTS
from hyeto.formats.readers.options import Format, ReadOptions
from hyeto.formats.writers.registry import SHEET_FORMATS
from hyeto.formats.writers.sheets import Sheet

SHEETS = [Sheet("depths", ["depth_mm"], [[1.5]]), Sheet("about", ["item"], [["gauge"]])]


def test_every_layout_is_offered_once_and_no_other_name_is_accepted():
    assert sorted(get_args(Format)) == sorted({layout.name for layout in LAYOUTS})
    with pytest.raises(ValidationError):
        ReadOptions(format="unknown")


def test_the_general_reader_is_tried_last():
    assert LAYOUTS[-1].name == "table"


def test_csv_holds_the_first_sheet_and_a_workbook_holds_all():
    assert SHEET_FORMATS["csv"].write(SHEETS) == b"depth_mm\r\n1.5\r\n"
    workbook = openpyxl.load_workbook(io.BytesIO(SHEET_FORMATS["xlsx"].write(SHEETS)))
    assert workbook.sheetnames == ["depths", "about"]
