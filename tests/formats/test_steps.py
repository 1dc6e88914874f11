"""From rows to steps: repeats, clocks, totals, tips and changes of step."""

from datetime import datetime, timedelta

import pytest

from hyeto.core.errors import Refusal
from tests.formats.reading import codes, read, summary


def spaced(values, minutes=60, start=datetime(2001, 1, 1)):
    return "".join(
        f"{start + timedelta(minutes=minutes * n)},{value}\n" for n, value in enumerate(values)
    )


def at(day, *cells):
    return "".join(f"{day} {cell}\n" for cell in cells)


HEADER = "time,rain (mm)\n"
REPEATED = HEADER + at("2001-01-01", "00:00,0", "01:00,", "01:00,1", "01:00,2", "02:00,0")
AUTUMN = HEADER + at("2001-10-28", "01:00,0", "02:00,1", "02:00,2", "03:00,3")


@pytest.mark.parametrize(("rule", "depth"), [(None, 1), ("first", 1), ("last", 2), ("sum", 3)])
def test_a_repeated_time_follows_its_rule(rule, depth):
    reading = read(REPEATED, repeated=rule)
    assert summary(reading)[2] == [0, depth, 0]
    assert ("repeated_stamps" in codes(reading)) == (rule != "sum")


def test_repeats_are_refused_on_request_or_when_they_are_the_rule():
    with pytest.raises(Refusal, match="Line 4: 2001-01-01T01:00 is repeated"):
        read(REPEATED, repeated="refuse")
    with pytest.raises(Refusal, match="several stations"):
        read(HEADER + spaced([0] * 6) + spaced([1] * 6))
    assert summary(read(HEADER + spaced([0, 1] * 3) * 2))[2] == [0, 1] * 3


def test_a_named_zone_puts_summer_time_on_standard_time():
    autumn = read(AUTUMN, time_zone="Europe/Berlin")
    assert (summary(autumn), autumn.utc_offset_minutes) == (
        ("2001-10-28 00:00", 60, [0, 1, 2, 3]),
        60,
    )
    spring = HEADER + at("2001-03-25", "00:00,0", "01:00,1", "03:00,2")
    assert summary(read(spring, time_zone="Europe/Berlin"))[2] == [0, 1, 2]
    with pytest.raises(Refusal, match=r"Line 4: .* does not exist"):
        read(spring.replace("03:00", "02:00"), time_zone="Europe/Berlin")


def test_without_a_zone_the_repeated_autumn_hour_loses_no_rain():
    reading = read(AUTUMN)
    assert (summary(reading)[2], codes(reading)) == ([0, 3, 3], {"daylight_saving"})


def test_offsets_in_the_times_are_put_on_the_smallest():
    reading = read(HEADER + at("2001-10-28", "02:00+02:00,1", "02:00+01:00,0", "03:00+01:00,3"))
    assert (summary(reading), reading.utc_offset_minutes) == (
        ("2001-10-28 01:00", 60, [1, 0, 3]),
        60,
    )


def test_wet_steps_alone_give_the_step_that_they_share():
    reading = read(HEADER + at("2001-01-01", "00:00,1", "00:30,2", "00:50,3"))
    assert (summary(reading)[1:], codes(reading)) == (
        (10, [1, 0, 0, 2, 0, 3]),
        {"absent_taken_for_dry"},
    )


def test_a_running_total_is_differenced_across_a_reset():
    reading = read("time,Cumulative rain (mm)\n" + spaced([10, 10, 11, 13, 14, 15, 0.5, 0.5]))
    assert summary(reading) == ("2001-01-01 00:00", 60, [0, 1, 2, 1, 1, 0.5, 0])


def test_a_total_that_rises_across_a_gap_is_an_accumulation_and_one_that_does_not_was_dry():
    reading = read(HEADER + spaced([0, 1, "", 1, 1, "", 5, 5]), cumulative=True)
    assert summary(reading)[2] == [1, 0, 0, 0, None, None, 0]
    assert [total.depth_mm for total in reading.accumulations] == [4]


def test_a_total_that_is_not_called_one_is_noticed():
    reading = read(HEADER + spaced([0, 0, 1, 1, 1, 3, 3, 4, 4, 4]))
    assert (sum(summary(reading)[2]), codes(reading)) == (4, {"cumulative_assumed"})


def test_depths_that_are_called_accumulated_stay_depths():
    depths = [0, 2, 0, 1, 3, 0]
    assert summary(read("time,Accumulated rain (mm)\n" + spaced(depths)))[2] == depths


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        ("time", ["", "", ""], {"tip_mm": 0.2}),
        ("time,rain (mm)", [",0.2"] * 3, {}),
        ("time,tips", [",1"] * 3, {"tip_mm": 0.2}),
        ("time,tip counter", [",1", ",2", ",3"], {"tip_mm": 0.2}),
    ],
)
def test_tips_are_summed_into_steps(header, cells, options):
    rows = map("".join, zip(["00:01:07", "00:04:59", "00:12:30"], cells, strict=True))
    reading = read(f"{header}\n" + at("2001-01-01", *rows), **options)
    assert summary(reading) == ("2001-01-01 00:00", 5, [0.4, 0, 0.2])


def test_a_drifting_clock_is_rounded_to_the_minute():
    rows = at("2001-01-01", "00:00:01,0", "00:04:59,1", "00:10:02,2", "00:15:00,0")
    assert summary(read(HEADER + rows)) == ("2001-01-01 00:00", 5, [0, 1, 2, 0])


def test_a_change_of_step_is_summed_to_the_longer_or_cut_to_the_shorter():
    content = HEADER + spaced([0, 2] * 12) + spaced([0, 0.5] * 36, 10, datetime(2001, 1, 2))
    reading = read(content)
    assert (summary(reading)[1:], codes(reading)) == (
        (60, [0, 2] * 12 + [1.5] * 12),
        {"step_changes"},
    )
    assert summary(read(content, step_minutes=10)) == ("2001-01-02 00:00", 10, [0, 0.5] * 36)


def test_a_longer_step_sums_rows_and_a_gap_spoils_its_sum():
    reading = read(HEADER + spaced([0, 1, 2, "", 3, 4], 30), step_minutes=60)
    assert summary(reading)[2] == [1, None, 7]
