"""Design storms: their floods over the record's own, by the method of checks/flood.py."""

import gzip
import importlib
import sys
from itertools import product

import numpy as np

from benchmarks.measure import report
from hyeto.hydrology.design_storms.shapes import SHAPES
from hyeto.hydrology.design_storms.source import StormSource
from hyeto.hydrology.design_storms.storms import StormOptions, design_storms
from hyeto.hydrology.frequency.table import Depths, restore_order
from hyeto.hydrology.series import Series
from hyeto.hydrology.windows import window_maxima
from tests.support.data import SHARED

sys.path.append(str(SHARED / "checks"))
flood, skill = importlib.import_module("flood"), importlib.import_module("skill")

COLUMNS = np.searchsorted(skill.PERIODS, flood.PERIODS)
CASES = {
    "alternating_block": ("alternating_block", {}),
    "pattern_ensemble": ("pattern_ensemble", {}),
    "pattern_ensemble, another seed": ("pattern_ensemble", {}),
    "pattern_mean": ("pattern_mean", {}),
    "observed": ("observed", {}),
    "pattern_ensemble of events": ("pattern_ensemble", {"patterns_from": "events"}),
    "pattern_mean of events": ("pattern_mean", {"patterns_from": "events"}),
}
GOALS = {("alternating_block", "24 h"): (0.9, 1.1), ("pattern_ensemble", "critical"): (0.9, 1.15)}


def as_series(years):
    starts = {year: np.datetime64(str(year), "h").astype(int) for year in years}
    first = min(starts.values())
    depth_mm = np.full(max(starts.values()) - first + years[max(years)].size, np.nan)
    for year, rain in years.items():
        depth_mm[starts[year] - first :][: rain.size] = rain
    return Series(int(first) * 60, 60, depth_mm)


def gev_table(series):
    years, counted = series.counted_years()
    widths = np.array(flood.DURATIONS) // 60
    maxima, _ = window_maxima(series.wet, years.edges[:-1], years.edges[1:], widths)
    return Depths(
        durations_minutes=flood.DURATIONS,
        return_periods_years=flood.PERIODS,
        depth_mm=restore_order(skill.gev_depths(maxima[counted])[:, COLUMNS]).tolist(),
        lower_mm=None,
        upper_mm=None,
        interval=None,
    )


def flood_ratios(years, rng):
    """Return one gauge's ratios as [case][duration][period][catchment]."""
    rain = np.nan_to_num([year[:8760] for year in years.values()])
    wettest_mm = float(np.median(rain.max(axis=1)))
    floods = skill.gev_depths(flood.peaks(rain, wettest_mm))[:, COLUMNS].T
    series = as_series(years)
    table, source, peaks = gev_table(series), StormSource(60, [lambda: series]), []
    for (shape, chosen), minutes in product(CASES.values(), flood.DURATIONS):
        options = StormOptions(
            shape=shape,
            durations_minutes=[minutes],
            step_minutes=60,
            return_periods_years=flood.PERIODS,
            shape_options=SHAPES[shape].options_type(**chosen),
        )
        storms, _ = design_storms(options, table, source, rng)
        routed = flood.peaks(np.array([storm.depth_mm for storm in storms]), wettest_mm)
        peaks.append(routed.reshape(len(flood.PERIODS), -1, floods.shape[1]).mean(axis=1))
    return np.reshape(peaks, (len(CASES), -1, *floods.shape)) / floods


def main():
    rng, files = np.random.default_rng(1), sorted((SHARED / "data/stations").glob("*.csv.gz"))
    records = (skill.good_years(gzip.decompress(file.read_bytes()).decode()) for file in files)
    ratios = np.stack([flood_ratios(years, rng) for years in records], axis=2)
    for case, by_duration in zip(CASES, ratios, strict=True):
        for name, values in (("24 h", by_duration[-1]), ("critical", by_duration.max(axis=0))):
            low, median, high = flood.spread(values)
            at_least, at_most = GOALS.get((case, name), (None, None))
            report(f"{case}, {name}: median", median, "")
            report("  5th percentile", low, "", at_least=at_least)
            report("  95th percentile", high, "", at_most=at_most)
    change = np.abs(ratios[1].max(axis=0) / ratios[2].max(axis=0) - 1)
    report(
        "Change of the critical flood with the seed, 95th percentile",
        100 * np.quantile(change, 0.95),
        "%",
    )
