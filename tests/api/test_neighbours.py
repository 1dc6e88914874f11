import numpy as np
import pytest

from hyeto.hydrology.frequency.neighbours import Site
from hyeto.hydrology.windows import coarsen
from tests.support.client import problem
from tests.support.climates import Climate
from tests.support.data import series_of
from tests.support.in_process import local_api


def days(seed, years=12, times=1):
    rain = coarsen(Climate(0.1).record(years, np.random.default_rng(seed)), 24)
    return series_of(rain.depth_mm * times, 1440)


def test_distances_are_those_of_a_sphere_across_the_date_line():
    here, there = (Site(60, longitude, None, 60, 10, 1) for longitude in (179.5, -179.5))
    assert here.distance_km(there) == pytest.approx(111.195 / 2, rel=1e-4)


def test_the_nearest_suitable_gauges_are_offered_and_pooled(tmp_path):
    with local_api(data_dir=tmp_path) as api:

        def gauge(name, series, north, **details):
            return api.load(series, name=name, latitude=50 + north, longitude=10, **details)

        own = gauge("own", days(0), 0, elevation_m=100)
        far, near = gauge("far", days(1), 1), gauge("near", days(2), -0.1, elevation_m=300)
        gauge("too far", days(3), 3)
        gauge("short", days(4, years=6), 0.01)
        gauge("much wetter", days(5, times=3), 0.01)
        gauge("on a mountain", days(6), 0.01, elevation_m=900)
        gauge("synthetic", days(7), 0.01, synthetic=True)
        gauge("a copy", days(0), 0)
        gauge("a copy of near", days(2), 0.2)
        nowhere = api.load(days(8))

        def offered(**query):
            return [
                (n["name"], round(n["distance_km"]))
                for n in api.read(f"gauges/{own}/neighbours", **query)["items"]
            ]

        assert offered() == [("near", 11), ("far", 111)]
        assert offered(count=1) == offered(max_distance_km=100) == [("near", 11)]
        assert offered(max_distance_km=400)[-1] == ("too far", 334)
        assert "no position" in problem(api.get(f"gauges/{nowhere}/neighbours"), 422)["detail"]

        nearest = api.compute("ddf-tables", gauge_id=own, pool_nearest=8, seed=1)
        named = api.compute("ddf-tables", gauge_id=own, pool_gauge_ids=[near, far], seed=1)
        assert nearest["request"]["pool_gauge_ids"] == [near, far]
        assert nearest["result"] == named["result"]
        assert api.compute("ddf-tables", **nearest["request"])["result"] == named["result"]
        alone = gauge("alone", days(9), 20)
        assert "No gauge" in api.refusal("ddf-tables", gauge_id=alone, pool_nearest=8)["detail"]
