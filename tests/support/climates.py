"""Hourly gauges whose true depths are known, and owe nothing to a GEV."""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox

from hyeto.hydrology.generators.interface import Span
from hyeto.hydrology.generators.placement import lay_out
from hyeto.hydrology.windows import window_maxima
from tests.support.data import series_of

DURATIONS = [60, 120, 360, 720, 1440]


@dataclass(frozen=True)
class Climate:
    """Poisson storms with generalised Pareto depths, lognormal lengths and ragged profiles."""

    shape: float
    storms_per_year: float = 50

    def _rain(self, years, rng):
        edges = Span(1, years).edges_minutes[::12] // 60
        count = rng.poisson(self.storms_per_year * years)
        depth_mm = 10 * boxcox(1 / rng.random(count), self.shape)
        hours = np.ceil(rng.lognormal(np.log(6), 0.7, count)).clip(1, 96).astype(int)
        storm = np.repeat(np.arange(count), hours)
        profile = rng.exponential(size=storm.size)
        profile *= (depth_mm / np.bincount(storm, profile))[storm]
        return lay_out(np.sort(rng.integers(edges[-1], size=count)), hours, profile), edges

    def record(self, years, rng):
        rain, edges = self._rain(years, rng)
        return series_of(rain.dense(0, edges[-1]))

    def true_depths(self, periods, rng, thousands=100):
        maxima = []
        for _ in range(thousands):
            rain, edges = self._rain(1000, rng)
            maxima.append(window_maxima(rain, edges[:-1], edges[1:], np.array(DURATIONS) // 60)[0])
        return np.quantile(np.concatenate(maxima), 1 - 1 / np.array(periods), axis=0).T
