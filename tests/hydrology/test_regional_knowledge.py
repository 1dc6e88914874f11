"""The recommended method's prior shape, pooled shape, generated records and their warnings."""

import numpy as np
import pytest
from scipy import stats

from hyeto.core.errors import Refusal
from hyeto.hydrology.frequency import regional
from hyeto.hydrology.frequency.distributions import gev_shape
from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.methods import METHODS, estimate_ddf
from hyeto.hydrology.frequency.recommended.heavy_tail import heavy_tail_warnings
from hyeto.hydrology.frequency.recommended.parameters import (
    WORLDWIDE_SHAPE,
    gauge_parameters,
    smooth_over_durations,
)
from hyeto.hydrology.frequency.recommended.pooling import pooled_parameters, short_record_bias
from hyeto.hydrology.frequency.recommended.summary import summarise
from hyeto.hydrology.statistics import l_moments
from tests.support.data import series_of
from tests.support.regions import Region


def recommended(series, neighbours=(), real_years=None, **options):
    named = [(f"neighbour {number}", other) for number, other in enumerate(neighbours)]
    sources = Sources(1440, series, gauge_id="own", neighbours=named, real_years=real_years)
    options = FrequencyOptions(fixed_interval_correction=False, **options)
    return estimate_ddf("recommended", sources, [1440], [2, 100], options, np.random.default_rng(1))


def codes(analysis):
    return {warning.code for warning in analysis.warnings}


def pool(records):
    own, *others = (summarise(record, 1) for record in records)
    alone = gauge_parameters(own, WORLDWIDE_SHAPE)
    return alone, pooled_parameters(alone, own, others)


@pytest.mark.parametrize("gauges", [1, 4])
def test_a_prior_shape_moves_the_depth_and_both_bounds(gauges, rng):
    own, *others = Region(0.1).records(gauges, 10, rng)
    light, usual, heavy = (recommended(own, others, prior_shape=s) for s in (0, None, 0.3))
    for field in ("lower_mm", "depth_mm", "upper_mm"):
        depths = [getattr(analysis.table, field)[0][1] for analysis in (light, usual, heavy)]
        assert np.all(np.diff(depths) > 0)
    if not others:
        # Ten years leave the prior a weight of 50^2 / (10^2 + 50^2).
        moved = heavy.estimate.gev_shape[0] - light.estimate.gev_shape[0]
        assert moved == pytest.approx(0.3 * 25 / 26, abs=0.005)
        assert recommended(own, prior_shape=0.13).table == usual.table


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"recommended"}))
def test_a_method_without_a_prior_refuses_one(method):
    with pytest.raises(Refusal, match="prior_shape"):
        METHODS[method].fill_options(FrequencyOptions(prior_shape=0.0))


@pytest.mark.parametrize("shape", [-0.05, 0.3])
def test_neighbours_move_the_shape_towards_the_regions(shape, rng):
    regions = [pool(Region(shape, correlation=0.5).records(9, 20, rng)) for _ in range(4)]
    alone, pooled = np.mean([[p.design_shape[0] for p in pair] for pair in regions], axis=0)
    assert abs(pooled - shape) < 0.6 * abs(alone - shape)


def test_neighbours_that_see_the_same_storms_count_for_less(rng):
    apart, close = (pool(Region(0.1, c).records(9, 20, rng))[1] for c in (0, 0.95))
    assert 20 < close.shape_years[0] < 35 < 60 < apart.shape_years[0] < 180
    alone, copied = pool(Region(0.1).records(1, 20, rng) * 3)
    assert copied.design_shape == pytest.approx(alone.design_shape)


@pytest.mark.parametrize(("shape", "years"), [(0.0, 10), (0.15, 20), (0.3, 10)])
def test_the_bias_of_a_short_records_shape_is_that_of_scipys_gev(shape, years, rng):
    samples = stats.genextreme(-shape).rvs((20_000, years), random_state=rng)
    bias = gev_shape(l_moments(samples)[2]).mean() - shape
    assert short_record_bias(np.array(shape))[0] / years == pytest.approx(bias, abs=0.01)


def test_smoothing_can_keep_a_slope_to_the_ends_of_the_grid():
    grid_minutes = 1440 * np.array([1, 2, 3, 5, 10])
    line = 0.5 - 0.05 * np.log(grid_minutes)
    assert smooth_over_durations(line, grid_minutes, keep_slope=True) == pytest.approx(line)


def test_a_generated_record_is_as_uncertain_as_its_real_years(rng):
    def width(analysis):
        table = analysis.table
        return np.subtract(table.upper_mm, table.lower_mm) / table.depth_mm

    (long,), short = Region(0.1).records(1, 100, rng), Region(0.1).records(8, 10, rng)
    generated = recommended(long, real_years=10)
    assert width(generated) == pytest.approx(
        np.mean([width(recommended(record)) for record in short], axis=0), rel=0.25
    )
    assert generated.estimate.gev_shape[0] == pytest.approx(WORLDWIDE_SHAPE, abs=0.01)
    assert np.all(width(recommended(long, real_years=1.5)) > width(generated))
    assert recommended(short[0], real_years=50).table == recommended(short[0]).table


def test_a_heavy_tail_is_reported_until_the_prior_states_it(rng):
    (record,) = Region(0.45).records(1, 40, rng)
    (warning,) = (w for w in recommended(record).warnings if w.code == "heavy_tail")
    assert "prior_shape" in warning.remedy
    assert "pool_gauge_ids" in warning.remedy
    assert "heavy_tail" not in codes(recommended(record, prior_shape=0.45))


def test_usual_tails_are_seldom_reported(rng):
    """At a rate of 2 %, over 4 of 60 records would have a chance of 1 %."""
    fired = 0
    for shape in (0, 0.1, 0.2):
        for series in Region(shape).records(20, 10, rng):
            record = summarise(series, 1)
            parameters = gauge_parameters(record, WORLDWIDE_SHAPE)
            fired += any(heavy_tail_warnings(parameters, record.grid_minutes, [1440, 2880]))
    assert fired <= 4


def test_an_unlike_gauge_is_reported_and_like_ones_are_not(rng):
    own, *others = Region(0.1, correlation=0.5).records(12, 30, rng)
    assert not codes(recommended(own, others)) & {"heterogeneous_region", "discordant_gauge"}
    others[3] = series_of(others[3].depth_mm ** 3 / 1000, 1440)
    warnings = {warning.code: warning for warning in recommended(own, others).warnings}
    assert "heterogeneous_region" in warnings
    assert "neighbour 3" in warnings["discordant_gauge"].message


def test_many_durations_and_one_short_record_seldom_make_a_gauge_discordant(rng):
    """At a rate of 2 %, over 4 of 60 regions would have a chance of 1 %."""
    durations, fired = [60, 360, 1440, 7200], 0
    gev, lengths = stats.genextreme(-0.1, 40, 12), (10, *[50] * 9)
    moments = [l_moments(gev.rvs((60, 4, years), random_state=rng)) for years in lengths]
    for region in np.transpose(moments, (2, 0, 1, 3)):
        sites = [
            regional.PooledGauge(
                gauge_id="",
                years=years,
                l_cv=(l_scale / mean).tolist(),
                l_skewness=l_skewness.tolist(),
                l_kurtosis=l_kurtosis.tolist(),
                discordancy=None,
            )
            for years, (mean, l_scale, l_skewness, l_kurtosis) in zip(lengths, region, strict=True)
        ]
        pooling = regional.Pooling(
            durations_minutes=durations,
            sites=sites,
            critical_discordancy=None,
            heterogeneity=[2.5, 0, 0, 0],
            borrowed_years=[0] * 4,
        )
        fired += any(regional.pooling_warnings(pooling))
    assert fired <= 4
