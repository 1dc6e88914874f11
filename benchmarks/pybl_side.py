"""pyBL's half of benchmarks/pulse.py, run in pyBL's own environment.

The task is named on the command line; its arguments and its answer are JSON on the standard
streams. Parameters go in the papers' order: lambda, phi, kappa, alpha, nu, iota.
"""

import json
import sys
from datetime import timedelta
from time import process_time

import numpy as np
import pandas as pd
from pybl import classic_statistics
from pybl.models import BLRPRx, BLRPRx_params, BLRPRxConfig, StatMetrics

COLUMNS = [StatMetrics.MEAN, StatMetrics.CVAR, StatMetrics.AR1, StatMetrics.SKEWNESS]
UNUSED = 5
"""Where pyBL keeps the spread of intensities, which exponential intensities ignore."""


def padded(parameters):
    return np.insert(np.array(parameters, dtype=float), UNUSED, 1.0)


def objective_of(month, scales_hours):
    target, weight = (
        pd.DataFrame(month[key], index=scales_hours, columns=COLUMNS)
        for key in ("target", "weight")
    )
    return BLRPRxConfig(target, weight).get_evaluation_func()


def fit(record, scales_hours, seed):
    """Twelve fits with pyBL's own targets, weights, bounds and settings."""
    depth_mm = pd.read_csv(record, index_col="time", parse_dates=True)["depth_mm"]
    scales = [timedelta(hours=hours) for hours in scales_hours]
    targets, weights = classic_statistics(depth_mm, scales, timedelta(hours=1))
    anywhere = padded([0.5] * 6)
    BLRPRxConfig(targets[0], weights[0]).get_evaluation_func()(anywhere)
    BLRPRx().get_stats_dataframe(COLUMNS)

    rng = np.random.default_rng(seed)
    months = []
    for target, weight in zip(targets, weights, strict=True):
        month = {
            key: table[COLUMNS].to_numpy().tolist()
            for key, table in [("target", target), ("weight", weight)]
        }
        began = process_time()
        report = BLRPRx().fit(target, weight, rng=rng)
        month["seconds"] = process_time() - began
        # Every fit compiles its objective afresh, however warm the process is.
        began = process_time()
        objective_of(month, scales_hours)(anywhere)
        month["compile_seconds"] = process_time() - began
        month["objective"] = float(report["fun"])
        month["parameters"] = np.delete(report["x"], UNUSED).tolist()
        months.append(month)
    bounds = np.delete(BLRPRx().bound_estimation(targets[0], weights[0]), UNUSED, axis=0)
    return {"months": months, "bounds": bounds.tolist()}


def score(months, scales_hours, parameters):
    """pyBL's objective at parameters that were found elsewhere."""
    return [
        float(objective_of(month, scales_hours)(padded(each)))
        for month, each in zip(months, parameters, strict=True)
    ]


def simulate(parameters, years, step_minutes, repeats):
    """The least CPU time to simulate and bin, and the mean yearly depth that resulted."""
    model = BLRPRx(BLRPRx_params(*padded(parameters)), np.random.default_rng(1))
    step = timedelta(minutes=step_minutes)
    model.sample(8766.0).rescale(step)
    seconds = []
    for _ in range(repeats):
        began = process_time()
        series = model.sample(8765.82 * years).rescale(step)
        seconds.append(process_time() - began)
    return {"seconds": min(seconds), "annual_mm": series.sum() / years}


if __name__ == "__main__":
    task = {"fit": fit, "score": score, "simulate": simulate}[sys.argv[1]]
    json.dump(task(**json.load(sys.stdin)), sys.stdout)
