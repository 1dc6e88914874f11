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


def table_maker(api):
    gauge = api.load(record_path("uk_elmdon_1h").read_bytes())
    model = api.compute("models", gauge_id=gauge, kind="bartlett_lewis", seed=1)["id"]
    return lambda years: partial(api.compute, "ddf-tables", model_id=model, simulated_years=years)


def main():
    """The two services take turns, so that a slow spell of the machine falls on both."""
    machine_limit()
    for mode in ("embedded", "production"):
        with service(mode, workers=1) as one, service(mode, workers=2) as two:
            makers = table_maker(one.api), table_maker(two.api)
            quarter = [seconds(make(25_000), repeats=1, warm_ups=1) for make in makers]
            turns = [[seconds(make(100_000), 1, 0) for make in makers] for _ in range(3)]
            alone, shared = np.median(turns, axis=0)
            report(f"{mode}: 100,000 years, one worker", alone, "s")
            report("  over the time of 25,000", alone / quarter[0], "")
            report("  two workers", shared, "s")
            report("  two against one", alone / shared, "", at_least=1.7)
            report("  largest process", peak_megabytes(two, makers[1](100_000)), "MB", at_most=1024)
