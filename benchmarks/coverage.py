"""How often the recommended method's 90 % interval holds a known truth. It takes ten minutes."""

import numpy as np

from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.methods import estimate_ddf
from tests.support.climates import DURATIONS, Climate

PERIODS = [2, 10, 25, 50, 100]
GAUGES = 250


def main():
    options = FrequencyOptions(fixed_interval_correction=False)
    print("shape years" + "".join(f"{period:6d}" for period in PERIODS) + "  bias at 100 years")
    for number, shape in enumerate([-0.1, 0, 0.1, 0.2, 0.25, 0.35]):
        climate, rng = Climate(shape), np.random.default_rng([7, number])
        truth = climate.true_depths(PERIODS, rng)
        for years in (20, 60):
            held, errors = [], []
            for _ in range(GAUGES):
                sources = Sources(60, climate.record(years, rng))
                table = estimate_ddf("recommended", sources, DURATIONS, PERIODS, options, rng).table
                held.append((table.lower_mm <= truth) & (truth <= table.upper_mm))
                errors.append((table.depth_mm / truth)[:, -1] - 1)
            shares = "".join(f"{share:6.2f}" for share in np.mean(held, axis=(0, 1)))
            print(f"{shape:5} {years:5}{shares}  {np.mean(errors):+.0%}", flush=True)
