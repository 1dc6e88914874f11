"""What the costliest bodies take of the API, and how long they keep other requests waiting."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import psutil

from benchmarks.measure import earlier_environment, report, service
from tests.support.client import Api
from tests.support.large_bodies import (
    REFUSED,
    RESAMPLED,
    SHORTEST_STORM,
    filled,
    refused_body,
    storm_of,
)

LIMIT_BYTES = 16 * 2**20
EARLIER_BYTES = 2**21
"""An earlier release may need gigabytes for a body at the limit."""
AT_ONCE = 30
JSON = {"Content-Type": "application/json"}


@contextmanager
def waits_of_another_caller(url):
    waits, done = [], threading.Event()

    def read():
        with Api(url) as api:
            while not waits or not done.wait(0.02):
                started = time.perf_counter()
                api.read("gauges")
                waits.append(time.perf_counter() - started)

    with ThreadPoolExecutor(1) as pool:
        reading = pool.submit(read)
        try:
            yield waits
        finally:
            done.set()
            reading.result()


@contextmanager
def warm_service():
    with service(workers=1) as stack:
        stack.api.timeout = 900
        stack.api.gauge()
        stack.api.read("jobs")
        yield stack


def measure(stack, what, posts, status=422):
    """Send the bodies at once. Linux keeps a process's true peak, which sampling can miss."""
    api, process = stack.api, psutil.Process(stack.processes["api"].pid)
    folder = Path(f"/proc/{process.pid}")
    (folder / "clear_refs").write_text("5")  # Resets the peak.
    before = sum(process.cpu_times()[:2])
    with waits_of_another_caller(stack.url) as waits, ThreadPoolExecutor(len(posts)) as pool:
        answers = list(pool.map(lambda p: api.post(p[0], content=p[1], headers=JSON), posts))
    assert {answer.status_code for answer in answers} == {status}, answers[0].text[:500]
    peak_kilobytes = int((folder / "status").read_text().partition("VmHWM:")[2].split()[0])
    report(f"{what}: CPU", sum(process.cpu_times()[:2]) - before, "s")
    report("  the API's peak", peak_kilobytes / 1024, "MB", at_most=500)
    report("  another caller's longest wait", max(waits), "s")


def refusals(stack, size):
    for name in REFUSED:
        measure(stack, f"{size >> 20} MB of {name}", [refused_body(name, size)])


def main():
    if earlier := earlier_environment():
        print("The earlier release:")
        with patch.dict(os.environ, earlier), warm_service() as stack:
            refusals(stack, EARLIER_BYTES)
        print("This one:")
    with warm_service() as stack:
        for size in (EARLIER_BYTES, LIMIT_BYTES) if earlier else (LIMIT_BYTES,):
            refusals(stack, size)
        for size, count in ((LIMIT_BYTES, AT_ONCE), (2**16, 3 * AT_ONCE)):
            bodies = [refused_body(name, size) for name in REFUSED]
            posts = [bodies[number % len(bodies)] for number in range(count)]
            measure(stack, f"{count} such bodies of {size >> 10:,} kB at once", posts)
    storms = {"longest": storm_of("0.1"), "densest": storm_of("1"), "shortest": SHORTEST_STORM}
    for name, storm in storms.items():
        posts = [("models", filled(RESAMPLED, storm, LIMIT_BYTES))]
        with warm_service() as stack:
            measure(stack, f"A valid model of 16 MB, of the {name} storms", posts, 202)
