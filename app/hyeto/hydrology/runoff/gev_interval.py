"""An interval for a GEV quantile that keeps its confidence level on a short sample."""

import numpy as np
from scipy.special import boxcox

from hyeto.hydrology.arrays import FloatArray
from hyeto.hydrology.frequency.distributions import gev_shape
from hyeto.hydrology.statistics import l_moments

_DRAWS = 1000
_USUAL_SHAPES = (-0.5, 0.6)
_BISECTIONS = 10
_MIN_YEARS = 4


def gev_bounds(
    sample: FloatArray, p: FloatArray, confidence: float, years: int, rng: np.random.Generator
) -> FloatArray:
    """Return the bounds of the quantiles at p, as [bound][p], in the sample's units.

    This is a fiducial interval, in a form that is this project's own. Each draw is a set of random
    probabilities u, one for each year. One GEV turns them into values with the sample's L-moments:
    its shape s gives z(u) = ((-ln u)^-s - 1) / s the sample's L-skewness, and its quantile is

        mean + L-scale (z(p) - mean of z(u)) / (L-scale of z(u))

    The bounds are percentiles over the draws. Unlike a bootstrap, this allows for floods that are
    larger than any in the sample. `years` is the sample's length, or less if it was generated from
    a shorter record.
    """
    mean, scale, skewness, _ = l_moments(sample)
    inverse_logs = 1 / rng.exponential(size=(_DRAWS, max(years, _MIN_YEARS)))
    fitted = float(gev_shape(skewness))
    low = np.full(_DRAWS, min(_USUAL_SHAPES[0], fitted))
    high = np.full(_DRAWS, max(_USUAL_SHAPES[1], fitted))
    for _ in range(_BISECTIONS):
        shapes = (low + high) / 2
        drawn = l_moments(boxcox(inverse_logs, shapes[:, None]))
        too_light = drawn[2] < skewness
        low, high = np.where(too_light, shapes, low), np.where(too_light, high, shapes)
    growth = (boxcox(-1 / np.log(p[:, None]), shapes) - drawn[0]) / drawn[1]
    levels = [(1 - confidence) / 2, (1 + confidence) / 2]
    return np.asarray(np.quantile(mean + scale * growth, levels, axis=1))
