"""Histograms that compare a sample with a fitted distribution, and the chi-square test."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import chdtrc

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.statistics import SIGNIFICANCE

Survival = Callable[[FloatArray], FloatArray]
"""A survival function: it returns the probability of exceeding each value."""

_MAX_CLASSES = 40
_MIN_EXPECTED = 5


class HistogramClass(Value):
    """One class of a histogram: the values over `above`, up to and including `up_to`."""

    above: float
    """The lower edge, which is not in the class."""
    up_to: float | None
    """This is null for the last class, which has no upper edge."""
    observed_count: int
    """The number of values in the class."""
    fitted_count: float
    """The number that the fitted distribution expects."""


class GoodnessOfFit(Value):
    """Pearson's chi-square test, on classes joined until each expects five values."""

    statistic: float
    """The chi-square statistic."""
    degrees_of_freedom: int
    """The degrees of freedom of the chi-square distribution."""
    p_value: float
    """A small value means that the distribution does not fit."""
    passed: bool
    """Whether the fit passes at the 5 % level. A long record can fail on a trivial difference."""
    largest_gap: float
    """The largest difference between the observed and fitted cumulative shares at a class edge."""


class Histogram(Value):
    """The statistics of a sample, and its observed and fitted count in each class."""

    count: int
    """The number of values."""
    mean: float
    """The mean."""
    standard_deviation: float
    """The standard deviation."""
    largest: float
    """The largest value."""
    classes: list[HistogramClass]
    """The classes, from the lowest to the highest."""
    goodness_of_fit: GoodnessOfFit | None
    """This is null if there are too few values for a test."""


def even_edges(sample: FloatArray | IntArray, min_width: float = 1) -> FloatArray:
    """Return the upper edges of up to 40 equal classes, which cover 99 % of the sample or more.

    The width of a class is 1, 2 or 5 times a power of ten, and at least `min_width`.
    """
    wanted = max(min_width, float(np.quantile(sample, 0.99)) / _MAX_CLASSES)
    decade = 10.0 ** math.floor(math.log10(wanted))
    width = next(decade * factor for factor in (1, 2, 5, 10) if decade * factor >= wanted)
    classes = min(math.ceil(sample.max() / width), _MAX_CLASSES)
    return np.round(width * np.arange(1, classes + 1), 8)


def histogram(
    sample: FloatArray | IntArray, edges: FloatArray, survival: Survival, fitted_parameters: int
) -> Histogram:
    """Count a sample in classes with these upper edges, and test a distribution against it."""
    observed = np.bincount(np.searchsorted(edges, sample), minlength=edges.size + 1)
    fitted = sample.size * np.abs(np.diff(survival(edges), prepend=1, append=0))
    return Histogram(
        count=sample.size,
        mean=sample.mean(),
        standard_deviation=sample.std(ddof=1),
        largest=sample.max(),
        classes=[
            HistogramClass(above=above, up_to=up_to, observed_count=seen, fitted_count=expected)
            for above, up_to, seen, expected in zip(
                [0, *edges], [*edges, None], observed, fitted, strict=True
            )
        ],
        goodness_of_fit=chi_square_test(observed, fitted, fitted_parameters),
    )


def chi_square_test(
    observed: IntArray, fitted: FloatArray, fitted_parameters: int
) -> GoodnessOfFit | None:
    """Return Pearson's test of the counts in classes, or None if no degree of freedom is left.

    The statistic is sum((observed - fitted)^2 / fitted), after neighbouring classes are joined
    until each expects five values. It has classes - 1 - fitted_parameters degrees of freedom.
    """
    starts = [0]
    for edge in range(1, fitted.size):
        if min(fitted[starts[-1] : edge].sum(), fitted[edge:].sum()) >= _MIN_EXPECTED:
            starts.append(edge)
    freedom = len(starts) - 1 - fitted_parameters
    if freedom < 1:
        return None
    seen, expected = np.add.reduceat(observed, starts), np.add.reduceat(fitted, starts)
    statistic = float(((seen - expected) ** 2 / expected).sum())
    p_value = float(chdtrc(freedom, statistic))
    return GoodnessOfFit(
        statistic=statistic,
        degrees_of_freedom=freedom,
        p_value=p_value,
        passed=p_value >= SIGNIFICANCE,
        largest_gap=np.abs(np.cumsum(observed - fitted)).max() / observed.sum(),
    )
