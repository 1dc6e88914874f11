"""`hyeto study` refuses mistakes at once, imports little, and does not lose its results."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
import typer

from hyeto.cli.outputs import check_outputs
from hyeto.cli.study_options import IMPORT_NAMES, check_read_options, check_request
from hyeto.core.errors import Refusal
from hyeto.features.imports import ImportOptions
from hyeto.formats.readers.options import ReadOptions
from hyeto.formats.writers.plain import write_plain
from tests.support.data import stormy_record
from tests.support.stack import clean_environment

LISTING_MODULES = """
import atexit, pathlib, sys
from hyeto.cli import main
atexit.register(lambda: pathlib.Path("modules").write_text(" ".join(sys.modules)))
main()
"""


def hyeto(folder, *arguments, encoding="utf-8", output=subprocess.PIPE):
    """Return the finished command, and the modules that it imported."""
    ran = subprocess.run(
        [sys.executable, "-c", LISTING_MODULES, *arguments],
        cwd=folder,
        env=clean_environment(data_dir=folder / "data") | {"PYTHONIOENCODING": encoding},
        stdout=output,
        stderr=output,
        encoding=encoding,
    )
    return ran, set((folder / "modules").read_text().split())


@pytest.fixture(scope="module")
def record():
    return write_plain(stormy_record())


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("method", "gev", "--method.*'gev'.*'annual_maxima'"),
        ("model_kind", "events", "--model.*'bartlett_lewis'"),
        ("durations_minutes", ["60", "2h"], "--durations.*'2h'.*60,360,1440"),
        ("return_periods_years", ["0"], "--return-periods.*2,10,100"),
        ("frequency", "AEP", "--frequency.*'aep' or 'ari'"),
        ("prior_shape", 9, "--prior-shape.*less than"),
        ("min_observed_share", 90, "--min-observed-share.*less than"),
        ("seed", -1, "--seed.*greater than"),
        ("units", "in", "--read.*'units'.*tip_mm, unit"),
        ("unit", "ft", "--read unit.*'ft'.*'mm/h'"),
    ],
)
def test_a_mistake_names_its_flag_and_the_choices(field, value, words):
    check = check_read_options if words.startswith("--read") else check_request
    with pytest.raises(typer.BadParameter) as raised:
        check({field: value})
    assert re.search(words, raised.value.format_message())


def test_read_takes_every_option_of_an_import():
    assert {*ReadOptions.model_fields, *IMPORT_NAMES} == set(ImportOptions.model_fields)


@pytest.mark.parametrize(
    ("names", "words"),
    [
        (["absent/a.json"], "There is no folder"),
        (["rain.csv"], "is the record itself"),
        (["a.json", "a.json"], "named for two results"),
        (["a.json", "a" * 300], "cannot be written"),
    ],
)
def test_an_output_that_cannot_be_written_is_refused(tmp_path, names, words):
    (record := tmp_path / "rain.csv").write_text("rain")
    with pytest.raises(Refusal, match=words):
        check_outputs(record, [tmp_path / name for name in names])
    assert list(tmp_path.iterdir()) == [record]


def test_checking_an_output_leaves_an_earlier_result_whole(tmp_path):
    (record := tmp_path / "rain.csv").write_text("rain")
    (earlier := tmp_path / "a.json").write_text("earlier")
    check_outputs(record, [earlier])
    assert earlier.read_text() == "earlier"


@pytest.mark.slow
@pytest.mark.parametrize("mistake", ["--model=events", "--read=units=in", "--json=absent/a.json"])
def test_a_mistake_is_refused_before_the_storage_is_imported(tmp_path, mistake):
    (tmp_path / "rain.csv").touch()
    ran, modules = hyeto(tmp_path, "study", "rain.csv", mistake)
    assert ran.returncode > 0 and "Traceback" not in ran.stderr
    assert not modules & {"sqlalchemy", "scipy.stats"}


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_study_survives_a_narrow_console_and_imports_no_server(tmp_path, record, encoding):
    (tmp_path / "Łódź.csv").write_bytes(record)
    ran, modules = hyeto(tmp_path, "study", "Łódź.csv", "--json=a.json", encoding=encoding)
    assert ran.returncode == 0, ran.stderr
    assert ran.stdout.startswith(r"\u0141") and "100-year" in ran.stdout
    assert json.loads((tmp_path / "a.json").read_bytes())["gauge"]["name"] == "Łódź.csv"
    unused = "alembic celery redis fastapi jinja2 matplotlib scipy.stats scipy.signal"
    assert not modules & {*unused.split(), "hyeto.features.registry"}


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="Other systems refuse such a file name.")
def test_a_study_of_an_oddly_named_file_outlives_its_reader(tmp_path, record, closed_pipe):
    (tmp_path / (name := os.fsdecode(b"caf\xe9\t.csv"))).write_bytes(record)
    ran, _ = hyeto(tmp_path, "study", name, "--json=a.json", "--report=a.html", output=closed_pipe)
    assert ran.returncode == 0
    assert json.loads((tmp_path / "a.json").read_bytes())["gauge"]["name"] == "caf??.csv"
    assert "caf??.csv" in (tmp_path / "a.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
def test_a_file_that_fails_costs_neither_the_other_nor_the_table(tmp_path, record):
    (tmp_path / "rain.csv").write_bytes(record)
    ran, _ = hyeto(tmp_path, "study", "rain.csv", "--json=/dev/full", "--report=a.html")
    assert ran.returncode == 1
    assert "/dev/full cannot be written" in ran.stderr and "Traceback" not in ran.stderr
    assert "100-year" in ran.stdout and "100-year" in (tmp_path / "a.html").read_text("utf-8")


@pytest.mark.slow
def test_other_commands_survive_a_narrow_console_and_a_closed_pipe(tmp_path, closed_pipe):
    assert hyeto(tmp_path, "keys", "create", "Łódź", output=closed_pipe)[0].returncode == 0
    assert r"\u0141ód\u017a" in hyeto(tmp_path, "keys", "list", encoding="cp1252")[0].stdout
