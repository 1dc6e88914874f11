"""Sample statistics.

Those that every study needs are here, because `scipy.stats` takes half a second to import.
Other modules reach it as an attribute of `scipy`, which imports it on its first use.
"""

from functools import reduce

import numpy as np
from scipy.special import binom, chdtrc, gammaln, logit, ndtr, softmax

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray

SIGNIFICANCE = 0.05
"""The level at which a statistical test rejects, unless it states another."""
NO_SPREAD = 1e-9
"""A standard deviation below this is rounding noise."""
_MAX_EXACT_TREND = 33


class TestResult(Value):
    """The outcome of a statistical test."""

    statistic: float
    """The test's statistic."""
    p_value: float
    """The chance of so extreme a statistic if the tested hypothesis is true."""


class Moments(Value):
    """The product moments of a sample."""

    mean: float
    """The mean."""
    standard_deviation: float
    """The standard deviation."""
    skewness: float
    """The coefficient of skewness."""
    kurtosis: float
    """This is not the excess kurtosis: a normal distribution has 3."""


class Summary(Moments):
    """The product moments and L-moment ratios of a sample."""

    l_cv: float
    """The second L-moment divided by the mean."""
    l_skewness: float
    """The third L-moment divided by the second."""
    l_kurtosis: float
    """The fourth L-moment divided by the second."""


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
    size = samples.shape[-1]
    orders = np.arange(min(size, 4))
    weights = binom(np.arange(size)[:, None], orders) / binom(size - 1, orders) / size
    # These are the probability-weighted moments. A sample of n values has only n of them.
    weighted = np.full((4, *samples.shape[:-1]), np.nan)
    weighted[: orders.size] = np.moveaxis(np.sort(samples) @ weights, -1, 0)
    first, b1, b2, b3 = weighted
    scale = 2 * b1 - first
    third = 6 * b2 - 6 * b1 + first
    fourth = 20 * b3 - 30 * b2 + 12 * b1 - first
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


def ranks(sample: FloatArray) -> FloatArray:
    """Return each value's rank, from 1 for the smallest. Equal values share their mean rank."""
    _, position, counts = np.unique(sample, return_inverse=True, return_counts=True)
    return np.asarray((counts.cumsum() - (counts - 1) / 2)[position])


def trend_test(sample: FloatArray) -> TestResult:
    """The two-sided test of Mann (1945) and Kendall for a trend in values that are in time order.

    The statistic S is the number of pairs that rise, less the number that fall. Its distribution
    is exact for a short sample without ties. Otherwise it is normal, with the variance
    (f(n) - sum f(t)) / 18, where f(n) = n (n - 1) (2 n + 5) and t is the size of each tie.
    """
    size, ties = sample.size, np.unique(sample, return_counts=True)[1]
    if ties.size < 2:
        return TestResult(statistic=0, p_value=1)
    score = int(sum(np.sign(sample[lag:] - sample[:-lag]).sum() for lag in range(1, size)))
    if ties.size == size <= _MAX_EXACT_TREND:
        # The k-th value falls below 0 to k - 1 of the earlier ones, each with the same chance.
        chances = reduce(np.convolve, (np.full(k, 1 / k) for k in range(1, size + 1)))
        fewer = (chances.size - 1 - abs(score)) // 2
        return TestResult(statistic=score, p_value=min(2 * chances[: fewer + 1].sum(), 1))
    variance = (size * (size - 1) * (2 * size + 5) - (ties * (ties - 1)) @ (2 * ties + 5)) / 18
    return TestResult(statistic=score, p_value=2 * ndtr(-abs(score) / np.sqrt(variance)))


def binomial_p_value(successes: int, trials: int, chance: float) -> float:
    """Return the probability of a number of successes that is no likelier than this one."""
    counts = np.arange(trials + 1)
    logs = counts * logit(chance) - gammaln(counts + 1) - gammaln(trials - counts + 1)
    # The margin keeps rounding from telling two equally likely counts apart.
    return float(softmax(logs)[logs <= logs[successes] + 1e-7].sum())


def dispersion_test(counts: IntArray) -> TestResult:
    """Fisher's test that yearly storm counts are Poisson (Cunnane 1979).

    The statistic sum((count - mean)^2) / mean is compared with chi-squared on n - 1 degrees of
    freedom. A small p-value means that the counts vary more than a Poisson process allows.
    """
    index = float(counts.var() * counts.size / counts.mean())
    return TestResult(statistic=index, p_value=float(chdtrc(counts.size - 1, index)))
