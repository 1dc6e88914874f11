"""The Python client, against a running service and through a relay that loses answers."""

import subprocess
import sys
import threading
from contextlib import contextmanager
from datetime import datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import numpy as np
import pytest

from hyeto.client import (
    ApiError,
    Client,
    DdfTable,
    HyetoError,
    JobFailed,
    SeriousWarning,
    StillRunning,
    Unreachable,
)
from hyeto.formats.writers.plain import write_plain
from tests.support.data import series_of, stormy_record
from tests.support.stack import clean_environment, free_port

GRID = {"durations_minutes": [60, 120], "return_periods_years": [10, 100]}
DEPTHS = [[30.0, 45.0], [38.0, 57.0]]


@pytest.fixture
def client(stack, monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    with Client(stack.url) as client:
        yield client


@pytest.fixture
def rain(tmp_path):
    (tmp_path / "rain.csv").write_bytes(write_plain(series_of([0, 1.5, 2, 0])))
    return tmp_path / "rain.csv"


@contextmanager
def forgetful_relay(url):
    """Passes every request on, and drops the connection in place of every other answer."""
    seen = []

    class Relay(BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            headers = dict(self.headers) | {"Accept-Encoding": "identity"}
            with httpx.Client(trust_env=False, timeout=60) as http:
                answer = http.request(self.command, url + self.path, content=body, headers=headers)
            seen.append((self.command, self.path))
            if len(seen) % 2 == 0:
                self.send_response_only(answer.status_code)
                self.send_header("Content-Type", answer.headers.get("content-type", ""))
                self.end_headers()
                self.wfile.write(answer.content)

        do_GET = do_POST = do_DELETE = relay

    with ThreadingHTTPServer(("127.0.0.1", 0), Relay) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", seen
        finally:
            server.shutdown()


def test_it_imports_nothing_of_the_service():
    code = "import sys, hyeto.client; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "hyeto.client" in loaded
    assert not loaded & {"numpy", "pydantic", "pandas", "hyeto.core"}


def test_tables_and_storms_become_frames_and_files(client, tmp_path):
    table = client.ddf_table(**GRID, depth_mm=np.array(DEPTHS))
    assert table.to_pandas().loc[120, 100] == table.depth_mm(120, 100) == 57
    assert table.to_pandas("intensity_mm_per_hour").loc[120, 10] == 19
    with pytest.raises(HyetoError, match="no interval"):
        table.to_pandas("upper_mm")
    assert isinstance(client.job(table.id), DdfTable)

    storms = client.design_storms(table, duration_minutes=120, return_periods_years=(10, 100))
    totals = storms.to_pandas().groupby("return_period_years")["depth_mm"].sum()
    assert totals.to_dict() == pytest.approx({10: 38, 100: 57})
    with pytest.raises(HyetoError, match="member"):
        storms.save(tmp_path / "both.dat")
    assert list(tmp_path.iterdir()) == []
    one = storms.save(tmp_path / "one.dat", member=1, start=datetime(2030, 5, 1))
    rows = [line.split() for line in one.read_text().splitlines() if not line.startswith(";")]
    assert (rows[0][1], sum(float(row[-1]) for row in rows)) == ("2030", pytest.approx(57))
    assert storms.save(tmp_path).name == "storm.zip"


def test_errors_have_their_remedies_and_a_refused_file_leaves_no_gauge(client, tmp_path):
    with pytest.raises(ApiError) as refused:
        client.submit("models", presset="hong-kong")
    assert (refused.value.status, refused.value.remedy) == (422, "Did you mean 'preset'?")
    (tmp_path / "words.txt").write_text("There is no rain here.")
    with pytest.raises(JobFailed) as failed:
        client.upload(tmp_path / "words.txt")
    assert failed.value.remedy in str(failed.value)
    with pytest.raises(FileNotFoundError):
        client.upload(tmp_path / "absent.txt")
    assert [*client.gauges(name="words.txt"), *client.gauges(name="absent.txt")] == []
    with pytest.raises(Unreachable, match="Check the address"):
        Client(f"http://127.0.0.1:{free_port()}", retries=0).gauge("0")


def test_waiting_cancelling_and_paging(client, preset, tmp_path):
    job = client.submit("simulations", model_id=preset, years=100_000)
    with pytest.raises(StillRunning):
        job.wait(timeout_seconds=0)
    with pytest.raises(JobFailed, match="cancelled"):
        job.cancel().wait()
    made = [client.create_gauge("Paged", region=tmp_path.name).id for _ in range(3)]
    assert [gauge.id for gauge in client.gauges(region=tmp_path.name, limit=2)] == made


def test_a_serious_warning_reaches_the_script(client):
    with pytest.warns(SeriousWarning) as issued:
        table = client.ddf_table(**GRID, depth_mm=np.array(DEPTHS) * 100)
    serious = [warning.message for warning in table.warnings if warning.severity == "serious"]
    assert [(str(each.message), each.filename) for each in issued] == [
        (message, __file__) for message in serious
    ]


def test_nothing_is_made_twice_when_answers_are_lost(stack, client, rain):
    rain = rain.rename(rain.with_name("relayed.csv"))
    with forgetful_relay(stack.url) as (url, seen), Client(url) as relayed:
        gauge = relayed.upload(rain)
        assert gauge.record["total_mm"] == 3.5
        assert [method for method, _ in seen].count("POST") == 4
        assert [each.id for each in client.gauges(name=rain.name)] == [gauge.id]
        assert [each.id for each in client.jobs(f"{gauge.path}/imports")] == [gauge.imported.id]
        gauge.delete()
    assert list(client.gauges(name=rain.name)) == []


@pytest.mark.slow
def test_the_command_gives_the_same_table_on_a_server(stack, tmp_path):
    def study(*flags):
        command = ["hyeto", "study", "rain.csv", "--seed", "1", "--durations", "60,360", *flags]
        environment = clean_environment() | {"no_proxy": "*"}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )

    (tmp_path / "rain.csv").write_bytes(write_plain(stormy_record(8, seed=2)))
    remote = study("--server", stack.url, "--json", "all.json", "--report", "report.html")
    assert (remote.returncode, remote.stdout) == (0, study().stdout), remote.stderr
    assert '"ddf_table"' in (tmp_path / "all.json").read_text()
    assert "<h1" in (tmp_path / "report.html").read_text()
    mistyped = study("--server", "localhost")
    assert (mistyped.returncode, mistyped.stderr.count("\n")) == (1, 1)
