from datetime import date
from typing import ClassVar

import numpy as np
import pytest

from hyeto.core.errors import Refusal
from hyeto.hydrology.generators.event.hong_kong import hong_kong
from hyeto.hydrology.generators.interface import Model, Span
from hyeto.hydrology.generators.simulation import Simulation, simulated_times
from hyeto.hydrology.series import WetSteps


class NewYearsEve(Model):
    """One storm a year: 1 mm in the last hour, and a random depth in the next year's first."""

    kind: ClassVar[str] = "test"
    native_step_minutes: ClassVar[int] = 60
    fit: ClassVar = None

    def simulate(self, span, step_minutes, rng):
        ends = span.edges_minutes[12::12] // 60
        depths = rng.uniform(2, 3, ends.size)
        return WetSteps(np.c_[ends - 1, ends].ravel(), np.c_[np.ones(ends.size), depths].ravel())


def test_the_calendar_is_gregorian_and_runs_to_100_000_years():
    days = Span(1, 2025).edges_minutes // 1440
    assert days[12 * 2023 + 2] == (date(2024, 3, 1) - date(1, 1, 1)).days
    end = Span(100_000, 1).edges_minutes[-1:]
    assert end[0] == 250 * 146_097 * 1440
    assert simulated_times(end) == ["100001-01-01T00:00:00"]


def test_storms_run_across_years_and_blocks_and_the_first_year_is_warmed_up():
    simulation = Simulation(NewYearsEve(), 600, 60, [60], seed=1)
    totals = np.concatenate([simulation.block(n).annual_totals_mm for n in range(3)])
    assert totals - simulation.annual_maxima_mm()[:, 0] == pytest.approx(np.ones(600))
    assert len(set(totals)) == 600


def test_a_shorter_simulation_is_the_start_of_a_longer_one_and_the_seed_matters():
    def maxima(years, seed):
        return Simulation(hong_kong(), years, 60, [60, 1440], seed).annual_maxima_mm()

    np.testing.assert_array_equal(maxima(300, 1), maxima(520, 1)[:300])
    assert not np.array_equal(maxima(10, 1), maxima(10, 2))


def test_a_coarser_step_sums_the_same_rain():
    hourly, daily = (Simulation(hong_kong(), 30, step, [1440], 1).block(0) for step in (60, 1440))
    days = daily.rain.dense(0, 10_000)
    assert hourly.rain.dense(0, 240_000).reshape(-1, 24).sum(axis=1) == pytest.approx(days)


def test_a_step_finer_than_the_models_is_refused():
    with pytest.raises(Refusal, match="has a step of 1 h"):
        Simulation(hong_kong(), 1, 5, [60], 1)
