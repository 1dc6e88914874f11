"""Sound, steady records from unlike generators, as gauges of several kinds would report them."""

from functools import partial

import numpy as np

from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.generators.simulation import synthetic_record
from tests.support.climates import Climate
from tests.support.data import series_of

ALL_YEAR, SUMMER, WINTER = list(range(1, 13)), [5, 6, 7, 8, 9], [10, 11, 12, 1, 2, 3, 4]


def _seasons(names, *rows):
    names = ["months", "storms_per_hour", "mean_cells_per_storm", *names]
    return [dict(zip(names, row, strict=True)) for row in rows]


def bartlett_lewis(*rows):
    names = "typical_storm_minutes typical_cell_minutes mean_cell_depth_mm cell_rate_shape"
    return BartlettLewis(seasons=_seasons(names.split(), *rows))


def neyman_scott(*rows):
    names = "mean_cell_delay_minutes mean_cell_minutes mean_intensity_mm_per_hour"
    return NeymanScott(seasons=_seasons(names.split(), *rows))


def _simulated(model, years, step, rng):
    return synthetic_record(model, years, step, int(rng.integers(2**32))).depth_mm


def _storms(climate, years, step, rng):
    return climate.record(years, rng).depth_mm.reshape(-1, step // 60).sum(axis=1)


def _chain(to_wet, to_dry, shape, scale_mm, years, step, rng):
    """A two-state Markov chain, whose spells are geometric, with independent gamma depths."""
    size = (365 * years + years // 4) * 1440 // step
    spells = rng.geometric([to_wet, to_dry], (int(2 * size * to_wet), 2)).ravel()
    is_wet = np.repeat(np.arange(spells.size) % 2, spells)[:size]
    return is_wet * rng.gamma(shape, scale_mm, size)


def _pulses(model):
    return partial(_simulated, model), (5, 60, 60, 1440)


FAMILIES = {
    **{
        f"storms, shape {shape}, {rate} a year": (
            partial(_storms, Climate(shape, rate)),
            (60, 1440),
        )
        for shape in (0, 0.1, 0.2, 0.25)
        for rate in (12, 50)
    },
    "hong-kong preset": (partial(_simulated, hong_kong()), (60, 1440)),
    "Bartlett-Lewis": _pulses(bartlett_lewis((ALL_YEAR, 0.015, 9, 309, 15.4, 0.6, 3.5))),
    "Bartlett-Lewis, dry summer": _pulses(
        bartlett_lewis((WINTER, 0.012, 12, 500, 25, 0.7, 4), (SUMMER, 0.001, 3, 90, 12, 2.5, 4))
    ),
    "Neyman-Scott": _pulses(neyman_scott((ALL_YEAR, 0.012, 6, 400, 50, 1.8))),
    "Neyman-Scott, seasonal": _pulses(
        neyman_scott((WINTER, 0.015, 9, 600, 60, 0.9), (SUMMER, 0.007, 3, 200, 25, 9))
    ),
    "daily chain, wet": (partial(_chain, 0.3, 0.4, 0.75, 10), (1440,)),
    "daily chain, dry": (partial(_chain, 0.05, 0.65, 0.6, 14), (1440,)),
    "hourly chain, exponential": (partial(_chain, 0.02, 0.25, 1, 1.5), (60,)),
    "hourly chain, gamma": (partial(_chain, 0.008, 0.2, 0.5, 5), (60,)),
}
"""Each family's generator of depths, and the steps in minutes that it is tried at."""


def clean_record(family, years, step, rng, resolution_mm=0, gaps=0, tipping=False):
    """A record with about `gaps` gaps a year, of two days each on average.

    Depths are rounded to the resolution, or carried over to the next tip if `tipping` is true.
    """
    depth_mm = FAMILIES[family][0](years, step, rng)
    if resolution_mm and tipping:
        depth_mm = np.diff(depth_mm.cumsum() // resolution_mm, prepend=0) * resolution_mm
    elif resolution_mm:
        depth_mm = (depth_mm / resolution_mm).round() * resolution_mm
    for first in rng.integers(depth_mm.size, size=round(gaps * years)):
        depth_mm[first : first + rng.geometric(step / 2880)] = np.nan
    return series_of(depth_mm.round(6), step)
