import gzip
from datetime import datetime

import numpy as np
import pytest
from numpy import nan

from hyeto.core.errors import Refusal
from hyeto.formats.readers.options import ReadOptions
from hyeto.formats.readers.read import read_file
from hyeto.formats.writers.plain import write_plain
from hyeto.hydrology.series import to_datetime
from tests.support.data import series_of


def read(*rows, **options):
    return read_file("\n".join(["time,depth_mm", *rows]).encode(), ReadOptions(**options))


@pytest.mark.parametrize("step", [1, 5, 60, 1440])
@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_written_series_reads_back(step, packed):
    series = series_of([0, 1.5, nan, 0.254], step, datetime(1884, 3, 1))
    again = read_file(packed(write_plain(series)), ReadOptions()).series
    assert (again.start_minute, again.step_minutes) == (series.start_minute, step)
    np.testing.assert_array_equal(again.depth_mm, series.depth_mm)


def test_absent_rows_are_missing_in_a_file_that_lists_dry_steps():
    reading = read("2001-01-01,0", "2001-01-02,3", "2001-01-03,0", "2001-01-05,1")
    np.testing.assert_array_equal(reading.series.depth_mm, [0, 3, 0, nan, 1])


def test_absent_rows_are_dry_with_a_warning_in_a_file_of_wet_steps():
    reading = read("2001-01-01,2", "2001-01-02,3", "2001-01-03,1", "2001-01-05,1")
    assert reading.series.depth_mm.tolist() == [2, 3, 1, 0, 1]
    assert "absent_taken_for_dry" in [warning.code for warning in reading.warnings]


def test_an_end_stamp_moves_the_start_back():
    series = read("2001-01-01 01:00,1", "2001-01-01 02:00,0", stamp="end").series
    assert to_datetime(series.start_minute) == datetime(2001, 1, 1)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2001-01-01T03:00,wet", "'wet' is not a depth"),
        ("2001-13-01T03:00,1", "is not a time"),
        ("2001-01-01T03:00,-3", "-3 cannot be a depth"),
        ("2001-01-01T03:00,inf", "inf"),
        ("2001-01-01T03:20,1", "off the 60-minute steps"),
        ("2001-01-01T03:00,1,5", "fields"),
    ],
)
def test_a_bad_row_is_refused_with_its_line_and_cause(row, cause):
    good = [f"2001-01-01T0{hour}:00,0" for hour in (0, 1, 2, 4, 5, 6)]
    with pytest.raises(Refusal, match=f"Line 5: .*{cause}"):
        read(*good[:3], row, *good[3:])


@pytest.mark.parametrize(
    "content",
    [b"time,depth_mm\n", b"\x00\x01", gzip.compress(b"time,depth_mm\n" * 99, mtime=0)[:-9]],
)
def test_a_file_without_usable_rows_is_refused(content):
    with pytest.raises(Refusal):
        read_file(content, ReadOptions())


@pytest.mark.parametrize("place", [0, 1, 6])
@pytest.mark.parametrize(
    "row",
    [
        "yesterday,1",
        ",1",
        "2001-02-30T00:00,1",
        "2001-02-30T00:00,",
        "2000-12-31T23:00,-1",
        "2000-12-31T23:00,3 or 4",
    ],
)
def test_a_bad_first_or_last_row_is_not_taken_for_a_title_or_a_footer(row, place):
    rows = [f"2001-01-01T0{hour}:00,0" for hour in range(6)]
    rows.insert(place, row)
    with pytest.raises(Refusal, match=f"Line {place + 2}: "):
        read(*rows)
