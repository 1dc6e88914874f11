"""100,000 years of a Bartlett-Lewis model to a DDF table, with one worker and with two."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np

from benchmarks.measure import peak_megabytes, report, seconds, service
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


def main():
    machine_limit()
    for mode in ("embedded", "production"):
        times = {}
        for workers in (1, 2):
            with service(mode, workers=workers) as stack:
                gauge = stack.api.load(record_path("uk_elmdon_1h").read_bytes())
                model = stack.api.compute("models", gauge_id=gauge, kind="bartlett_lewis", seed=1)
                table = partial(stack.api.compute, "ddf-tables", model_id=model["id"], seed=1)
                for years in (25_000, 100_000):
                    run = partial(table, simulated_years=years)
                    times[workers, years] = seconds(run, repeats=3, warm_ups=int(years < 100_000))
                report(f"{mode}, {workers} worker(s): 100,000 years", times[workers, years], "s")
                report(
                    "  over the time of 25,000", times[workers, years] / times[workers, 25_000], ""
                )
                report("  largest process", peak_megabytes(stack, run), "MB", at_most=1024)
        report(
            f"{mode}: two workers against one", times[1, years] / times[2, years], "", at_least=1.7
        )
