"""Grouping storm shapes, and naming the groups."""

from contextlib import suppress
from functools import lru_cache
from typing import Literal

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.cluster.vq import ClusterError, kmeans2
from scipy.spatial.distance import pdist, squareform

from hyeto.core.errors import Refusal
from hyeto.core.values import Value
from hyeto.hydrology.arrays import FloatArray, IntArray, ceil_div, compiled
from hyeto.hydrology.statistics import NO_SPREAD

Method = Literal["kmeans", "ward", "average"]
Basis = Literal["mass_curve", "hyetograph"]

MAX_LINKED_STORMS = 10_000
_KMEANS_STARTS = 16
_MAX_KMEANS_MOVES = 159
_SILHOUETTE_SAMPLE = 1500


class PatternGrouping(Value):
    """How well a number of groups describes the storms."""

    groups: int
    """The number of groups."""
    names: list[str]
    """The name of each group."""
    counts: list[int]
    """The number of storms in each group."""
    mass_curves: list[list[float]]
    """The mean mass curve of each group."""
    explained_variance: float
    """The share of the variance between storms that the means of the groups explain."""
    silhouette: float
    """The mean silhouette, from -1 to 1. Higher means better separated groups (Rousseeuw 1987)."""


def features(ordinates: FloatArray, basis: Basis, *, standardise: bool) -> FloatArray:
    """Return the points to cluster, as [storm][feature], with each feature centred on zero.

    The last value of a mass curve is always one, so it is not a feature.
    """
    values = ordinates.cumsum(axis=1)[:, :-1] if basis == "mass_curve" else ordinates
    spread = np.maximum(values.std(axis=0), NO_SPREAD) if standardise else 1
    return np.asarray(((values - values.mean(axis=0)) / spread).round(9))


def cluster(points: FloatArray, group_counts: list[int], method: Method) -> dict[int, IntArray]:
    """Return each point's group, counted from zero, for each number of groups in `group_counts`.

    A number of groups is left out if the points cannot be cut into that many.
    """
    distinct = len(np.unique(points, axis=0))
    group_counts = [groups for groups in group_counts if groups <= distinct]
    if method == "kmeans":
        found = {k: _kmeans(points.tobytes(), len(points), k) for k in group_counts}
    elif len(points) > MAX_LINKED_STORMS:
        raise Refusal(
            f"Linkage takes at most {MAX_LINKED_STORMS:,} storms, and there are {len(points):,}.",
            "Use the kmeans method, or fewer storms.",
            field="method",
        )
    else:
        tree = linkage(points, method)
        found = {k: fcluster(tree, k, "maxclust").astype(np.int64) - 1 for k in group_counts}
    return {k: labels for k, labels in found.items() if np.unique(labels).size == k}


@lru_cache(maxsize=8)
def _kmeans(point_bytes: bytes, count: int, groups: int) -> IntArray:
    """Return the labels of the best of several starts, each run until it converges.

    k-means has many optima that are almost equally good, so the starts depend only on the points,
    and not on a seed or on the points' order. The last few answers are kept, as a study's model and
    its classification ask for the same one.
    """
    given = np.frombuffer(point_bytes).reshape(count, -1)
    order = np.lexsort(given.T)
    points, rng = given[order], np.random.default_rng(groups)
    columns, candidates = np.ascontiguousarray(points.T), [np.zeros(count, dtype=np.int64)]
    for _ in range(_KMEANS_STARTS):
        # A start that empties a group is discarded.
        with suppress(ClusterError):
            first = kmeans2(points, groups, iter=1, minit="++", missing="raise", rng=rng)[1]
            if _converge(columns, labels := first.astype(np.int64), groups):
                candidates.append(labels)
    best = min(candidates, key=lambda labels: _within_sum_of_squares(points, labels))
    return best[np.argsort(order)]


@compiled
def _converge(columns: FloatArray, labels: IntArray, groups: int) -> bool:
    """Move each point to the group with the nearest mean, until none moves (Lloyd 1982).

    `columns` is indexed [feature][point], and `labels` is changed in place. Return False if a
    group is left empty. SciPy's own loop cannot stop when it has converged.
    """
    features, count = columns.shape
    for _ in range(_MAX_KMEANS_MOVES):
        sizes, totals = np.zeros(groups), np.zeros((groups, features))
        for point in range(count):
            sizes[labels[point]] += 1
            for feature in range(features):
                totals[labels[point], feature] += columns[feature, point]
        if sizes.min() == 0:
            return False
        distances = np.zeros((groups, count))
        for group in range(groups):
            for feature in range(features):
                mean = totals[group, feature] / sizes[group]
                for point in range(count):
                    distances[group, point] += (columns[feature, point] - mean) ** 2
        has_moved = False
        for point in range(count):
            nearest = 0
            for group in range(1, groups):
                if distances[group, point] < distances[nearest, point]:
                    nearest = group
            has_moved |= nearest != labels[point]
            labels[point] = nearest
        if not has_moved:
            break
    return True


def group_means(values: FloatArray, labels: IntArray) -> FloatArray:
    """Return the mean of the rows of `values` in each group, as [group][column]."""
    return np.array([values[labels == group].mean(axis=0) for group in range(labels.max() + 1)])


def _within_sum_of_squares(points: FloatArray, labels: IntArray) -> float:
    return float(((points - group_means(points, labels)[labels]) ** 2).sum())


def sample_distances(points: FloatArray) -> FloatArray:
    """Return the distances between the points, or between an evenly spaced sample of many."""
    return np.asarray(squareform(pdist(points[:: ceil_div(len(points), _SILHOUETTE_SAMPLE)])))


def silhouette(distances: FloatArray, labels: IntArray) -> float:
    """Return the mean over the points of (b - a) / max(a, b) (Rousseeuw 1987).

    Here a is a point's mean distance to the rest of its group, and b is its mean distance to the
    nearest other group. `distances` is the result of `sample_distances`.
    """
    labels = np.unique(labels[:: ceil_div(labels.size, _SILHOUETTE_SAMPLE)], return_inverse=True)[1]
    sizes = np.bincount(labels)
    if sizes.size < 2:
        return 0.0
    totals = distances @ np.eye(sizes.size)[labels]
    rows = np.arange(labels.size)
    own = totals[rows, labels] / np.maximum(sizes[labels] - 1, 1)
    totals[rows, labels] = np.inf
    other = (totals / sizes).min(axis=1)
    scores = (other - own) / np.maximum(np.maximum(own, other), NO_SPREAD)
    return float(np.where(sizes[labels] > 1, scores, 0).mean())


def name_patterns(hyetographs: FloatArray) -> list[str]:
    """Name each group from its mean ordinates: A (advanced), C (central), U (uniform), D (delayed).

    The letter follows from the centre of gravity of the rain. The flattest group is U instead of C
    if none of its ordinates reaches twice the average. Groups with the same letter are numbered,
    and A2 and D2 lie further from the middle than A1 and D1. Six groups always get the six names
    of Wu, Yang and Tung (2006). The rule for other numbers of groups is this project's own.
    """
    groups, parts = hyetographs.shape
    centre = hyetographs @ ((np.arange(parts) + 0.5) / parts)
    letters = np.where(centre < 0.44, "A", np.where(centre > 0.56, "D", "C"))
    flattest = hyetographs.std(axis=1).argmin()
    by_time = np.argsort(centre, kind="stable")
    if groups == 6:
        letters[by_time[by_time != flattest]] = list("AACDD")
    if groups == 6 or (hyetographs[flattest].max() < 2 / parts and letters[flattest] == "C"):
        letters[flattest] = "U"
    names: list[str] = letters.tolist()
    for letter in "ACD":
        members = by_time[letters[by_time] == letter]
        if members.size > 1:
            for number, group in enumerate(members[::-1] if letter == "A" else members, start=1):
                names[group] = f"{letter}{number}"
    return names


def describe_grouping(
    ordinates: FloatArray, points: FloatArray, distances: FloatArray, labels: IntArray
) -> tuple[PatternGrouping, IntArray]:
    """Return the named groups in the order A, C, U, D, and the labels renumbered to match."""
    hyetographs = group_means(ordinates, labels)
    names = name_patterns(hyetographs)
    order = sorted(
        range(len(names)), key=lambda g: ("ACUD".index(names[g][0]), int(names[g][1:] or 0))
    )
    curves = hyetographs[order].cumsum(axis=1)
    total = float((points**2).sum())
    grouping = PatternGrouping(
        groups=len(names),
        names=[names[group] for group in order],
        counts=np.bincount(labels)[order].tolist(),
        mass_curves=(curves / curves[:, -1:]).tolist(),
        explained_variance=1 - _within_sum_of_squares(points, labels) / total if total else 0,
        silhouette=silhouette(distances, labels),
    )
    return grouping, np.argsort(order)[labels]
