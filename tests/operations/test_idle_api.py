"""Against real workers, the API's own process draws, checks and packs nothing."""

import os
import re
import signal
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from html import unescape

import psutil
import pytest
from sqlalchemy import select

from hyeto.core.settings import Settings
from hyeto.jobs.runtime import Runtime
from hyeto.storage.tables import BlobRow, JobRow
from tests.support.client import until
from tests.support.everything import make_everything
from tests.support.stack import running

pytestmark = pytest.mark.slow
ADMIN_KEY = "k" * 32


@pytest.fixture(scope="module", params=["embedded", "production"])
def stack(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    with running(request.param, folder, admin_key=ADMIN_KEY, lost_after_seconds=5) as stack:
        yield stack


@pytest.fixture(scope="module")
def ids(stack):
    return make_everything(stack.api)


@pytest.fixture(scope="module")
def database(stack):
    place = {"data_dir": stack.folder, "database_url": stack.settings.get("database_url")}
    with closing(Runtime.open(Settings(**place, broker_url=None)).database) as database:
        yield database


def hidden(database, **wanted):
    with database.read() as session:
        rows = select(JobRow).where(JobRow.source_id.is_not(None)).filter_by(**wanted)
        return session.scalars(rows.order_by(JobRow.id)).all()


def every_address(stack, ids):
    """Each GET route, each result's page, and the exports that are built whole."""
    paths = ["/", "/jobs", *(f"/{kind}/{id}" for kind, id in ids.items())]
    paths.append(f"/studies/{ids['studies']}/comparison")
    for path, methods in stack.api.get(f"{stack.url}/openapi.json").json()["paths"].items():
        named = re.sub(r"\{gauge_id\}", ids["gauges"], path)
        owner = re.search(r"([\w-]+)/\{id\}", named)
        named = named.replace("{id}", ids.get(owner[1], "{id}")) if owner else named
        if "get" in methods and "{" not in named:
            paths.append(named)
            whole = "parquet" if re.search("gauges|simulations|storms", named) else "xlsx"
            paths += [f"{named}?format={whole}"] if named.endswith("/export") else []
    return paths


def test_a_reader_gets_everything_and_workers_make_it_once(stack, ids, database):
    key = stack.api.post("api-keys", json={"name": "Reader", "role": "read"}).json()

    def get(path):
        reader = {"Authorization": f"Bearer {key['key']}"}
        return stack.api.get(stack.url + path, headers=reader, follow_redirects=True)

    answers = {path: get(path) for path in every_address(stack, ids)}
    assert {answer.status_code for answer in answers.values()} <= {200, 403, 409, 422}
    plot = unescape(re.search(r'<img src="([^"]+)', answers[f"/gauges/{ids['gauges']}"].text)[1])
    answers[plot] = get(plot)
    files = [path for path in answers if re.search(r"/plot|/report$|format=", path)]
    assert {path for path in files if answers[path].is_error} == {
        f"/v1/ddf-tables/{ids['ddf-tables']}/comparison/export?format=xlsx"
    }

    made = hidden(database, key_id=key["id"])
    assert len(made) >= len(files)
    assert all(get(path).content == answers[path].content for path in files)
    assert [(r.id, r.finished_at) for r in hidden(database, key_id=key["id"])] == [
        (r.id, r.finished_at) for r in made
    ]
    mapped = [each.path for each in psutil.Process(stack.processes["api"].pid).memory_maps()]
    assert any("numpy" in path for path in mapped)
    assert [path for path in mapped if "matplotlib" in path] == []


def test_a_report_follows_its_gauges_details(stack, ids):
    stack.api.patch(f"gauges/{ids['gauges']}", json={"region": "Upper Lusatia"})
    answer = stack.api.get(f"studies/{ids['studies']}/report?download=true")
    assert "Upper Lusatia" in answer.text
    assert answer.headers["content-disposition"] == 'attachment; filename="Muhle_report.html"'


def test_a_worker_checks_the_records_behind_an_old_disaggregation(stack, ids, database):
    request = {"simulation_id": ids["simulations"], "donor_gauge_id": ids["gauges"], "seed": 1}
    made = stack.api.compute("disaggregations", **request)
    with database.write() as session:
        row = session.get(JobRow, made["id"])
        row.request = {name: v for name, v in row.request.items() if name != "keep_flagged"}
    answer = stack.api.patch(f"gauges/{made['result']['gauge_id']}", json={"region": "East"})
    assert answer.json()["region"] == "East" and answer.json()["record"]["origin"]
    assert [row.request["product"] for row in hidden(database)].count("record warnings") == 1


def test_a_file_still_comes_when_its_worker_is_killed(stack, ids, database):
    stack.api.patch(f"gauges/{ids['gauges']}", json={"description": "A new report is needed."})
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(stack.api.get, f"studies/{ids['studies']}/report")
        (job,) = until(lambda: hidden(database, status="running"))
        workers = [
            child
            for service in stack.processes.values()
            for child in psutil.Process(service.pid).children(recursive=True)
            if not child.children() and "resource_tracker" not in " ".join(child.cmdline())
        ]
        for worker in workers:
            os.kill(worker.pid, signal.SIGKILL)
        assert answer.result().text.endswith("</html>")
    (job,) = hidden(database, id=job.id)
    with database.read() as session:
        pieces = session.scalars(select(BlobRow.data).filter_by(job_id=job.id)).all()
    assert (job.attempts, sum(map(len, pieces))) == (2, len(answer.result().content))
