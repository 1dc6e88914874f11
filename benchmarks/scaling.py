"""100,000 years of a Bartlett-Lewis model to a DDF table, with one worker and with two.

The time is set against the bare kernel's, and against the release in HYETO_EARLIER_DIR, if any.
"""

import json
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import patch

import numpy as np

from benchmarks.measure import earlier_environment, peak_megabytes, report, seconds, service
from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.pulse import BartlettLewis
from hyeto.hydrology.generators.simulation import Simulation
from tests.support.data import real_record, record_path


def _blocks(model):
    Simulation(model, 10_000, 60, usual_durations(60), seed=1).annual_maxima_mm()


def machine_limit():
    """What two bare processes gain on the same work; shared cores give less than 2."""
    series, rng = real_record("uk_elmdon_1h"), np.random.default_rng(1)
    model = BartlettLewis.fit(series, BartlettLewis.options_type(), rng).model
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as pool:
        one, two = (seconds(lambda n=n: list(pool.map(_blocks, [model] * n))) for n in (1, 2))
    report("Two bare processes against one", 2 * one / two, "")


def bare_seconds(model, environment):
    """The times of the kernel, and of the kernel with the annual maxima."""
    command = [sys.executable, "-P", Path(__file__).with_name("bare_simulation.py")]
    parameters = json.dumps(model["result"]["parameters"])
    printed = subprocess.check_output(
        command, input=parameters, env=os.environ | environment, text=True
    )
    return [float(line) for line in printed.split()]


class Service:
    """A running service with a model of Elmdon's rain."""

    def __init__(self, stacks, mode, workers, environment):
        with patch.dict(os.environ, environment):
            self.stack = stacks.enter_context(service(mode, workers=workers))
        api, self.environment = self.stack.api, environment
        gauge = api.load(record_path("uk_elmdon_1h").read_bytes())
        self.model = api.compute("models", gauge_id=gauge, kind="bartlett_lewis", seed=1)

    def table(self, years=100_000):
        request = {"model_id": self.model["id"], "simulated_years": years}
        return partial(self.stack.api.compute, "ddf-tables", **request)


def report_alone(title, alone, table_seconds, **goal):
    kernel, with_maxima = bare_seconds(alone.model, alone.environment)
    report(title, table_seconds, "s")
    report("  the kernel: generating the rain, and nothing else", kernel, "s")
    report("  over the kernel", table_seconds / kernel, "", **goal)
    report("  the bare simulation with its annual maxima", with_maxima, "s")
    report("  over that", table_seconds / with_maxima, "")
    report("  largest process", peak_megabytes(alone.stack, alone.table()), "MB", at_most=1024)


def compare(mode):
    """The services take turns, so that a slow spell of the machine falls on all."""
    with ExitStack() as stacks:
        one, two = services = [Service(stacks, mode, workers, {}) for workers in (1, 2)]
        if earlier := earlier_environment():
            services.append(Service(stacks, mode, 1, earlier))
        quarter = [seconds(each.table(25_000), repeats=1, warm_ups=1) for each in services]
        turns = [[seconds(each.table(), 1, 0) for each in services] for _ in range(3)]
        alone, shared, *before = np.median(turns, axis=0)
        report_alone(f"{mode}: 100,000 years, one worker", one, alone, at_most=1.5)
        report("  over the time of 25,000", alone / quarter[0], "")
        report("  two workers", shared, "s")
        report("  two against one", alone / shared, "", at_least=1.7)
        report(
            "  largest process of two", peak_megabytes(two.stack, two.table()), "MB", at_most=1024
        )
        if earlier:
            report_alone(f"{mode}: the earlier release, one worker", services[2], before[0])
            report("  over this release", before[0] / alone, "")


def main():
    machine_limit()
    for mode in ("embedded", "production"):
        compare(mode)
