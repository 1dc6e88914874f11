"""Sample statistics."""

import numpy as np
from scipy import stats

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray

SIGNIFICANCE = 0.05
"""The level at which a statistical test rejects, unless it states another."""
NO_SPREAD = 1e-9
"""A standard deviation below this is rounding noise."""


class TestResult(Value):
    """The outcome of a statistical test."""

    statistic: float
    p_value: float


class Moments(Value):
    mean: float
    standard_deviation: float
    skewness: float
    kurtosis: float
    """Not excess kurtosis: a normal law has 3."""


class Summary(Moments):
    """Product moments and L-moment ratios."""

    l_cv: float
    l_skewness: float
    l_kurtosis: float


def moments(sample: FloatArray) -> Moments:
    """A sample without spread is given the skewness and kurtosis of a normal law."""
    mean, spread = float(sample.mean()), float(sample.std())
    if spread < NO_SPREAD:
        return Moments(mean=mean, standard_deviation=0, skewness=0, kurtosis=3)
    scores = (sample - mean) / spread
    squares = scores * scores
    return Moments(
        mean=mean,
        standard_deviation=float(sample.std(ddof=1)),
        skewness=float((squares * scores).mean()),
        kurtosis=float((squares * squares).mean()),
    )


def l_moments(samples: FloatArray) -> FloatArray:
    """L-location, L-scale, L-skewness and L-kurtosis of the last axis, stacked on a new first.

    The ratios are zero where there is no spread.
    """
    first, scale, third, fourth = stats.lmoment(samples, axis=-1, standardize=False)
    safe = np.where(scale > NO_SPREAD, scale, np.inf)
    return np.stack([first, np.maximum(scale, 0), third / safe, fourth / safe])


def summary(sample: FloatArray) -> Summary:
    mean, scale, skewness, kurtosis = l_moments(sample)
    return Summary(
        **dict(moments(sample)),
        l_cv=scale / mean if mean else 0,
        l_skewness=skewness,
        l_kurtosis=kurtosis,
    )


def correlation_matrix(samples: FloatArray) -> FloatArray:
    """Correlations between columns; a column without spread is uncorrelated with the others."""
    spread = samples.std(axis=0)
    scores = (samples - samples.mean(axis=0)) / np.where(spread < NO_SPREAD, np.inf, spread)
    matrix: FloatArray = np.clip(scores.T @ scores / len(samples), -1, 1)
    np.fill_diagonal(matrix, 1)
    return matrix


def dispersion_test(counts: IntArray) -> TestResult:
    """Fisher's test that yearly storm counts are Poisson (Cunnane 1979).

    A small p-value means that the counts vary more than a Poisson process allows.
    """
    index = float(counts.var() * counts.size / counts.mean())
    return TestResult(statistic=index, p_value=float(stats.chi2.sf(index, df=counts.size - 1)))
