"""Takashima's distributions of the lengths, depths and spacing of rain clusters."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel, gammaincc, gammaln, xlogy

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.histograms import Histogram, even_edges, histogram

MIN_INTERVAL_DAYS = 1.0


class ClusterLengthDistribution(Value):
    """The zero-truncated Poisson distribution of an event's length in days (Takashima, eq. 5)."""

    poisson_mean_days: float
    """The mean of the Poisson distribution before its zero is removed (nu)."""
    histogram: Histogram
    """The observed counts, beside those that this distribution expects."""


class ClusterDepthDistribution(Value):
    """The Poisson-gamma distribution of an event's depth (Takashima, eq. 7).

    The depth is the sum of a zero-truncated Poisson number of exponential daily depths.
    """

    poisson_mean_days: float
    """The parameter nu of the distribution of lengths."""
    rate_per_mm: float
    """The rate of the exponential distribution of a day's depth (lambda)."""
    standard_deviation_mm: float
    """The standard deviation of the fitted distribution. The histogram has the observed one."""
    histogram: Histogram
    """The observed counts, beside those that this distribution expects."""


class DryRunDistribution(Value):
    """The geometric distribution of a dry run's length in days (Takashima, eq. 9)."""

    end_probability: float
    """The probability that a dry day is the last of its run (p)."""
    histogram: Histogram
    """The observed counts, beside those that this distribution expects."""


class ClusterIntervalDistribution(Value):
    """The shifted exponential distribution of the time between events (Takashima, eq. 4)."""

    minimum_days: float
    """The shortest possible interval between two centres of gravity (x0)."""
    rate_per_day: float
    """The rate of the exponential distribution (alpha)."""
    histogram: Histogram
    """The observed counts, beside those that this distribution expects."""


class NthDayDistribution(Value):
    """The gamma distribution of the depth on the nth day of an event (Takashima, Fig. 7)."""

    day: int
    """The position of the day in its event, counted from 1."""
    shape: float
    """The shape of the gamma distribution."""
    scale_mm: float
    """The scale of the gamma distribution."""
    histogram: Histogram
    """The observed counts, beside those that this distribution expects."""


def poisson_mean(mean_length_days: float) -> float:
    """Return nu, in days, such that nu / (1 - exp(-nu)) is the mean length (Takashima, eq. 6)."""
    if mean_length_days <= 1:
        return 0.0
    return float(brentq(lambda nu: 1 / exprel(-nu) - mean_length_days, 0, mean_length_days + 1))


def length_probabilities(poisson_mean_days: float) -> FloatArray:
    """Return the probabilities that a cluster lasts 1, 2, 3 ... days, until they are negligible.

    P(n) = exp(-nu) nu^n / (n! (1 - exp(-nu))) (Takashima, eq. 5).
    """
    nu = poisson_mean_days
    days = np.arange(1, int(nu + 8 * np.sqrt(nu)) + 10)
    weights = np.exp(xlogy(days - 1, nu) - nu - gammaln(days + 1))
    return np.asarray(weights / weights.sum())


def depth_survival(
    depth_mm: FloatArray, poisson_mean_days: float, rate_per_mm: float
) -> FloatArray:
    """Return the probability that a cluster's depth exceeds each of `depth_mm`.

    S(x) = sum over n of P(n) Q(n, lambda x), where P(n) is the probability of n days and Q is the
    regularised upper incomplete gamma function. This is the integral of Takashima's eq. 7.
    """
    weights = length_probabilities(poisson_mean_days)
    days = np.arange(1, weights.size + 1)
    return np.asarray(gammaincc(days, rate_per_mm * depth_mm[:, None]) @ weights)


def fit_lengths(lengths_days: IntArray) -> ClusterLengthDistribution:
    """Fit the distribution of lengths to their mean (Takashima, eq. 6)."""
    nu = poisson_mean(float(lengths_days.mean()))
    exceedance = np.append(np.cumsum(length_probabilities(nu)[::-1])[::-1], 0)
    days, edges = np.arange(exceedance.size), even_edges(lengths_days)
    fit = histogram(lengths_days, edges, lambda x: np.asarray(np.interp(x, days, exceedance)), 1)
    return ClusterLengthDistribution(poisson_mean_days=nu, histogram=fit)


def fit_depths(depth_mm: FloatArray, lengths_days: IntArray) -> ClusterDepthDistribution:
    """Fit the distribution of depths: lambda = mean length / mean depth (Takashima, eq. 8)."""
    mean_days = float(lengths_days.mean())
    nu, rate = poisson_mean(mean_days), mean_days / float(depth_mm.mean())
    length_variance = mean_days * (1 + nu - mean_days)
    edges = even_edges(depth_mm, float(depth_mm.mean()) / 4)
    return ClusterDepthDistribution(
        poisson_mean_days=nu,
        rate_per_mm=rate,
        standard_deviation_mm=np.sqrt(mean_days + length_variance) / rate,
        # nu is fitted to the lengths, so the test of the depths loses only one degree of freedom.
        histogram=histogram(depth_mm, edges, lambda mm: depth_survival(mm, nu, rate), 1),
    )


def fit_dry_runs(lengths_days: IntArray) -> DryRunDistribution:
    """Fit P(k) = p (1 - p)^(k - 1), with p = 1 / mean length (Takashima, eq. 9)."""
    p = 1 / float(lengths_days.mean())
    fit = histogram(lengths_days, even_edges(lengths_days), lambda days: (1 - p) ** days, 1)
    return DryRunDistribution(end_probability=p, histogram=fit)


def fit_intervals(intervals_days: FloatArray) -> ClusterIntervalDistribution | None:
    """Fit f(x) = alpha exp(-alpha (x - x0)) to the mean interval (Takashima, eq. 4).

    The mean is x0 + 1 / alpha, which eq. 11 misprints. Return None if the mean is not above x0.
    """
    excess = float(intervals_days.mean()) - MIN_INTERVAL_DAYS
    if excess <= 0:
        return None
    # One-day clusters lie whole days apart, so the class edges are put between whole days.
    edges = even_edges(intervals_days) + 0.5
    fit = histogram(intervals_days, edges, lambda x: np.exp(-(x - MIN_INTERVAL_DAYS) / excess), 1)
    return ClusterIntervalDistribution(
        minimum_days=MIN_INTERVAL_DAYS, rate_per_day=1 / excess, histogram=fit
    )


def fit_nth_day(day: int, depth_mm: FloatArray) -> NthDayDistribution:
    """Fit a gamma distribution by moments: scale = variance / mean, and shape = mean / scale.

    The depths must not all be equal.
    """
    mean = float(depth_mm.mean())
    scale = float(depth_mm.var(ddof=1)) / mean
    shape, edges = mean / scale, even_edges(depth_mm, mean / 4)
    fit = histogram(depth_mm, edges, lambda mm: np.asarray(gammaincc(shape, mm / scale)), 2)
    return NthDayDistribution(day=day, shape=shape, scale_mm=scale, histogram=fit)
