"""The queue that each request gets, and the limits on a job's work."""

import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from hyeto.features.validations.job import VALIDATIONS
from hyeto.jobs.execution import claim_and_run
from hyeto.storage.gauges import get_record
from hyeto.storage.tables import JobRow
from tests.support.catchments import ten_elements
from tests.support.data import needs_real_data, record_path, stormy_record
from tests.support.in_process import local_api

pytestmark = pytest.mark.slow

ROWS = b"time,depth_mm\n2001-01-01T00:00,1\n2001-01-01T01:00,0\n"
MANY_DURATIONS = list(range(60, 3001, 60))
HEAVY_SEASON = {
    "months": list(range(1, 13)),
    "storms_per_hour": 0.5,
    "mean_cells_per_storm": 100,
    "typical_storm_minutes": 600,
    "typical_cell_minutes": 10,
    "mean_cell_depth_mm": 0.01,
}


@pytest.fixture(scope="module")
def api(tmp_path_factory):
    with local_api(data_dir=tmp_path_factory.mktemp("queues")) as api:
        yield api


def queue_of(api, work):
    """The job's queue. The job is cancelled, so that it never runs."""
    with api.app.state.runtime.database.read() as session:
        job = session.get(JobRow, work["id"])
    parent = f"gauges/{job.request['gauge_id']}/" if job.kind == "imports" else ""
    assert api.post(f"{parent}{job.kind}/{job.id}/cancel").is_success
    return job.queue


def lengthen(api, gauge_id, years, step_minutes=60):
    """Make a record's row say that it is so long, which is all that a request looks at."""
    with api.app.state.runtime.database.write() as session:
        record = get_record(session, gauge_id)
        record.steps, record.step_minutes = years * 525_960 // step_minutes, step_minutes
    return gauge_id


@pytest.fixture(scope="module")
def ids(api):
    gauge = api.load(stormy_record())
    preset = api.compute("models", preset="hong-kong")["id"]
    heavy = api.compute("models", kind="bartlett_lewis", parameters={"seasons": [HEAVY_SEASON]})
    return {
        "gauge": gauge,
        "centuries": lengthen(api, api.load(ROWS), 600),
        "preset": preset,
        "heavy": heavy["id"],
        "table": api.compute("ddf-tables", model_id=preset, simulated_years=300)["id"],
        "simulation": api.compute("simulations", model_id=preset, years=500)["id"],
        "events": api.compute("event-sets", gauge_ids=[api.load(stormy_record(60))])["id"],
    }


STORM = {"ddf_table_id": "table", "duration_minutes": 360}
WIDE_TABLE = {"durations_minutes": MANY_DURATIONS, "return_periods_years": list(range(2, 32))}
POSTED = {"durations_minutes": [60], "return_periods_years": [10], "depth_mm": [[50]]}
CASES = [
    ("short", "models", {"preset": "hong-kong"}),
    ("long", "models", {"gauge_id": "gauge"}),
    ("short", "simulations", {"model_id": "preset", "years": 2000}),
    ("long", "simulations", {"model_id": "preset", "years": 100_000}),
    ("long", "simulations", {"model_id": "heavy", "years": 500}),
    ("short", "ddf-tables", {"gauge_id": "gauge"}),
    ("short", "ddf-tables", {"model_id": "preset"}),
    ("short", "ddf-tables", {"simulation_id": "simulation"}),
    ("short", "ddf-tables", {"gauge_id": "gauge"} | POSTED),
    ("long", "ddf-tables", {"gauge_id": "centuries"} | POSTED),
    ("long", "ddf-tables", {"gauge_id": "centuries"}),
    ("long", "ddf-tables", {"gauge_id": "gauge", "pool_gauge_ids": ["centuries"]}),
    ("long", "ddf-tables", {"gauge_id": "gauge", "method": "augmented"}),
    ("long", "ddf-tables", {"model_id": "heavy"}),
    ("long", "ddf-tables", {"model_id": "preset"} | WIDE_TABLE),
    ("short", "design-storms", STORM | {"return_period_years": 10, "count": 10}),
    ("long", "design-storms", STORM | {"return_periods_years": [2, 5, 10], "count": 1000}),
    (
        "long",
        "design-storms",
        {"gauge_id": "gauge", "depth_mm": 50, "durations_minutes": MANY_DURATIONS[5:]},
    ),
    ("short", "event-sets", {"gauge_ids": ["gauge"]}),
    ("long", "event-sets", {"gauge_ids": ["gauge", "centuries"]}),
    ("short", "quality-reports", {"gauge_id": "gauge"}),
    ("long", "quality-reports", {"gauge_id": "centuries"}),
    ("short", "classifications", {"event_set_id": "events"}),
    ("long", "classifications", {"event_set_id": "events", "ordinates": 48, "groups": 12}),
    ("short", "disaggregations", {"gauge_id": "gauge", "donor_gauge_id": "gauge"}),
    ("long", "disaggregations", {"gauge_id": "gauge", "donor_gauge_id": "centuries"}),
    ("short", "runoff", {"gauge_id": "gauge", "catchment": ten_elements()}),
    ("long", "runoff", {"simulation_id": "simulation", "catchment": ten_elements()}),
]


@pytest.mark.parametrize(("queue", "collection", "request_"), CASES)
def test_a_request_gets_the_queue_that_its_work_needs(api, ids, queue, collection, request_):
    request = request_ | {name: ids[key] for name, key in request_.items() if name.endswith("_id")}
    for name in [name for name in request if name.endswith("_ids")]:
        request[name] = [ids[key] for key in request[name]]
    assert queue_of(api, api.start(collection, **request)) == queue


def zipped(*members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for number, member in enumerate(members):
            archive.writestr(f"{number}.csv", member)
    return file.getvalue()


def upload_queue(api, **body):
    answer = api.post(f"gauges/{api.gauge()}/imports", **body)
    assert answer.status_code == 202, answer.text
    return queue_of(api, answer.json())


def test_an_upload_is_judged_by_what_it_unpacks_to(api):
    much, little = b"0" * 60_000_000, gzip.compress(ROWS)
    packed = gzip.compress(much, 1)
    short = {"text": ROWS, "gzip": little, "zip": zipped(ROWS, ROWS), "damaged": zipped(ROWS)[:40]}
    long = {
        "gzip": packed,
        "gzip with a small last member": packed + little,
        "padded gzip": packed + bytes(512),
        "gzip twice": gzip.compress(packed),
        "JSON": gzip.compress(b"[" + much[:30_000_000], 1),
        "zip or workbook": zipped(much),
        "gzip in a zip": zipped(packed),
        "zip of many": zipped(*[ROWS] * 90),
        "bzip2 in a zip": zipped(ROWS, method=zipfile.ZIP_BZIP2),
        "bzip2": bz2.compress(ROWS),
        "xz": lzma.compress(ROWS),
        "Parquet": b"PAR1" + ROWS,
    }
    for queue, files in {"short": short, "long": long}.items():
        queues = {name: upload_queue(api, content=file) for name, file in files.items()}
        assert queues == dict.fromkeys(files, queue)
    for last, queue in [(little, "short"), (packed, "long")]:
        assert upload_queue(api, files=[("file", ("a", ROWS)), ("file", ("b", last))]) == queue


@needs_real_data
def test_an_ordinary_record_is_imported_in_the_short_queue(api):
    assert upload_queue(api, content=record_path("us_ri_providence_1h").read_bytes()) == "short"


def test_a_validation_of_hours_is_refused_with_what_to_reduce(api):
    gauge = lengthen(api, api.load(ROWS), 100, step_minutes=1)
    most = {
        "model_kinds": ["event", "resampled_event", "neyman_scott", "bartlett_lewis"],
        "fitted_years": [10, 20, 30, 40, 50],
        "windows": ["first", "last"],
        "simulated_years": 100_000,
        "replicates": 200,
    }
    (error,) = api.refusal("validations", gauge_id=gauge, **most)["errors"]
    assert "hours of work" in error["cause"]
    assert "replicates" in error["remedy"]
    assert queue_of(api, api.start("validations", gauge_id=gauge)) == "long"
    hourly = lengthen(api, api.load(ROWS), 100)
    assert queue_of(api, api.start("validations", gauge_id=hourly, **most)) == "long"


def test_a_classification_of_hours_is_refused_with_what_to_reduce(api, ids):
    events = api.compute("event-sets", gauge_ids=[ids["gauge"]])["id"]
    with api.app.state.runtime.database.write() as session:
        job = session.get(JobRow, events)
        job.result = job.result | {"count": 3_000_000}
    refusal = api.refusal("classifications", event_set_id=events, ordinates=48, groups=12)
    assert "fewer ordinates" in refusal["detail"]
    assert queue_of(api, api.start("classifications", event_set_id=events)) == "long"


def test_a_validation_can_be_stopped_at_each_block_of_its_simulations(api, ids):
    work, shares = api.start("validations", gauge_id=ids["gauge"], simulated_years=2500), []
    runtime, resources = api.app.state.runtime, {"validations": VALIDATIONS}
    claim_and_run(resources, runtime, work["id"], "test", watcher=lambda s, _: shares.append(s))
    assert shares == sorted(shares)
    assert sorted(set(shares)) == pytest.approx([block / 10 for block in range(10)])
