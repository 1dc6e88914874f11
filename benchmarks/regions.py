"""The recommended method on 109 real daily gauges: alone, pooled, and with a stated prior shape.

The experiment is that of checks/skill_daily.py in HYETO_SHARED_DIR, run in this process: fit to a
gauge's first 20 good years, and to its last 20, and score on the others. Neighbours are cut to the
fitted years. It takes about five minutes.
"""

import csv
import gzip
import importlib
import sys
from collections import defaultdict
from datetime import datetime

import numpy as np

from hyeto.hydrology.frequency.inputs import FrequencyOptions, Sources
from hyeto.hydrology.frequency.methods import estimate_ddf
from tests.support.data import SHARED, series_of

NEIGHBOURS = 8
PRIOR_SHAPES = {"spain_coast_and_canaries": 0.22, "spain_other": 0.07, "ireland": 0.09}
"""Each region's prior shape, chosen with all of its years in view."""


class InProcess:
    """Stands in for the check's HTTP client."""

    def __init__(self):
        self.records = {}

    def load(self, _name, content):
        days, depths = read_days(content)
        rain = np.full((days[-1] - days[0]).astype(int) + 1, np.nan)
        rain[(days - days[0]).astype(int)] = depths
        gauge_id = str(len(self.records))
        self.records[gauge_id] = series_of(rain, 1440, datetime.fromisoformat(str(days[0])))
        return gauge_id, None

    def compute(self, _collection, *, gauge_id, pool_gauge_ids, seed, **request):
        neighbours = [(other, self.records[other]) for other in pool_gauge_ids]
        sources = Sources(1440, self.records[gauge_id], gauge_id=gauge_id, neighbours=neighbours)
        axes = request.pop("durations_minutes"), request.pop("return_periods_years")
        options, rng = FrequencyOptions(**request), np.random.default_rng(seed)
        return {"result": dict(estimate_ddf("recommended", sources, *axes, options, rng).table)}


def read_days(content):
    cells = [line.split(",") for line in content.decode().split()[1:]]
    days = np.array([time[:10] for time, _ in cells], "M8[D]")
    return days, np.array([float(depth or "nan") for _, depth in cells])


def main():
    sys.path.insert(0, str(SHARED / "checks"))
    check = importlib.import_module("skill_daily")
    folder, regions = SHARED / "data" / "daily", defaultdict(list)
    for row in csv.DictReader((folder / "index.csv").read_text().splitlines()):
        years = check.good_years(*read_days(gzip.decompress((folder / row["file"]).read_bytes())))
        gauge = check.Gauge(float(row["latitude"]), float(row["longitude"]), years)
        regions[row["region"]].append(gauge)
    for region, gauges in regions.items():
        for options in ({}, {"pool": NEIGHBOURS}, {"prior_shape": PRIOR_SHAPES[region]}):
            print(f"\n{region}, {len(gauges)} gauges, {options or 'alone'}", flush=True)
            check.skill.show(check.measure(InProcess(), gauges, **options))
