from tests.formats.reading import workbook
from tests.support.client import codes, problem
from tests.support.data import series_of

IN_UTC = b"time (UTC);rain (in)\n13.01.2001 00:00;0\n13.01.2001 01:00;0,5\n"


def test_a_dry_run_shows_the_reading_and_changes_nothing(api):
    gauge = api.gauge()
    result = api.upload(gauge, IN_UTC, dry_run=True)["result"]
    assert (result["column"], result["unit"], result["total_mm"]) == ("rain (in)", "in", 12.7)
    wet = {"start": "2001-01-13T01:00:00", "end": "2001-01-13T02:00:00", "depth_mm": 12.7}
    assert (result["first_wet_steps"], result["added_steps"], result["record"]) == ([wet], 2, None)
    after = api.read(f"gauges/{gauge}")
    assert (after["record"], after["utc_offset_minutes"]) == (None, None)


def test_a_file_is_put_on_the_clock_of_the_gauge_or_gives_it_one(api):
    result = api.upload(api.gauge(utc_offset_minutes=-300), IN_UTC)["result"]
    assert result["start"] == "2001-01-12T19:00:00"
    assert api.read(f"gauges/{api.load(IN_UTC)}")["utc_offset_minutes"] == 0


def test_a_finer_file_is_summed_to_the_step_of_the_record(api):
    gauge = api.load(series_of([0, 1]))
    work = api.upload(gauge, series_of([0, 0, 1, 1, 2, 3], 30))
    assert codes(work) == {"summed_to_record_step", "depths_replaced"}
    assert (work["result"]["added_steps"], work["result"]["changed_steps"]) == (1, 1)
    assert api.read(f"gauges/{gauge}/series")["depth_mm"] == [0, 2, 5]


def test_what_is_open_is_asked_for_and_a_wrong_option_is_refused_at_once(api):
    gauge = api.gauge()
    book = workbook(Data=[["Date", "North", "South"], ["2001-01-01", 0, 1], ["2001-01-02", 2, 0]])
    assert api.upload(gauge, book)["error"]["errors"][0]["field"] == "column"
    assert api.upload(gauge, book, column="North", unit="mm")["result"]["total_mm"] == 2
    answer = api.post(f"gauges/{gauge}/imports", content=book, params={"time_zone": "Mars"})
    assert problem(answer, 422)["errors"][0]["field"] == "time_zone"
