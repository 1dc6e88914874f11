"""How often a model's 90 % interval holds the truth, and how often its warnings fire in vain.

A model is fitted to a real record and taken as the truth. Records are simulated from it, and each
is fitted and made into a table. Parts of real stations are then compared with the GEV of their
whole record, where the error of the model's form adds. It takes about five minutes.
"""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from hyeto.core.errors import Refusal
from hyeto.formats.readers.options import ReadOptions
from hyeto.formats.readers.read import read_file
from hyeto.hydrology.frequency.distributions import fitted_quantiles
from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.frequency.methods import estimate_ddf
from hyeto.hydrology.generators.checks import fit_and_check
from hyeto.hydrology.generators.registry import KINDS
from hyeto.hydrology.generators.simulation import Simulation, synthetic_record
from hyeto.hydrology.series import Series
from tests.support.data import SHARED, real_record

PERIODS = [2, 10, 100]
P = 1 - 1 / np.array(PERIODS)
YEARS = [10, 20, 60, 10, 35, 15]
TABLES = {
    "noise alone": ("simulated", {"simulated_years": 2000, "parameter_uncertainty": False}),
    "simulated": ("simulated", {"simulated_years": 2000}),
    "augmented": ("augmented", {"replicates": 25}),
}


def station(path):
    """These files carry no flags, so rain just after a gap is left out."""
    series = read_file(path.read_bytes(), ReadOptions()).series
    depth_mm = series.depth_mm.copy()
    depth_mm[1:][np.isnan(depth_mm[:-1]) & (depth_mm[1:] > 0)] = np.nan
    return replace(series, depth_mm=depth_mm)


def durations(step):
    return [minutes for minutes in (60, 360, 1440, 4320) if minutes >= step]


def fitted(kind, series, rng):
    quick = {"check_years": 10} if "check_years" in kind.options_type.model_fields else {}
    return fit_and_check(kind, series, kind.options_type(**quick), rng, lambda *_: None)


def add_trial(held, checked, truth, rng):
    model, record = checked.fit.model, checked.record
    step = record.step_minutes
    maxima = Simulation(model, 2000, step, durations(step), int(rng.integers(2**31)))
    maxima = maxima.annual_maxima_mm()
    sources = Sources(step, record, lambda *_: maxima, model_error_factor=model.error_factor)
    for name, (method, options) in TABLES.items():
        options = FrequencyOptions(fixed_interval_correction=False, **options)
        table = estimate_ddf(method, sources, durations(step), PERIODS, options, rng).table
        held[name].append((table.lower_mm <= truth) & (truth <= table.upper_mm))


def show(title, held):
    for name, cases in held.items():
        shares = "".join(f"{share:6.2f}" for share in np.mean(cases, axis=(0, 1)))
        print(f"  {title:10}{name:12}{len(cases):4} fits{shares}", flush=True)


def main(trials=18):
    paths = sorted((SHARED / "data" / "stations").glob("*.csv.gz"))
    climates = [real_record("us_ri_providence_1h"), real_record("uk_elmdon_1h"), station(paths[-1])]
    print(f"The share of intervals that hold the truth at {PERIODS} years")
    for name, kind in KINDS.items():
        print(name)
        rng, held, warnings = np.random.default_rng(1), defaultdict(list), Counter()
        for series in climates:
            true = fitted(kind, series, rng)
            model, step = true.fit.model, true.record.step_minutes
            maxima = Simulation(model, 10_000, step, durations(step), 1).annual_maxima_mm()
            for trial in range(trials):
                record = synthetic_record(model, YEARS[trial % len(YEARS)], step, 1000 + trial)
                checked = fitted(kind, record, rng)
                add_trial(held, checked, np.quantile(maxima, P, axis=0).T, rng)
                warnings.update({(w.code, w.severity) for w in checked.warnings})
        show("own rain", held)
        print("  warnings above a note:", {k: n for k, n in warnings.items() if k[1] != "note"})
        held = defaultdict(list)
        for trial, path in enumerate(paths[::2][:trials]):
            series, hours = station(path), 8766 * (10, 20)[trial % 2]
            first = 24 * int(rng.integers((series.depth_mm.size - hours) // 24))
            part = Series(series.start_minute + 60 * first, 60, series.depth_mm[first:][:hours])
            try:
                checked = fitted(kind, part, rng)
                whole = checked.fit.model.prepare_record(series, checked.fit.options)
                maxima = annual_maxima(whole, durations(whole.step_minutes)).depth_mm
                add_trial(held, checked, fitted_quantiles("gev", maxima.T, P), rng)
            except Refusal:
                continue
        show("stations", held)
