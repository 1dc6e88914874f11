"""Exported files, read by the programs that they are for."""

import csv
import io
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest
from numpy import nan

from tests.support.client import problem
from tests.support.data import series_of
from tests.support.swmm import run_swmm

PER_UNIT = {"mm": 1, "in": 25.4}


@pytest.fixture(scope="session")
def storms(api, preset):
    request = {"model_id": preset, "depth_mm": 80, "duration_minutes": 120, "step_minutes": 10}
    work = api.compute("design-storms", **request, count=3, seed=1)
    members = np.array([each["depth_mm"] for each in work["result"]["hyetographs"]])
    return f"design-storms/{work['id']}/export", members


def fetch(api, path, **query):
    answer = api.get(path, params=query)
    assert answer.status_code == 200, answer.text
    return answer


def rain_sections(answer, folder):
    """What a user pastes into the project, with any rain file saved beside it."""
    if line := answer.headers.get("swmm-raingage"):
        assert f";{line}\n" in answer.text
        (folder / answer.headers["content-disposition"].split('"')[1]).write_bytes(answer.content)
        return f"[RAINGAGES]\n{line}"
    return answer.text


def read_dss(content, folder):
    hecdss = pytest.importorskip("hecdss")
    (folder / "read.dss").write_bytes(content)
    with hecdss.HecDss(str(folder / "read.dss")) as file:
        return [file.get(str(path), trim=True) for path in file.get_catalog()]


@pytest.mark.parametrize("unit", PER_UNIT)
@pytest.mark.parametrize("form", ["swmm-dat", "swmm-inp"])
def test_swmm_gets_a_storms_depth_in_the_same_intervals(api, storms, tmp_path, form, unit):
    path, members = storms
    answer = fetch(api, path, format=form, unit=unit, member=1, name='Mühl "Bach"; 2')
    timing = {"start": datetime(2000, 1, 1), "steps": 12, "step_minutes": 10}
    total, depths = run_swmm(tmp_path, rain_sections(answer, tmp_path), **timing, unit=unit)
    assert total == pytest.approx(80 / PER_UNIT[unit], abs=0.001)
    assert depths == pytest.approx(members[1] / PER_UNIT[unit], abs=1e-4)


@pytest.mark.parametrize("form", ["swmm-dat", "swmm-inp"])
def test_swmm_gets_a_record_only_when_its_gaps_are_accepted_as_dry(api, tmp_path, form):
    start = datetime(1999, 12, 31, 21)
    path = f"gauges/{api.load(series_of([0, 4, 0, 2.5, nan, 1, 0], start=start))}/export"
    assert "1 steps are missing" in problem(api.get(path, params={"format": form}), 422)["detail"]
    assert " 4.0" in fetch(api, path, format=form, last_year=1999).text
    sections = rain_sections(fetch(api, path, format=form, missing="dry"), tmp_path)
    total, depths = run_swmm(tmp_path, sections, start=start, steps=7, step_minutes=60, unit="mm")
    assert (total, depths) == (7.5, pytest.approx([0, 4, 0, 2.5, 0, 1, 0], abs=1e-5))


def test_dss_has_the_same_values_stamped_at_interval_ends(api, storms, tmp_path):
    path, members = storms
    answer = fetch(api, path, format="dss", member=2, start="2030-06-01T23:00")
    (record,) = read_dss(answer.content, tmp_path)
    assert record.values == pytest.approx(members[2])
    assert record.times == [
        datetime(2030, 6, 1, 23) + timedelta(minutes=10 * n) for n in range(1, 13)
    ]
    assert (record.units, record.data_type, record.id.split("/")[3]) == (
        "MM",
        "PER-CUM",
        "PRECIP-INC",
    )


def test_dss_marks_a_records_gaps(api, tmp_path):
    gauge = api.load(series_of([25.4, nan, 0, 50.8], 1440))
    answer = fetch(api, f"gauges/{gauge}/export", format="dss", unit="in")
    (record,) = read_dss(answer.content, tmp_path)
    assert (record.times[0], record.units) == (datetime(2001, 1, 2), "IN")
    assert record.values[[0, 2, 3]] == pytest.approx([1, 0, 2])
    assert not record.values[1] > -1e38


def test_an_ensemble_is_one_zip_with_an_index(api, storms, tmp_path):
    path, members = storms
    archive = zipfile.ZipFile(io.BytesIO(fetch(api, path).content))
    index = pd.read_csv(archive.open("index.csv"))
    read = [pd.read_csv(archive.open(f"{name}.csv"))["depth_mm"] for name in index["name"]]
    assert np.array(read) == pytest.approx(members, abs=1e-6)
    archive = zipfile.ZipFile(io.BytesIO(fetch(api, path, format="dss").content))
    records = sorted(read_dss(archive.read("storm.dss"), tmp_path), key=lambda each: each.id)
    assert np.array([each.values for each in records]) == pytest.approx(members)
    problem(api.get(path, params={"member": 3}), 422)


def test_a_simulation_streams_across_its_blocks_in_every_format(api, preset, tmp_path):
    made = api.compute("simulations", model_id=preset, years=260, step_minutes=1440, seed=1)
    path = f"simulations/{made['id']}"
    series = api.read(f"{path}/series", limit=100_000)["depth_mm"]
    table = pl.read_parquet(fetch(api, f"{path}/export", format="parquet").content)
    assert table["depth_mm"].to_numpy() == pytest.approx(series, abs=1e-6)
    assert table["time"][-1] == datetime(260, 12, 31)
    years = {"first_year": 250, "last_year": 251}
    rows = list(csv.reader(fetch(api, f"{path}/export", **years).text.splitlines()))[1:]
    expected = table.filter(pl.col("time").dt.year().is_in([250, 251]))["depth_mm"].to_numpy()
    assert (rows[0][0], [float(row[1]) for row in rows]) == ("0250-01-01T00:00", expected.tolist())
    (record,) = read_dss(fetch(api, f"{path}/export", format="dss", **years).content, tmp_path)
    assert (record.times[0], record.values) == (
        datetime(2250, 1, 2),
        pytest.approx(expected, abs=1e-6),
    )
    problem(api.get(f"{path}/export", params={"first_year": 300}), 422)


def test_a_table_and_patterns_go_to_csv_and_excel(api, study):
    path = f"ddf-tables/{study['ddf_table_id']}"
    depths = np.array(api.read(path)["result"]["depth_mm"])
    table = pd.read_csv(io.BytesIO(fetch(api, f"{path}/export", unit="in").content))
    assert table["depth_in"].to_numpy() == pytest.approx(depths.ravel() / 25.4, abs=1e-6)
    assert table["intensity_in_per_hour"][0] == pytest.approx(table["depth_in"][0])
    book = pd.read_excel(io.BytesIO(fetch(api, f"{path}/export", format="xlsx").content), None)
    assert book["depths"].to_numpy()[:, 1:] == pytest.approx(depths)
    assert {"warning", "the interval covers"} <= set(book["about"]["item"])
    path = f"classifications/{study['classification_id']}"
    curves = pd.read_excel(io.BytesIO(fetch(api, f"{path}/export", format="xlsx").content))
    assert curves["mass_curve"][:12].tolist() == pytest.approx(
        api.read(path)["result"]["patterns"][0]["mass_curve"]
    )


@pytest.mark.parametrize("name", ["=1+1", "+Süd", "-2", "@SUM(A1)", "{=A1}"])
def test_a_name_stays_text_in_a_spreadsheet_and_is_made_safe_in_a_header(api, name):
    gauge = api.load(series_of([0, 5, 0], start=datetime(1884, 3, 1)), name=name)
    path = f"event-sets/{api.compute('event-sets', gauge_ids=[gauge], min_depth_mm=0)['id']}/export"
    row = list(csv.reader(fetch(api, path).content.decode("utf-8-sig").splitlines()))[1]
    assert row[0] == (name if name[0] == "{" else f"'{name}")
    sheet = openpyxl.load_workbook(io.BytesIO(fetch(api, path, format="xlsx").content)).active
    assert (sheet["A2"].value, sheet["A2"].data_type) == (name, "s")
    assert sheet["B2"].value == "1884-03-01 01:00"
    filename = fetch(api, f"gauges/{gauge}/export").headers["content-disposition"].split('"')[1]
    assert filename.removesuffix(".csv").replace("_", "").isalnum()
    assert filename.isascii()
