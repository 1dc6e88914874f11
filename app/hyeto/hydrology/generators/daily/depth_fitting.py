"""Fitting the laws of a cluster's first day, second day and so on."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.events.cluster_laws import length_probabilities
from hyeto.hydrology.generators.daily.day_law import DayLaw, rising_root, shape_for

MIN_DAYS = 30
"""For a law of its own, or a correlation."""
USUAL_POWER = 0.7
"""Near what the long daily records of Hong Kong and Tokyo give by themselves."""

_USUAL_POWER_YEARS = 50
_POWERS = (0.3, 1.5)
_CORRELATIONS = (-0.5, 0.9)
_NODES, _WEIGHTS = hermegauss(32)
_WEIGHTS /= _WEIGHTS.sum()
_MIN_EXCESS_MM = 1e-3


@dataclass(frozen=True)
class WetDays:
    """The days of the complete clusters that one season's laws are fitted to, in order."""

    day: IntArray
    place: IntArray
    """In its cluster, from zero."""
    depth_mm: FloatArray

    @property
    def mean_length_days(self) -> float:
        return self.place.size / int(np.count_nonzero(self.place == 0))

    def law_numbers(self, most_laws: int) -> IntArray:
        """The later days share the last law that still has enough of them."""
        from_here_on = np.cumsum(np.bincount(self.place)[::-1])[::-1]
        laws = np.clip(np.count_nonzero(from_here_on >= MIN_DAYS), 1, most_laws)
        return np.asarray(np.minimum(self.place, laws - 1))


def law_shares(poisson_mean_days: float, laws: int) -> FloatArray:
    """The share of all wet days that each law makes."""
    reaching = np.cumsum(length_probabilities(poisson_mean_days)[::-1])[::-1]
    return np.asarray(np.add.reduceat(reaching, np.arange(laws)) / reaching.sum())


def fit_day_laws(
    days: WetDays, *, most_laws: int, poisson_mean_days: float, minimum_mm: float, power: float
) -> list[DayLaw]:
    """By mean and variance.

    Poisson lengths give each law a slightly other share of the days than it had in the record,
    so all are scaled alike to keep the mean of a wet day, and with it the annual total.
    """
    number = days.law_numbers(most_laws)
    excess_mm = np.maximum(days.depth_mm - minimum_mm, _MIN_EXCESS_MM)
    samples = [excess_mm[number == law] for law in range(number.max() + 1)]
    means = np.array([sample.mean() for sample in samples])
    scaled = means * excess_mm.mean() / (law_shares(poisson_mean_days, means.size) @ means)
    return [
        DayLaw(
            mean_excess_mm=mean,
            minimum_mm=minimum_mm,
            shape=shape_for(float(sample.std(ddof=1) / sample.mean()), power),
            power=power,
        )
        for sample, mean in zip(samples, scaled, strict=True)
    ]


def fit_day_correlation(days: WetDays, laws: list[DayLaw]) -> float:
    """The normal-space correlation that gives wet days in a row their mean product (Nataf).

    That keeps the record's lag-one covariance. Matching depths and not ranks lets the heavy days
    decide, as they do a long storm's total.
    """
    earlier = np.flatnonzero(np.diff(days.day) == 1)
    if earlier.size < MIN_DAYS:
        return 0.0
    number = np.minimum(days.place, len(laws) - 1)
    pairs = np.zeros((len(laws), len(laws)))
    np.add.at(pairs, (number[earlier], number[earlier + 1]), 1)
    today = np.array([law.from_normal(_NODES) for law in laws])
    weighted = pairs.T @ (today * _WEIGHTS)
    observed = float(days.depth_mm[earlier] @ days.depth_mm[earlier + 1])

    def too_high(correlation: float) -> float:
        scores = correlation * _NODES[:, None] + np.sqrt(1 - correlation**2) * _NODES
        tomorrow = np.array([law.from_normal(scores) @ _WEIGHTS for law in laws])
        return float((weighted * tomorrow).sum()) - observed

    return rising_root(too_high, *_CORRELATIONS, tolerance=1e-4)


def fit_power(
    depth_mm: FloatArray, years: float, mixture: Callable[[float], list[tuple[float, DayLaw]]]
) -> float:
    """The power at which the laws put as much rain above the once-a-year depth as the record has.

    `mixture` gives the laws at a power, each with its number of days. A record says little of its
    own tail, so the answer is drawn towards the usual power.
    """
    level_mm = float(np.sort(depth_mm)[-min(round(years), depth_mm.size // 2)])
    observed_mm = float(np.maximum(depth_mm - level_mm, 0).sum())

    def too_thin(power: float) -> float:
        return observed_mm - sum(days * law.rain_above(level_mm) for days, law in mixture(power))

    own = rising_root(too_thin, *_POWERS, tolerance=1e-3)
    weight = years / (years + _USUAL_POWER_YEARS)
    return float(own**weight * USUAL_POWER ** (1 - weight))
