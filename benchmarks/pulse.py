"""The pulse models against pyBL, in CPU time, and their annual maxima against real gauges.

pyBL needs an older numpy, so the first run installs it in .venv-pybl.
"""

import json
import os
import subprocess
import sys
import tempfile
import venv
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.maxima import annual_maxima
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.generators.pulse.bartlett_lewis import (
    BartlettLewisSeason,
    bartlett_lewis_moments,
)
from hyeto.hydrology.generators.pulse.fitting import Objective
from hyeto.hydrology.generators.pulse.optimisers import OPTIMISERS
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import MINUTES_PER_YEAR
from tests.support.data import real_record, record_path

HERE = Path(__file__).resolve().parent
PYBL_ENVIRONMENT = HERE.parent / ".venv-pybl"

GAUGE = "uk_elmdon_1h"
SUB_DAILY = [GAUGE, "jp_tokyo_1h", "us_ri_providence_1h", "us_la_shreveport_1h", "de_goerlitz_5min"]
SCALES_HOURS = [1.0, 3.0, 6.0, 24.0]
PARAMETERS = [0.015, 0.05, 0.4, 3.5, 0.9, 0.6]
"""Lambda, phi, kappa, alpha, nu and iota of the simulations, in hours and millimetres."""
YEARS, BLOCK_YEARS, REPEATS = 1000, 100, 3
FIT_GOAL, SIMULATION_GOAL = 50, 25


def pybl(task: str, **arguments: object) -> Any:
    python = PYBL_ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    lock, installed = HERE / "pybl.lock", PYBL_ENVIRONMENT / "pybl.lock"
    if not installed.exists() or installed.read_text() != lock.read_text():
        venv.create(PYBL_ENVIRONMENT, with_pip=True, clear=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", lock], check=True)
        installed.write_text(lock.read_text())
    command = [str(python), str(HERE / "pybl_side.py"), task]
    return json.loads(subprocess.check_output(command, input=json.dumps(arguments), text=True))


def warm_seconds(work: Callable[[], object]) -> float:
    """The least CPU time of a few runs, after one that loads or compiles the kernels."""
    work()
    seconds = []
    for _ in range(REPEATS):
        began = process_time()
        work()
        seconds.append(process_time() - began)
    return min(seconds)


def verdict(goal: str, met: bool) -> bool:
    print(f"  goal, {goal}: {'met' if met else 'MISSED'}")
    return met


def moments_in_pybl_terms(sets: FloatArray) -> FloatArray:
    """pyBL's bounds are a box in the papers' symbols, so the search is made in those."""
    storms_per_hour, phi, kappa, alpha, nu = sets.T
    return bartlett_lewis_moments(
        storms_per_hour=storms_per_hour,
        cell_hours=nu / alpha,
        phi=phi,
        kappa=kappa,
        alpha=alpha,
        intensity_shape=np.ones(len(sets)),
        scales_hours=np.array(SCALES_HOURS),
        with_dry=False,
    )


def compare_fits() -> bool:
    theirs = pybl("fit", record=str(record_path(GAUGE)), scales_hours=SCALES_HOURS, seed=1)
    months, no_dry_probability = theirs["months"], ((0, 0), (0, 1))

    def fit() -> list[list[float]]:
        rng, found = np.random.default_rng(1), []
        for month in months:
            target, weight = (
                np.pad(month[key], no_dry_probability) for key in ("target", "weight")
            )
            objective = Objective(moments_in_pybl_terms, target, weight, np.array(theirs["bounds"]))
            found.append(objective.minimise(OPTIMISERS["least_squares"], rng).tolist())
        return found

    seconds = warm_seconds(fit)
    scores = pybl("score", months=months, scales_hours=SCALES_HOURS, parameters=fit())
    compiling = sum(month["compile_seconds"] for month in months)
    searching = sum(month["seconds"] for month in months) - compiling
    print(f"Twelve months of {GAUGE}, with pyBL's targets, weights and bounds")
    print("  month        pyBL       Hyeto  difference   (both by pyBL's objective)")
    excess = [score - month["objective"] for month, score in zip(months, scores, strict=True)]
    for number, (month, score, more) in enumerate(zip(months, scores, excess, strict=True), 1):
        print(f"  {number:5d}{month['objective']:12.6f}{score:12.6f}{more:12.1e}")
    print(f"  pyBL {searching:.1f} s, not counting {compiling:.1f} s of compiling at each call")
    print(f"  Hyeto {seconds:.3f} s: {searching / seconds:.0f} times faster")
    fast = verdict(f"{FIT_GOAL} times faster", searching >= FIT_GOAL * seconds)
    return verdict("no month worse", all(more <= 0 for more in excess)) and fast


def reference_model() -> BartlettLewis:
    storms_per_hour, phi, kappa, alpha, nu, iota = PARAMETERS
    season = BartlettLewisSeason(
        months=list(range(1, 13)),
        storms_per_hour=storms_per_hour,
        mean_cells_per_storm=1 + kappa / phi,
        typical_storm_minutes=60 * nu / (alpha * phi),
        typical_cell_minutes=60 * nu / alpha,
        mean_cell_depth_mm=iota,
        cell_rate_shape=alpha,
    )
    return BartlettLewis(seasons=[season])


def simulate(step_minutes: int) -> float:
    """The mean yearly depth, simulated in blocks as the service does."""
    model, total_mm = reference_model(), 0.0
    for first in range(0, YEARS, BLOCK_YEARS):
        rain = model.simulate(Span(first, BLOCK_YEARS), step_minutes, np.random.default_rng(first))
        total_mm += rain.depth_mm.sum()
    return total_mm / YEARS


def draw_only() -> None:
    """A storm takes one gamma and three exponentials a cell, and one exponential more."""
    (season,) = reference_model().seasons
    storms = round(season.storms_per_hour * BLOCK_YEARS * MINUTES_PER_YEAR / 60)
    for first in range(0, YEARS, BLOCK_YEARS):
        rng = np.random.default_rng(first)
        rng.standard_gamma(PARAMETERS[3], storms)
        rng.standard_exponential(round(storms * (3 * season.mean_cells_per_storm + 1)))


def compare_simulations() -> bool:
    draws, speedups = warm_seconds(draw_only), {}
    print(f"{YEARS} years with the same parameters; the random draws alone take {draws:.3f} s")
    for step in (60, 5):
        theirs = pybl(
            "simulate", parameters=PARAMETERS, years=YEARS, step_minutes=step, repeats=REPEATS
        )
        seconds = warm_seconds(partial(simulate, step))
        speedups[step] = theirs["seconds"] / seconds
        print(
            f"  {step:2d} min: pyBL {theirs['seconds']:.2f} s ({theirs['annual_mm']:.0f} mm/year), "
            f"Hyeto {seconds:.3f} s ({simulate(step):.0f} mm): {speedups[step]:.0f} times faster, "
            f"{seconds / draws:.1f} times the draws"
        )
    return verdict(f"{SIMULATION_GOAL} times faster hourly", speedups[60] >= SIMULATION_GOAL)


def report_whole_fits() -> None:
    series = real_record(GAUGE)
    print("A whole default fit: the record's statistics, the search and the simulated diagnostics")
    for kind in (NeymanScott, BartlettLewis):
        for optimiser in OPTIMISERS:
            options = kind.options_type.model_validate({"optimiser": optimiser})
            seconds = warm_seconds(partial(kind.fit, series, options, np.random.default_rng(1)))
            print(f"  {kind.kind}, {optimiser}: {seconds:.2f} s")

    print("A new process that imports, reads the record and fits both kinds")
    with tempfile.TemporaryDirectory() as cache:
        for state in ("compiling", "from the disk cache"):
            command = [sys.executable, "-c", "import benchmarks.pulse as p; p.report_start()"]
            answer = subprocess.check_output(command, env=os.environ | {"NUMBA_CACHE_DIR": cache})
            print(f"  {state}: {float(answer):.1f} s")


def report_start() -> None:
    for kind in (NeymanScott, BartlettLewis):
        kind.fit(real_record(GAUGE), kind.options_type(), np.random.default_rng(1))
    print(process_time())


def report_maxima() -> None:
    durations = [60, 120, 360, 720, 1440]
    print("Simulated over observed: the mean yearly total; the mean maximum of 1, 2, 6, 12, 24 h")
    for name in SUB_DAILY:
        series, rng = real_record(name), np.random.default_rng(1)
        observed = annual_maxima(series, durations).depth_mm.mean(axis=0)
        observed = np.append(series.wet.depth_mm.sum() / series.observed_years, observed)
        for kind in (NeymanScott, BartlettLewis):
            model = kind.fit(series, kind.options_type(), rng).model
            simulation = Simulation(model, 2000, series.step_minutes, durations, seed=1)
            blocks = map(simulation.block, range(simulation.blocks))
            years = np.vstack([np.c_[b.annual_totals_mm, b.annual_maxima_mm] for b in blocks])
            ratios = years.mean(axis=0) / observed
            print(f"  {name:21}{kind.kind:15}" + "".join(f"{ratio:7.3f}" for ratio in ratios))


def main() -> None:
    compare_fits()
    compare_simulations()
    report_whole_fits()
    report_maxima()
