from datetime import datetime

import numpy as np
import pytest

from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.series import Series, to_minute

SHARED = {"months": list(range(1, 13)), "storms_per_hour": 0.015, "mean_cells_per_storm": 6}
SEASONS = {
    NeymanScott: {
        "mean_cell_delay_minutes": 240,
        "mean_cell_minutes": 30,
        "mean_intensity_mm_per_hour": 2,
    },
    BartlettLewis: {
        "typical_storm_minutes": 300,
        "typical_cell_minutes": 20,
        "mean_cell_depth_mm": 1,
    },
}


@pytest.fixture(scope="session")
def build():
    """A temperate model, with each season's parameters changed as given."""

    def build(kind, *seasons, **fields):
        return kind(seasons=[SHARED | SEASONS[kind] | each for each in seasons or [{}]], **fields)

    return build


@pytest.fixture(scope="session")
def record_of():
    """A model's rain as a gauge would record it, from 2001."""

    def record_of(model, years, step_minutes=60):
        span = Span(2001, years)
        rain = model.simulate(span, step_minutes, np.random.default_rng(5))
        first, stop = span.edges_minutes[[0, -1]] // step_minutes
        return Series(to_minute(datetime(2001, 1, 1)), step_minutes, rain.dense(first, stop))

    return record_of
