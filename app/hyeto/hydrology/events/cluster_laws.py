"""Takashima's laws for the lengths, depths and spacing of clusters, fitted by their means."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel, gammaincc, gammaln, xlogy

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.histograms import Histogram, even_edges, histogram

SHORTEST_INTERVAL_DAYS = 1.0


class LengthLaw(Value):
    """Poisson without its zero (eq. 5)."""

    poisson_mean_days: float
    """nu: the mean before the zero is taken out."""
    histogram: Histogram


class DepthLaw(Value):
    """The sum of a truncated Poisson number of exponential days (eq. 7)."""

    poisson_mean_days: float
    rate_per_mm: float
    """lambda."""
    standard_deviation_mm: float
    """Of the law, to set against the histogram's."""
    histogram: Histogram


class DryRunLaw(Value):
    """Geometric (eq. 9)."""

    end_probability: float
    """p: that a dry day is the last of its run."""
    histogram: Histogram


class IntervalLaw(Value):
    """Exponential from a least interval on (eq. 4)."""

    minimum_days: float
    """x0."""
    rate_per_day: float
    """alpha."""
    histogram: Histogram


class NthDayLaw(Value):
    """A gamma law for the rain of the nth day of every cluster that lasts so long (Fig. 7)."""

    day: int
    shape: float
    scale_mm: float
    histogram: Histogram


def poisson_mean(mean_length_days: float) -> float:
    """The nu for which nu / (1 - exp(-nu)) is the mean length (eq. 6)."""
    if mean_length_days <= 1:
        return 0.0
    return float(brentq(lambda nu: 1 / exprel(-nu) - mean_length_days, 0, mean_length_days + 1))


def length_probabilities(poisson_mean_days: float) -> FloatArray:
    """Of one day, two days and so on, until nothing is left (eq. 5)."""
    nu = poisson_mean_days
    days = np.arange(1, int(nu + 8 * np.sqrt(nu)) + 10)
    weights = np.exp(xlogy(days - 1, nu) - nu - gammaln(days + 1))
    return np.asarray(weights / weights.sum())


def depth_survival(
    depth_mm: FloatArray, poisson_mean_days: float, rate_per_mm: float
) -> FloatArray:
    """The probability of a deeper cluster: the integral of eq. 7."""
    weights = length_probabilities(poisson_mean_days)
    days = np.arange(1, weights.size + 1)
    return np.asarray(gammaincc(days, rate_per_mm * depth_mm[:, None]) @ weights)


def fit_lengths(lengths_days: IntArray) -> LengthLaw:
    nu = poisson_mean(float(lengths_days.mean()))
    longer = np.append(np.cumsum(length_probabilities(nu)[::-1])[::-1], 0)

    def survival(days: FloatArray) -> FloatArray:
        return np.asarray(np.interp(days, np.arange(longer.size), longer))

    return LengthLaw(
        poisson_mean_days=nu,
        histogram=histogram(lengths_days, even_edges(lengths_days), survival, 1),
    )


def fit_depths(depth_mm: FloatArray, lengths_days: IntArray) -> DepthLaw:
    mean_days = float(lengths_days.mean())
    nu, rate = poisson_mean(mean_days), mean_days / float(depth_mm.mean())
    length_variance = mean_days * (1 + nu - mean_days)
    edges = even_edges(depth_mm, float(depth_mm.mean()) / 4)
    return DepthLaw(
        poisson_mean_days=nu,
        rate_per_mm=rate,
        standard_deviation_mm=np.sqrt(mean_days + length_variance) / rate,
        # nu comes from the lengths, so the depths give up one degree of freedom alone.
        histogram=histogram(depth_mm, edges, lambda mm: depth_survival(mm, nu, rate), 1),
    )


def fit_dry_runs(lengths_days: IntArray) -> DryRunLaw:
    p = 1 / float(lengths_days.mean())
    return DryRunLaw(
        end_probability=p,
        histogram=histogram(lengths_days, even_edges(lengths_days), lambda k: (1 - p) ** k, 1),
    )


def fit_intervals(intervals_days: FloatArray) -> IntervalLaw | None:
    """The mean is x0 + 1 / alpha; eq. 11 misprints it. None if every interval is the least."""
    excess = float(intervals_days.mean()) - SHORTEST_INTERVAL_DAYS
    if excess <= 0:
        return None

    def survival(days: FloatArray) -> FloatArray:
        return np.exp(-(days - SHORTEST_INTERVAL_DAYS) / excess)

    # One-day clusters lie whole days apart, so the edges are put between whole days.
    edges = even_edges(intervals_days) + 0.5
    return IntervalLaw(
        minimum_days=SHORTEST_INTERVAL_DAYS,
        rate_per_day=1 / excess,
        histogram=histogram(intervals_days, edges, survival, 1),
    )


def fit_nth_day(day: int, depth_mm: FloatArray) -> NthDayLaw:
    """By moments; the depths must not all be equal."""
    mean = float(depth_mm.mean())
    scale = float(depth_mm.var(ddof=1)) / mean

    def survival(mm: FloatArray) -> FloatArray:
        return np.asarray(gammaincc(mean / scale, mm / scale))

    return NthDayLaw(
        day=day,
        shape=mean / scale,
        scale_mm=scale,
        histogram=histogram(depth_mm, even_edges(depth_mm, mean / 4), survival, 2),
    )
