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
    """The product moments of a sample."""

    mean: float
    standard_deviation: float
    skewness: float
    kurtosis: float
    """This is not the excess kurtosis: a normal distribution has 3."""


class Summary(Moments):
    """The product moments and L-moment ratios of a sample."""

    l_cv: float
    l_skewness: float
    l_kurtosis: float


def moments(sample: FloatArray) -> Moments:
    """Return a sample's mean, standard deviation (with n - 1), skewness and kurtosis.

    A sample without spread is given the skewness and kurtosis of a normal distribution.
    """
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
    """Return the mean, L-scale, L-skewness and L-kurtosis (Hosking and Wallis 1997).

    Each sample lies along the last axis, and the four statistics are stacked on a new first axis.
    The two ratios are zero for a sample without spread.
    """
    first, scale, third, fourth = stats.lmoment(samples, axis=-1, standardize=False)
    safe = np.where(scale > NO_SPREAD, scale, np.inf)
    return np.stack([first, np.maximum(scale, 0), third / safe, fourth / safe])


def summary(sample: FloatArray) -> Summary:
    """Return a sample's product moments and L-moment ratios. L-CV is the L-scale over the mean."""
    mean, scale, skewness, kurtosis = l_moments(sample)
    return Summary(
        **dict(moments(sample)),
        l_cv=scale / mean if mean else 0,
        l_skewness=skewness,
        l_kurtosis=kurtosis,
    )


def correlation_matrix(samples: FloatArray) -> FloatArray:
    """Return Pearson's correlations between columns. Those of a constant column are 0."""
    spread = samples.std(axis=0)
    scores = (samples - samples.mean(axis=0)) / np.where(spread < NO_SPREAD, np.inf, spread)
    matrix: FloatArray = np.clip(scores.T @ scores / len(samples), -1, 1)
    np.fill_diagonal(matrix, 1)
    return matrix


def dispersion_test(counts: IntArray) -> TestResult:
    """Fisher's test that yearly storm counts are Poisson (Cunnane 1979).

    The statistic sum((count - mean)^2) / mean is compared with chi-squared on n - 1 degrees of
    freedom. A small p-value means that the counts vary more than a Poisson process allows.
    """
    index = float(counts.var() * counts.size / counts.mean())
    return TestResult(statistic=index, p_value=float(stats.chi2.sf(index, df=counts.size - 1)))
