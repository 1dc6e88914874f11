"""Timing and weighing the service, as its callers and its operators see it."""

import os
import statistics
import threading
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from tests.support.stack import running


@contextmanager
def service(mode="embedded", **settings):
    with TemporaryDirectory() as folder, running(mode, Path(folder), **settings) as stack:
        yield stack


def earlier_environment():
    """The variables that make a new process run the checkout in HYETO_EARLIER_DIR, if it is set."""
    if not (folder := os.environ.get("HYETO_EARLIER_DIR")):
        return None
    checkout = Path(folder).resolve()
    roots = [checkout / name for name in ("app", "workers", "migrations", ".")]
    assert any((root / "hyeto").is_dir() for root in roots), f"{checkout} is no checkout of Hyeto"
    return {"PYTHONPATH": os.pathsep.join(map(str, roots))}


def seconds(action, repeats=5, warm_ups=3):
    """The median wall time. There are enough warm-ups for each worker to get one."""
    times = []
    for _ in range(warm_ups + repeats):
        started = time.perf_counter()
        action()
        times.append(time.perf_counter() - started)
    return statistics.median(times[warm_ups:])


def peak_megabytes(stack, action):
    """The largest resident size that any one of the service's processes reaches."""
    roots = [psutil.Process(each.pid) for each in stack.processes.values()]
    processes = roots + [child for root in roots for child in root.children(recursive=True)]
    peak, done = 0, threading.Event()

    def watch():
        nonlocal peak
        while not done.wait(0.01):
            with suppress(psutil.NoSuchProcess):
                peak = max(peak, *(each.memory_info().rss for each in processes))

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        action()
    finally:
        done.set()
        watcher.join()
    return peak / 2**20


def report(what, value, unit, *, at_most=None, at_least=None):
    verdict = ""
    if at_most is not None:
        verdict = f"goal <= {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    if at_least is not None:
        verdict = f"goal >= {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    print(f"{what:<62}{value:>10.3f} {unit:<6}{verdict}", flush=True)
