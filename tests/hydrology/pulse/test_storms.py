import numpy as np
import pytest
from pydantic import ValidationError

from hyeto.core.errors import Refusal
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.series import MINUTES_PER_DAY, MINUTES_PER_YEAR

KINDS = [NeymanScott, BartlettLewis]
VARIANTS = {
    "geometric": (NeymanScott, {}, {}),
    "poisson": (NeymanScott, {}, {"cell_count": "poisson"}),
    "beta=eta": (NeymanScott, {"mean_cell_delay_minutes": 30}, {}),
    "beta=eta/2": (NeymanScott, {"mean_cell_delay_minutes": 60}, {"cell_count": "poisson"}),
    "original": (BartlettLewis, {}, {}),
    "randomised": (BartlettLewis, {"cell_rate_shape": 3}, {}),
    "phi=1": (BartlettLewis, {"typical_storm_minutes": 20, "cell_rate_shape": 4}, {}),
    "phi=2": (BartlettLewis, {"typical_storm_minutes": 10}, {}),
}


@pytest.mark.parametrize("intensity_shape", [1, 2.5])
@pytest.mark.parametrize("variant", VARIANTS)
def test_long_simulations_have_the_analytic_moments(build, variant, intensity_shape):
    kind, changes, fields = VARIANTS[variant]
    model = build(kind, changes | {"intensity_shape": intensity_shape}, **fields)
    rng, span, runs = np.random.default_rng(1), Span(0, 26), 40
    for minutes in (5, 60, 1440):
        exact = model.moments(1, minutes)
        first, stop = span.edges_minutes[[12, -1]] // minutes
        # Raw moments are unbiased, and independent runs give their sampling error.
        samples = []
        for _ in range(runs):
            rain = model.simulate(span, minutes, rng).between(first, stop)
            depth, adjacent = rain.depth_mm, np.diff(rain.index) == 1
            product = (depth[1:] * depth[:-1]) @ adjacent
            samples.append([depth.sum(), depth @ depth, product, depth**2 @ depth, depth.size])
        samples = np.array(samples) / (stop - first)
        mean, variance = exact.mean_mm, exact.variance_mm2
        expected = [
            mean,
            variance + mean**2,
            exact.autocovariance_mm2 + mean**2,
            exact.third_central_moment_mm3 + 3 * mean * variance + mean**3,
            1 - exact.dry_probability,
        ]
        errors = (samples.mean(axis=0) - expected) / (samples.std(axis=0, ddof=1) / runs**0.5)
        assert np.abs(errors).max() < 4.5


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("first_year", [0, 100_000])
def test_every_step_bins_the_same_rain(build, kind, first_year):
    model, span = build(kind), Span(first_year, 2, start_month=10)
    fine = model.simulate(span, 1, np.random.default_rng(2))
    assert fine.index[0] >= span.edges_minutes[0]
    for step in (5, 45, 60, 1440):
        rain = model.simulate(span, step, np.random.default_rng(2))
        index, place = np.unique(fine.index // step, return_inverse=True)
        assert np.array_equal(rain.index, index)
        assert rain.depth_mm == pytest.approx(np.bincount(place, fine.depth_mm), rel=1e-6)
        assert rain.depth_mm.sum() == pytest.approx(fine.depth_mm.sum(), rel=1e-12)
        assert rain.depth_mm.min() > 0


def test_storms_keep_their_season_and_run_past_its_end_and_the_spans(build):
    slow = {"months": [12], "storms_per_hour": 1, "mean_cell_delay_minutes": 5 * MINUTES_PER_DAY}
    model = build(NeymanScott, slow, {"months": list(range(1, 12)), "storms_per_hour": 1e-7})
    span, rng, runs = Span(1, 1), np.random.default_rng(3), 50
    december, end = span.edges_minutes[-2:] // 60
    rains = [model.simulate(span, 60, rng) for _ in range(runs)]
    assert min(rain.index[0] for rain in rains) >= december
    # In December's steady state, the rain still to fall is the rate times a drop's mean age.
    spilt = [rain.depth_mm[rain.index >= end].sum() for rain in rains]
    expected = 6 * (120 + 0.5) * (1 - np.exp(-31 / 5))
    assert np.mean(spilt) == pytest.approx(expected, abs=4 * np.std(spilt) / runs**0.5)


def test_the_slowest_storms_are_cut_within_a_year(build):
    model = build(BartlettLewis, {"cell_rate_shape": 0.6, "storms_per_hour": 1})
    span = Span(1, 1)
    rain = model.simulate(span, 60, np.random.default_rng(4))
    past_end = rain.index[-1] * 60 - span.edges_minutes[-1]
    assert 0.8 * MINUTES_PER_YEAR < past_end < 365 * MINUTES_PER_DAY
    assert (np.diff(rain.index) > 0).all()
    assert [warning.code for warning in model.warnings()] == ["endless_storms"]
    assert not build(BartlettLewis).warnings()


def test_a_span_may_be_dry(build):
    model = build(NeymanScott, {"storms_per_hour": 1e-7})
    assert model.simulate(Span(1, 1), 60, np.random.default_rng(0)).index.size == 0


@pytest.mark.parametrize(
    ("kind", "changes", "message"),
    [
        (NeymanScott, {"storms_per_hour": 50}, "rain cells a year"),
        (NeymanScott, {"mean_cells_per_storm": 1e9}, "less than or equal to 1000"),
        (NeymanScott, {"months": [1, 2]}, "exactly once"),
        (BartlettLewis, {"cell_rate_shape": 0.1}, "raise cell_rate_shape"),
        (BartlettLewis, {"typical_cell_minutes": 0}, "greater than or equal"),
    ],
)
def test_absurd_parameters_are_refused(build, kind, changes, message):
    with pytest.raises((Refusal, ValidationError), match=message):
        build(kind, changes)


def test_long_cells_are_refused_at_a_fine_step_only(build):
    model = build(NeymanScott, {"storms_per_hour": 1, "mean_cell_minutes": 1000})
    assert model.check_simulation_cost(60) is model
    # 8,765.82 hours a year, times 6 cells an hour, times 1,000 steps.
    with pytest.raises(Refusal, match="52,594,920 steps a year"):
        model.check_simulation_cost(1)
