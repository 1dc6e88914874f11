"""Prints the seconds of 100,000 hourly years of the Bartlett-Lewis model on the standard input.

`scaling` runs it as a script, with this release or an earlier one. The first figure is the kernel:
`model.simulate` alone, in blocks of the service's size, with the rain thrown away. The second is
`Simulation.annual_maxima_mm`. Both are the least of three runs in user time, so neither a busy
machine nor page faults can lengthen them and flatter the service.
"""

import os
import sys

import numpy as np

from hyeto.hydrology.frequency.table import usual_durations
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse import BartlettLewis
from hyeto.hydrology.generators.simulation import Simulation


def user_seconds(action):
    started = os.times().user
    action()
    return os.times().user - started


def main():
    model = BartlettLewis.model_validate_json(sys.stdin.read())
    simulation = Simulation(model, 100_000, 60, usual_durations(60), seed=1)

    def generate():
        for first in range(1, simulation.years, simulation.block_years):
            model.simulate(Span(first, simulation.block_years), 60, np.random.default_rng(first))

    for action in (generate, simulation.annual_maxima_mm):
        print(min(user_seconds(action) for _ in range(3)))


if __name__ == "__main__":
    main()
