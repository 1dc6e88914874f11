"""The search for the deepest window, and a block's years, against plain sums over every step."""

from itertools import pairwise

import numpy as np
import pytest

from hyeto.hydrology.generators.pulse import BartlettLewis
from hyeto.hydrology.generators.simulation import Simulation
from hyeto.hydrology.series import WetSteps
from hyeto.hydrology.windows import window_maxima


def window_sums(depth_mm, width):
    return np.convolve(depth_mm, np.ones(width))[width - 1 :]


@pytest.mark.parametrize("wet_share", [0.02, 0.3, 1])
def test_the_earliest_deepest_window_is_found_at_widths_in_any_order(rng, wet_share):
    depth_mm = rng.integers(1, 4, 6000) * (rng.random(6000) < wet_share) * 1.0
    wet = WetSteps(np.flatnonzero(depth_mm), depth_mm[depth_mm > 0])
    edges, widths = np.arange(0, 6001, 300), np.array([1, 2, 9, 100, 3, 8, 400, 1, 17])
    maxima, starts = window_maxima(wet, edges[:-1], edges[1:], widths)
    for span, (first, stop) in enumerate(pairwise(edges)):
        part = depth_mm[first:stop]
        for column, width in enumerate(widths):
            sums = window_sums(part, width) * (part > 0)
            assert maxima[span, column] == sums.max()
            assert starts[span, column] == first + sums.argmax()


def long_storms(storms_per_hour):
    """Storms of weeks, so that rain crosses the ends of years."""
    season = {
        "months": list(range(1, 13)),
        "storms_per_hour": storms_per_hour,
        "mean_cells_per_storm": 50,
        "typical_storm_minutes": 40_000,
        "typical_cell_minutes": 600,
        "mean_cell_depth_mm": 1,
    }
    return BartlettLewis(seasons=[season])


@pytest.mark.parametrize("years", [1, 2, 3, 250])
@pytest.mark.parametrize("storms_per_hour", [1e-7, 5e-5, 0.01])
def test_the_maxima_and_totals_of_a_block_are_those_of_its_rain(years, storms_per_hour):
    simulation = Simulation(long_storms(storms_per_hour), years, 360, [360, 4320], seed=1)
    block = simulation.block(0)
    assert (np.diff(block.rain.index) > 0).all()
    rain = [block.rain.dense(*year) for year in pairwise(simulation.year_edges(1, years))]
    maxima = np.array([[window_sums(year, width).max() for width in (1, 12)] for year in rain])
    assert block.annual_maxima_mm == pytest.approx(maxima, abs=1e-7)
    assert block.annual_totals_mm == pytest.approx([year.sum() for year in rain])
