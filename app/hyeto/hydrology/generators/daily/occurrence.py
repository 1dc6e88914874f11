"""Drawing which days are wet, and how their depths hang together."""

import numpy as np

from hyeto.hydrology.arrays import FloatArray, IntArray, compiled
from hyeto.hydrology.events.cluster_laws import length_probabilities
from hyeto.hydrology.generators.daily.parameters import ClusterSeason


def draw_clusters(
    seasons: list[ClusterSeason], season_of_day: IntArray, rng: np.random.Generator
) -> tuple[IntArray, IntArray, IntArray]:
    """The wet days, each with its cluster's season and its place in the cluster, from zero.

    A dry run ends by the odds of each day's own season, so a long one does not outlast a dry
    season; within a season its length is geometric.
    """
    chance, quantile = rng.random((2, season_of_day.size))
    lengths = np.empty_like(season_of_day)
    for number, season in enumerate(seasons):
        inside = season_of_day == number
        shorter = np.cumsum(length_probabilities(season.poisson_mean_days))[:-1]
        lengths[inside] = np.searchsorted(shorter, quantile[inside]) + 1
    odds = np.array([[s.dry_run_end_probability, s.adjoining_probability] for s in seasons])
    place = _walk((chance[:, None] < odds[season_of_day]).astype(np.int64), lengths)
    wet = np.flatnonzero(place >= 0)
    return wet, season_of_day[wet - place[wet]], place[wet]


@compiled
def _walk(begins: IntArray, lengths: IntArray) -> IntArray:
    """`begins` is [day][0 after a dry day, 1 after a cluster]. A dry day's place is -1."""
    place = np.empty_like(lengths)
    length, done = 0, 0
    for day in range(lengths.size):
        if done == length:
            length, done = lengths[day] * begins[day, min(length, 1)], 0
        if length:
            place[day] = done
            done += 1
        else:
            place[day] = -1
    return place


def draw_scores(wet: IntArray, correlation: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Standard normal scores: autoregressive along a rain run, and fresh after a dry day."""
    follows = np.diff(wet, prepend=wet[:1]) == 1
    return _autoregress(rng.standard_normal(wet.size), correlation * follows)


@compiled
def _autoregress(noise: FloatArray, correlation: FloatArray) -> FloatArray:
    scores, last = np.empty_like(noise), 0.0
    for day in range(noise.size):
        last = correlation[day] * last + (1 - correlation[day] ** 2) ** 0.5 * noise[day]
        scores[day] = last
    return scores
