"""Regions of daily gauges that see the same storms, and whose true depths are known."""

from dataclasses import dataclass

import numpy as np
from scipy.special import boxcox, ndtr

from tests.support.data import series_of

_SCALE_MM = 10


@dataclass(frozen=True)
class Region:
    """Each day is wet by chance, with a generalised Pareto depth of this tail shape.

    A Gaussian copula joins the gauges' days. A correlation of 0.7 between days gives about 0.35
    between annual maxima, and 0.9 gives about 0.65.
    """

    shape: float
    correlation: float = 0.0
    wet_share: float = 0.2

    def records(self, gauges, years, rng):
        days = (np.datetime64(str(2001 + years), "D") - np.datetime64("2001", "D")).astype(int)
        common, own = rng.normal(size=days), rng.normal(size=(gauges, days))
        scores = np.sqrt(self.correlation) * common + np.sqrt(1 - self.correlation) * own
        return [series_of(rain, 1440) for rain in self._depth_mm(ndtr(scores))]

    def true_depths(self, periods):
        """The one-day depths. The annual maximum has the distribution F^365.25."""
        return self._depth_mm(1 - (1 - 1 / np.array(periods)) ** (1 / 365.25))

    def _depth_mm(self, exceedance):
        return _SCALE_MM * boxcox(self.wet_share / exceedance, self.shape).clip(0)
