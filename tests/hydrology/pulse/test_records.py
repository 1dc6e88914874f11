"""Default fits to real gauges."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.pulse import BartlettLewis, NeymanScott
from hyeto.hydrology.series import Series
from hyeto.hydrology.values import Refusal

SHARED = os.environ.get("HYETO_SHARED_DIR", Path(__file__).resolve().parents[4] / "shared")
RECORDS = Path(SHARED) / "data" / "records"

pytestmark = [
    pytest.mark.skipif(not RECORDS.is_dir(), reason=f"no {RECORDS}; set HYETO_SHARED_DIR"),
    pytest.mark.parametrize("kind", [NeymanScott, BartlettLewis]),
]


@cache
def read(name):
    schema = {"time": pl.String, "depth_mm": pl.Float64}
    table = pl.read_csv(RECORDS / f"{name}.csv.gz", schema=schema)
    first, second = np.array(table["time"][:2].to_list(), dtype="M8[m]").astype(np.int64).tolist()
    return Series(first, second - first, table["depth_mm"].to_numpy())


def fit(kind, name):
    return kind.fit(read(name), kind.options_type(check_years=10), np.random.default_rng(1)).model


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
    observed_mm = np.nansum(read(name).depth_mm) / read(name).observed_years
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
