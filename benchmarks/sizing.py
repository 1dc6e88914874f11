"""A network's life on Postgres and Celery, while 50 clients read without pause.

Every gauge is imported, studied, given another year of rain, and refitted by its schedule. The
gauges are the real stations, each used as often as is needed. HYETO_SIZING_GAUGES gives the sizes
of the networks. To shorten the run, HYETO_SIZING_YEARS keeps only each record's last years, and
HYETO_SIZING_STUDY gives fields of the studies as JSON.
"""

import asyncio
import gzip
import json
import os
import random
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import cycle, islice
from multiprocessing import get_context

import numpy as np
import psutil
import psycopg
import redis

from benchmarks.load import CLIENTS, crowd
from benchmarks.measure import report, service
from tests.support.data import SHARED
from tests.support.stack import REDIS

SIZES = [int(size) for size in os.environ.get("HYETO_SIZING_GAUGES", "100,1000").split(",")]
YEARS = int(os.environ.get("HYETO_SIZING_YEARS", "200"))
STUDY = {"seed": 1} | json.loads(os.environ.get("HYETO_SIZING_STUDY", "{}"))
ROUND_SECONDS, UPLOADERS = 10, 4
LOG_LEVELS = "WARNING", "ERROR", "CRITICAL"


def split_station(path):
    """A station's file, which has a row for each day, as its earlier years and its last one."""
    heading, *days = gzip.decompress(path.read_bytes()).splitlines(keepends=True)
    days = days[-365 * YEARS :]
    return [gzip.compress(b"".join([heading, *part]), 6) for part in (days[:-365], days[-365:])]


def read_round(port, paths):
    return asyncio.run(crowd(port, paths, 0, ROUND_SECONDS))


def resident_megabytes(process):
    sizes = [0]
    for each in [root := psutil.Process(process.pid), *root.children(recursive=True)]:
        with suppress(psutil.NoSuchProcess):
            sizes.append(each.memory_info().rss / 2**20)
    return max(sizes)


def broker_kilobytes(stack):
    with redis.Redis.from_url(REDIS) as client:
        keys = client.scan_iter(f"{stack.settings['broker_prefix']}*")
        return sum(client.memory_usage(key) or 0 for key in keys) / 2**10


@contextmanager
def readers(stack, paths):
    """Read a sample of `paths`, which may grow, from another process, and weigh the services."""
    rounds, sizes, done = [], [], threading.Event()

    def keep_reading():
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            while not done.is_set():
                sample = random.Random(len(rounds)).choices(paths, k=5000)
                rounds.append(process.submit(read_round, stack.settings["port"], sample).result())
                resident = {name: resident_megabytes(p) for name, p in stack.processes.items()}
                sizes.append(resident | {"redis": broker_kilobytes(stack)})

    with ThreadPoolExecutor(1) as thread:
        reading = thread.submit(keep_reading)
        try:
            yield
        finally:
            done.set()
        reading.result()
    seconds, errors = np.concatenate(rounds, axis=1)
    p95 = 1000 * np.quantile(seconds, 0.95)
    report(f"  {CLIENTS} readers: 95th percentile", p95, "ms", at_most=100)
    report("    requests a second", seconds.size / len(rounds) / ROUND_SECONDS, "")
    report("    errors", errors.sum(), "", at_most=0)
    for name in sizes[0]:
        quarters = np.array_split([size[name] for size in sizes], min(4, len(sizes)))
        peaks = " ".join(f"{quarter.max():.0f}" for quarter in quarters)
        print(f"  {name}: peak in each quarter: {peaks} {'kB' if name == 'redis' else 'MB'}")


def import_all(api, files, paths):
    def load(file):
        paths.append(f"gauges/{(gauge := api.load(file[0]))}")
        return gauge

    with ThreadPoolExecutor(UPLOADERS) as pool:
        return list(pool.map(load, files))


def ended(api, job):
    while not (job := api.finish(job))["finished_at"]:
        pass
    return job


def study_all(api, gauges, paths):
    queued = [api.start("studies", gauge_id=gauge, **STUDY) for gauge in gauges]
    studies = []
    for study in (ended(api, job) for job in queued):
        studies.append(study)
        if made := study["result"]:
            paths += [
                f"studies/{study['id']}",
                f"ddf-tables/{made['ddf_table_id']}",
                f"design-storms/{made['design_storm_ids'][0]}",
                f"event-sets/{made['event_set_id']}/events?limit=20",
                "jobs?limit=10",
            ]
    return studies


def refit_all(api, studies, files):
    def give_new_year(study, file):
        schedule = {"study_id": study["id"], "on_new_data": True, "keep_versions": 2}
        while (answer := api.post("schedules", json=schedule)).status_code == 429:
            time.sleep(1)
        assert api.upload(study["request"]["gauge_id"], file[1])["status"] == "succeeded"
        return f"schedules/{answer.json()['id']}/versions"

    def refit(path):
        while not (later := api.read(path, cursor=2)["items"]):
            time.sleep(0.5)
        return ended(api, later[0])

    pairs = [(study, file) for study, file in zip(studies, files, strict=True) if study["result"]]
    with ThreadPoolExecutor(UPLOADERS) as pool:
        paths = list(pool.map(lambda pair: give_new_year(*pair), pairs))
    return [refit(path) for path in paths]


@contextmanager
def stage(stack, name, gauges):
    def stored():
        with psycopg.connect(stack.settings["database_url"]) as database:
            return database.execute("SELECT pg_database_size(current_database())").fetchone()[0]

    def worked():
        roots = [psutil.Process(stack.processes[name].pid) for name in ("worker", "short-worker")]
        return sum(sum(child.cpu_times()[:2]) for root in roots for child in root.children())

    before = np.array([time.perf_counter(), worked(), stored() / 2**20])
    yield
    seconds, cpu, size = ([time.perf_counter(), worked(), stored() / 2**20] - before) / gauges
    print(f"  {name}, a gauge: {seconds:.3f} s, {cpu:.3f} s of CPU, {size:.2f} MB", flush=True)


def seconds_a_gauge(files):
    print(f"{len(files):,} gauges", flush=True)
    with service("production", workers=2) as stack:
        api, paths, started = stack.api, ["jobs?limit=10"], time.perf_counter()
        with readers(stack, paths):
            with stage(stack, "import", len(files)):
                gauges = import_all(api, files, paths)
            with stage(stack, "study", len(files)):
                studies = study_all(api, gauges, paths)
            with stage(stack, "new year and refit", len(files)):
                jobs = studies + refit_all(api, studies, files)
            seconds = time.perf_counter() - started
        failed = [job["error"]["detail"] for job in jobs if job["status"] != "succeeded"]
        report("  studies and refits that failed", len(failed), "", at_most=0)
        print(*sorted(set(failed))[:5], sep="\n", end="\n" * bool(failed))
        report("  jobs that ran twice", sum(job["attempts"] > 1 for job in jobs), "", at_most=0)
        logged = [stack.log(name) for name in stack.processes]
        trouble = sum(log.count(f'"level": "{level}"') for log in logged for level in LOG_LEVELS)
        report("  warnings and errors in the logs", trouble, "", at_most=0)
    report("  time a gauge", seconds / len(files), "s")
    return seconds / len(files)


def main():
    stations = [split_station(path) for path in sorted((SHARED / "data/stations").glob("*.gz"))]
    first, *others = (seconds_a_gauge(list(islice(cycle(stations), size))) for size in SIZES)
    for size, seconds in zip(SIZES[1:], others, strict=True):
        report(
            f"Time a gauge at {size:,}, over that at {SIZES[0]:,}", seconds / first, "", at_most=1
        )
