"""Default fits to real gauges."""

import numpy as np
import pytest

from hyeto.core.errors import Refusal
from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from tests.support.data import needs_real_data, real_record

pytestmark = [
    needs_real_data,
    pytest.mark.parametrize("kind", [NeymanScott, BartlettLewis]),
    pytest.mark.slow,
]


def fit(kind, name):
    return kind.fit(
        real_record(name), kind.options_type(check_years=10), np.random.default_rng(1)
    ).model


@pytest.mark.parametrize(
    "name",
    [
        "uk_elmdon_1h",
        "jp_tokyo_1h",
        "us_ri_providence_1h",
        "us_la_shreveport_1h",
        "de_goerlitz_5min",
    ],
)
def test_the_simulated_annual_total_is_within_3_percent(kind, name):
    # Yearly totals vary by up to a quarter, so the mean of 2,000 is good to 0.6 %.
    rain = fit(kind, name).simulate(Span(1, 2000), 1440, np.random.default_rng(2))
    observed_mm = np.nansum(real_record(name).depth_mm) / real_record(name).observed_years
    assert rain.depth_mm.sum() / 2000 == pytest.approx(observed_mm, rel=0.03)


def test_providences_mean_annual_maxima_are_reproduced(kind):
    span = Span(1, 1000)
    rain = fit(kind, "us_ri_providence_1h").simulate(span, 60, np.random.default_rng(2))
    total = np.append(0, rain.depth_mm.cumsum())
    years = np.searchsorted(rain.index, span.edges_minutes[:-1:12] // 60)
    for hours, observed_mm in [(1, 25.65), (6, 57.30), (24, 86.14)]:
        depth_mm = total[1:] - total[np.searchsorted(rain.index, rain.index - hours + 1)]
        maxima = np.maximum.reduceat(depth_mm, years)
        # The observed mean is of 61 years.
        assert maxima.mean() == pytest.approx(observed_mm, abs=2 * maxima.std() / 61**0.5)


@pytest.mark.parametrize("name", ["hk_observatory_1d", "jp_tokyo_1d"])
def test_a_daily_record_is_refused(kind, name):
    with pytest.raises(Refusal, match="too coarse"):
        fit(kind, name)
