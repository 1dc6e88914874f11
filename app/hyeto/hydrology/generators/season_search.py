"""Finding seasons with two-sample Kolmogorov-Smirnov tests (Wu, Tung and Yang 2006)."""

from itertools import combinations

import numpy as np
from scipy.stats import binomtest, ks_2samp

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.storm_counts import MIN_STORMS
from hyeto.hydrology.seasons import EACH_MONTH, season_name
from hyeto.hydrology.statistics import SIGNIFICANCE

_MIN_VALUES = 5
_RATE_LEVEL = 1e-3


class SeasonDifference(Value):
    """P-values that two seasons have one law; null where either has too few storms."""

    seasons: tuple[str, str]
    duration_p_value: float | None
    depth_p_value: float | None
    inter_event_p_value: float | None


def find_seasons(month: IntArray, storms: FloatArray) -> list[list[int]]:
    """Join neighbouring months, the most alike first, until all neighbours differ.

    `storms` has a row for each trait, such as duration and depth. A season with too few storms
    to fit is joined to the more alike of its neighbours in any case, unless storms are clearly
    rarer in it: a dry season must stay dry.
    """
    seasons = list(EACH_MONTH)

    def likeness(left: int) -> float:
        p_values = _p_values(month, storms, seasons[left - 1], seasons[left])
        tested = [p for p in p_values if p is not None]
        # Three tests share the level, or like seasons would be told apart too often.
        return min(tested, default=1) * max(len(tested), 1)

    def same_rate(left: int) -> bool:
        pair = seasons[left - 1], seasons[left]
        one, other = (int(np.isin(month, season).sum()) for season in pair)
        share = len(pair[0]) / (len(pair[0]) + len(pair[1]))
        return not one + other or binomtest(one, one + other, share).pvalue > _RATE_LEVEL

    while len(seasons) > 1:
        sizes = np.array([np.isin(month, season).sum() for season in seasons])
        least = np.minimum(sizes, np.roll(sizes, 1)).tolist()
        thin = [b for b, size in enumerate(least) if size < MIN_STORMS and same_rate(b)]
        smallest = [b for b in thin if least[b] == min(least[each] for each in thin)]
        borders = smallest or [b for b, size in enumerate(least) if size >= MIN_STORMS]
        best, border = max(((likeness(each), each) for each in borders), default=(0, 0))
        if best < SIGNIFICANCE and not thin:
            break
        seasons[border - 1] = seasons[border - 1] + seasons[border]
        del seasons[border]
    return seasons


def season_differences(
    month: IntArray, storms: FloatArray, seasons: list[list[int]]
) -> list[SeasonDifference]:
    differences = []
    for one, other in combinations(seasons, 2):
        duration, depth, inter_event = _p_values(month, storms, one, other)
        differences.append(
            SeasonDifference(
                seasons=(season_name(one), season_name(other)),
                duration_p_value=duration,
                depth_p_value=depth,
                inter_event_p_value=inter_event,
            )
        )
    return differences


def _p_values(
    month: IntArray, storms: FloatArray, one: list[int], other: list[int]
) -> list[float | None]:
    p_values: list[float | None] = []
    for values in storms:
        a, b = (values[np.isin(month, months) & ~np.isnan(values)] for months in (one, other))
        enough = min(a.size, b.size) >= _MIN_VALUES
        p_values.append(float(ks_2samp(a, b, method="asymp").pvalue) if enough else None)
    return p_values
