"""Find seasons with two-sample Kolmogorov-Smirnov (K-S) tests.

Wu, Tung and Yang (2006) compare seasons with this test. The search is this project's own.
"""

from functools import cache
from itertools import combinations

import numpy as np

from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray
from hyeto.hydrology.generators.storm_counts import MIN_STORMS
from hyeto.hydrology.kolmogorov import two_sample_p_value
from hyeto.hydrology.seasons import EACH_MONTH, season_name
from hyeto.hydrology.statistics import SIGNIFICANCE, binomial_p_value

_MIN_VALUES = 5
_RATE_SIGNIFICANCE = 1e-3


class SeasonDifference(Value):
    """K-S tests of whether the storms of two seasons have the same distribution.

    A p-value is null if either season has too few storms.
    """

    seasons: tuple[str, str]
    """The names of the two seasons."""
    duration_p_value: float | None
    """A small value means that the storms' durations differ."""
    depth_p_value: float | None
    """A small value means that the storms' depths differ."""
    inter_event_p_value: float | None
    """A small value means that the times between storms differ."""


def find_seasons(month: IntArray, storms: FloatArray) -> list[list[int]]:
    """Return the months of each season, by joining the most similar neighbours until all differ.

    `month` is each storm's month, from 1 to 12. `storms` has a row for each characteristic, such
    as duration and depth. A season with too few storms to fit always joins its more similar
    neighbour, unless storms are clearly rarer in it, because a dry season must stay dry.
    """
    seasons = list(EACH_MONTH)

    @cache
    def p_values(one: tuple[int, ...], other: tuple[int, ...]) -> list[float | None]:
        return _p_values(month, storms, list(one), list(other))

    # Border number b lies between seasons[b - 1] and seasons[b].
    def similarity(border: int) -> float:
        pair = tuple(seasons[border - 1]), tuple(seasons[border])
        tested = [p for p in p_values(*pair) if p is not None]
        # This is Bonferroni's correction. Without it, equal seasons would differ too often.
        return min(tested, default=1) * max(len(tested), 1)

    def same_rate(border: int) -> bool:
        pair = seasons[border - 1], seasons[border]
        one, other = (int(np.isin(month, season).sum()) for season in pair)
        share = len(pair[0]) / (len(pair[0]) + len(pair[1]))
        return binomial_p_value(one, one + other, share) > _RATE_SIGNIFICANCE

    while len(seasons) > 1:
        counts = np.array([np.isin(month, season).sum() for season in seasons])
        smaller_count = np.minimum(counts, np.roll(counts, 1)).tolist()
        must_join = [b for b, n in enumerate(smaller_count) if n < MIN_STORMS and same_rate(b)]
        min_count = min((smaller_count[b] for b in must_join), default=0)
        sparsest = [b for b in must_join if smaller_count[b] == min_count]
        borders = sparsest or [b for b, n in enumerate(smaller_count) if n >= MIN_STORMS]
        p_value, border = max(((similarity(b), b) for b in borders), default=(0, 0))
        if p_value < SIGNIFICANCE and not must_join:
            break
        seasons[border - 1] = seasons[border - 1] + seasons[border]
        del seasons[border]
    return seasons


def season_differences(
    month: IntArray, storms: FloatArray, seasons: list[list[int]]
) -> list[SeasonDifference]:
    """Test each pair of seasons. The rows of `storms` are duration, depth and inter-event time."""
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
    pair = np.isin(month, one), np.isin(month, other)
    for values in storms:
        a, b = (values[in_season & ~np.isnan(values)] for in_season in pair)
        enough = min(a.size, b.size) >= _MIN_VALUES
        p_values.append(two_sample_p_value(a, b) if enough else None)
    return p_values
