import numpy as np
import pytest
from scipy import stats

from hyeto.core.errors import Refusal
from hyeto.hydrology.frequency import regional
from hyeto.hydrology.frequency.distributions import fitted_quantiles
from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.methods import METHODS, estimate_ddf, estimate_depths
from hyeto.hydrology.statistics import l_moments
from hyeto.hydrology.windows import coarsen
from tests.support.climates import DURATIONS, Climate
from tests.support.data import series_of
from tests.support.regions import Region


def recommended(series, durations=DURATIONS, periods=(2, 100), neighbours=(), **options):
    sources = Sources(series.step_minutes, series, gauge_id="own", neighbours=neighbours)
    options = FrequencyOptions(**{"fixed_interval_correction": False} | options)
    return estimate_ddf(
        "recommended", sources, list(durations), list(periods), options, np.random.default_rng(1)
    )


def codes(analysis):
    return {each.code for each in analysis.warnings}


def test_on_short_records_it_beats_a_gev_and_its_interval_holds_the_truth(rng):
    """Days of generalised Pareto rain, whose annual maximum has the distribution F^365."""
    day, gauges, p = stats.genpareto(0.15, scale=8), 60, np.array([0.5, 0.99])
    truth = day.isf((1 - p ** (1 / 365.25)) / 0.25)
    errors, held = [], []
    for _ in range(gauges):
        rain = day.rvs(7305, random_state=rng) * (rng.random(7305) < 0.25)
        analysis = recommended(series_of(rain, 1440), [1440])
        gev = fitted_quantiles("gev", analysis.maxima.depth_mm[:, 0], p)
        errors.append(np.log([analysis.table.depth_mm[0] / truth, gev / truth]))
        held.append((analysis.table.lower_mm[0] <= truth) & (truth <= analysis.table.upper_mm[0]))
    ours, gevs = np.sqrt(np.mean(np.square(errors), axis=0))[:, 1]
    assert ours < 0.75 * gevs
    assert np.mean(held, axis=0).min() > 0.9 - 3 * np.sqrt(0.9 * 0.1 / gauges)


def test_a_depth_does_not_depend_on_what_else_was_asked(rng):
    series = Climate(0.1).record(15, rng)
    whole = recommended(series, [60, 120, 300, 1440], (2, 10, 100), fixed_interval_correction=True)
    alone = recommended(series, [300], (100,), fixed_interval_correction=True)
    assert alone.table.depth_mm[0][0] == whole.table.depth_mm[2][2]
    assert alone.table.upper_mm[0][0] == whole.table.upper_mm[2][2]


@pytest.mark.parametrize("gauges", [1, 3])
def test_depths_without_bounds_are_the_same_and_draw_no_random_number(gauges, rng):
    own, *others = Region(0.1).records(gauges, 10, rng)
    neighbours = [(f"neighbour {number}", other) for number, other in enumerate(others)]
    sources = Sources(1440, own, gauge_id="own", neighbours=neighbours)
    request = ("recommended", sources, [1440, 8640], [2, 100], FrequencyOptions(), rng)
    unused = rng.bit_generator.state
    table = estimate_depths(*request)
    assert rng.bit_generator.state == unused
    assert table.depth_mm == estimate_ddf(*request).table.depth_mm


def test_the_correction_is_applied_once_and_depths_scale_with_the_rain(rng):
    series = Climate(0.1).record(15, rng)
    plain = np.array(recommended(series, [60, 1440]).table.depth_mm)
    corrected = recommended(series, [60, 1440], fixed_interval_correction=True).table.depth_mm
    assert corrected == pytest.approx(plain * [[8 / 7], [24 / 23.875]], abs=0.002)
    tripled = recommended(series_of(3 * series.depth_mm), [60, 1440]).table.depth_mm
    assert tripled == pytest.approx(3 * plain, rel=0.002)


def test_a_false_spike_is_bounded_and_reported(rng):
    series = Climate(0.05).record(30, rng)
    clean = recommended(series, [60])
    tables = []
    for spike in (600, 4000):
        series.depth_mm[5000] = spike
        tables.append(recommended(series_of(series.depth_mm), [60]))
    assert tables[0].table.depth_mm[0] == pytest.approx(tables[1].table.depth_mm[0], rel=0.02)
    assert "storm_capped" in codes(tables[0]) - codes(clean)
    assert any("600.0 mm in 1 h" in each.message for each in tables[0].warnings)


def test_a_desert_with_dry_years_gets_a_table(rng):
    analysis = recommended(Climate(0.1, storms_per_year=1.5).record(25, rng))
    assert (analysis.maxima.depth_mm == 0).any()
    assert np.all(
        np.diff([analysis.table.lower_mm, analysis.table.depth_mm, analysis.table.upper_mm], axis=0)
        > 0
    )


@pytest.mark.parametrize("method", METHODS)
def test_every_method_makes_a_table_from_arrays_and_refuses_without_its_source(method, rng):
    def simulate(durations, years):
        return rng.gumbel(30, 8, (years, len(durations)))

    request = [60], [2, 10], FrequencyOptions(simulated_years=100), rng
    sources = Sources(60, Climate(0.1).record(12, rng), simulate)
    ((two_year, ten_year),) = estimate_ddf(method, sources, *request).table.depth_mm
    assert 0 < two_year < ten_year
    with pytest.raises(Refusal, match="This method needs a"):
        estimate_ddf(method, Sources(60), *request)


def test_what_it_cannot_do_is_refused(rng):
    with pytest.raises(Refusal, match="4 of its years"):
        recommended(Climate(0.1).record(4, rng))
    with pytest.raises(Refusal, match="ends at 10 d"):
        recommended(Climate(0.1).record(6, rng), [20 * 1440])
    with pytest.raises(Refusal, match="distribution and an interval of its own"):
        recommended(Climate(0.1).record(6, rng), distribution="gumbel")


def test_like_neighbours_narrow_the_interval_and_copies_add_nothing(rng):
    region = [coarsen(Climate(0.1).record(20, rng), 24) for _ in range(7)]

    def width(analysis):
        return np.log(analysis.table.upper_mm[0][1] / analysis.table.lower_mm[0][1])

    ratios = []
    for own in region:
        others = [(str(n), each) for n, each in enumerate(region) if each is not own]
        pooled = recommended(own, [1440], neighbours=others)
        ratios.append(width(pooled) / width(recommended(own, [1440])))
    assert np.mean(ratios) < 0.95
    assert pooled.estimate.pooling.borrowed_years[0] > 10
    assert np.mean([site.discordancy for site in pooled.estimate.pooling.sites]) == pytest.approx(1)
    copied = recommended(own, [1440], neighbours=[("copy", own)])
    assert copied.estimate.pooling.borrowed_years[0] == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize(("sites", "critical"), [(5, 1.333), (7, 1.917), (10, 2.491), (20, 3)])
def test_critical_discordancy_is_hosking_and_wallis_table_3_1(sites, critical):
    assert regional.critical_discordancy(sites) == pytest.approx(critical, abs=0.001)


@pytest.mark.parametrize(("h", "k"), [(0.4, -0.1), (-0.5, -0.2), (0.05, 0.15)])
def test_the_kappa_fit_recovers_scipys_distribution(h, k):
    mean, l_scale, *ratios = l_moments(stats.kappa4(h, k).ppf((np.arange(10**6) + 0.5) / 10**6))
    assert regional.fit_kappa(*ratios) == pytest.approx((k, h, mean, l_scale), abs=0.005)


def test_heterogeneity_is_standard_for_like_gauges_and_large_for_unlike(rng):
    def measure(scales):
        samples = 50 + scales[:, None] * stats.genextreme(-0.1).rvs((10, 40), random_state=rng)
        mean, l_scale, *ratios = l_moments(samples)
        return regional.heterogeneity(np.transpose([l_scale / mean, *ratios]), np.full(10, 40), rng)

    assert np.mean([measure(np.full(10, 12)) for _ in range(16)]) == pytest.approx(0, abs=1)
    assert measure(np.resize([6, 18], 10)) > 2
