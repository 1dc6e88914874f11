"""How fast finished results are read, and how large a page and the API's memory can get."""

import asyncio
import os
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import psutil

from benchmarks.load import crowd
from benchmarks.measure import earlier_environment, peak_megabytes, report, service
from tests.support.catchments import plane
from tests.support.client import until
from tests.support.data import record_path, series_of
from tests.support.stack import throwaway_database

SECONDS, BULKY_CLIENTS, ENSEMBLES = 5, 20, 6
DATABASES = ("SQLite", "Postgres")


@contextmanager
def embedded(database):
    place = throwaway_database() if database == "Postgres" else nullcontext("")
    with place as url, service(database_url=url) as stack:
        yield stack


def studied(api):
    """The paths that a portal reads, by name."""
    gauge = api.load(record_path("us_ri_providence_1h").read_bytes())
    study = api.compute("studies", gauge_id=gauge, seed=1)
    made = study["result"]
    return {
        "a gauge": f"gauges/{gauge}",
        "a table": f"ddf-tables/{made['ddf_table_id']}",
        "a storm": f"design-storms/{made['design_storm_ids'][0]}",
        "a study": f"studies/{study['id']}",
        "20 events": f"event-sets/{made['event_set_id']}/events?limit=20",
        "10 jobs": "jobs?limit=10",
    }


def read(stack, path, headers=None):
    """The requests a second, and the milliseconds of CPU that the first process takes for each."""
    process = psutil.Process(stack.processes["api"].pid)
    asyncio.run(crowd(stack.settings["port"], [path], 0, SECONDS / 10, headers))
    used, started = sum(process.cpu_times()[:2]), time.perf_counter()
    _, errors = asyncio.run(crowd(stack.settings["port"], [path], 0, SECONDS, headers))
    assert not errors.any()
    rate = errors.size / (time.perf_counter() - started)
    return rate, 1000 * (sum(process.cpu_times()[:2]) - used) / errors.size


def rates(stack, paths, label):
    """Report each path's cost, and return the rate of reading a table."""
    measured = {name: read(stack, path) for name, path in paths.items()}
    for name, (_, cpu_ms) in measured.items():
        report(f"{label}: CPU to read {name}", cpu_ms, "ms")
    report(f"{label}: tables read a second", measured["a table"][0], "")
    return measured["a table"][0]


def speed(database):
    before = None
    if earlier := earlier_environment():
        with patch.dict(os.environ, earlier), embedded(database) as stack:
            before = rates(stack, studied(stack.api), f"{database}, earlier release")
    with embedded(database) as stack:
        table = (paths := studied(stack.api))["a table"]
        rate = rates(stack, paths, database)
        if before:
            report("  times the earlier release", rate / before, "", at_least=3)
        known = {"If-None-Match": stack.api.get(table).headers["etag"]}
        report("  with its ETag", read(stack, table, known)[0], "")
        report("  with gzip", read(stack, table, {"Accept-Encoding": "gzip"})[0], "")
        stack.kill("api")
        started = stack.log("api").count("startup complete")
        stack.settings["api_processes"] = 2
        stack.start("api")
        until(lambda: stack.log("api").count("startup complete") == started + 2)
        report("  with two processes", read(stack, table)[0], "")


def bulky_paths(api):
    """The largest answers of each kind, by name."""
    rng = np.random.default_rng(1)
    wet = np.repeat(rng.random(200_000) < 0.1, 6)
    gauge = api.load(series_of((wet * rng.exponential(3, wet.size)).round(2)))
    study = api.compute("studies", gauge_id=gauge, seed=1)
    model = api.compute("models", preset="hong-kong")["id"]
    durations = list(range(60, 3060, 60))
    years = api.compute("simulations", model_id=model, years=100_000, durations_minutes=durations)
    kept = api.compute("simulations", model_id=model, years=1000)["id"]
    runoff = api.compute("runoff", simulation_id=kept, catchment={"planes": [plane()]})
    ensemble = {"depth_mm": 120, "duration_minutes": 1000, "step_minutes": 1, "count": 1000}
    storms = [api.compute("design-storms", model_id=model, **ensemble) for _ in range(ENSEMBLES)]
    pages = [f"series?limit=1000000&cursor={first}" for first in range(BULKY_CLIENTS)]
    return {
        "a million steps of a record": [f"gauges/{gauge}/{page}" for page in pages],
        "a million simulated steps": [f"simulations/{kept}/{page}" for page in pages],
        "maxima of 100,000 years": [f"simulations/{years['id']}/annual-maxima"],
        "runoff peaks": [f"runoff/{runoff['id']}/annual-peaks"],
        "a study's results": [f"studies/{study['id']}/results"],
        "1,000 events": [f"event-sets/{study['result']['event_set_id']}/events?limit=1000"],
        "million-value ensembles": [f"design-storms/{storm['id']}" for storm in storms],
        "a page of ensembles": ["design-storms?limit=1000&order=newest"],
    }


def read_at_once(stack, paths):
    """The API's peak memory, the largest answer, and the longest wait of a small request."""
    sizes, waits = [], [0]

    def download(number):
        with stack.api.stream("GET", paths[number % len(paths)]) as answer:
            return sum(map(len, answer.raise_for_status().iter_bytes()))

    def download_all():
        with ThreadPoolExecutor(BULKY_CLIENTS) as clients:
            downloads = [clients.submit(download, number) for number in range(BULKY_CLIENTS)]
            while not all(each.done() for each in downloads):
                waits.append(
                    stack.api.get("jobs?limit=1").raise_for_status().elapsed.total_seconds()
                )
                time.sleep(0.05)
        sizes.extend(each.result() for each in downloads)

    only_api = SimpleNamespace(processes={"api": stack.processes["api"]})
    return peak_megabytes(only_api, download_all), max(sizes) / 2**20, max(waits)


def memory():
    with service("production") as stack:
        for name, paths in bulky_paths(stack.api).items():
            peak_mb, size_mb, wait = read_at_once(stack, paths)
            report(f"{BULKY_CLIENTS} read {name}: API's peak", peak_mb, "MB", at_most=500)
            report("  the largest answer", size_mb, "MB")
            report("  the longest wait of a small request", 1000 * wait, "ms")


def main():
    for database in DATABASES:
        speed(database)
    memory()
