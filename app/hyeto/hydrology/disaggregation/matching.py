"""Choosing, for each wet day, a donor's day that is like it."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from hyeto.core.errors import Refusal
from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.series import MINUTES_PER_DAY, Series, month_index

_YEAR_DAYS = 365
MIN_CANDIDATES = 20
_NEIGHBOUR_WEIGHT = 1.5
"""A neighbour as wet as the day, against a dry one, counts like twice the rain on the day."""


@dataclass(frozen=True)
class DayTraits:
    """Of each wet day of a series."""

    year: IntArray
    day_of_year: IntArray
    likeness: FloatArray
    """As [day][3]: the log of the depth, and the weight of the day before and the day after."""


def day_traits(days: Series) -> DayTraits:
    """The neighbours tell a shower from the start, the middle or the end of a long storm.

    One that is missing is given the mean weight of the others, as it cannot be taken for dry.
    """
    index, depth_mm = days.wet.index, days.wet.depth_mm
    padded = np.pad(days.depth_mm, 1, constant_values=np.nan)
    beside = np.c_[padded[index], padded[index + 2]]
    share = beside / (beside + depth_mm[:, None])
    unknown = np.isnan(share)
    share[unknown] = 0.5 if unknown.all() else share[~unknown].mean()
    middle = days.minute_of(index) + MINUTES_PER_DAY // 2
    date = middle.astype("M8[m]").astype("M8[D]")
    return DayTraits(
        year=month_index(middle) // 12,
        day_of_year=(date - date.astype("M8[Y]")).astype(np.int64),
        likeness=np.c_[np.log(depth_mm), _NEIGHBOUR_WEIGHT * share],
    )


def match_days(
    wanted: DayTraits,
    donor: DayTraits,
    *,
    window_days: int,
    neighbours: int,
    exclude_same_year: bool,
    rng: np.random.Generator,
) -> tuple[IntArray, BoolArray]:
    """Each day's donor day, and whether the season had to be widened to find it.

    The kth nearest is drawn with a weight of 1 / k (Lall and Sharma's kernel).
    """
    usable = np.full(wanted.year.size, donor.year.size)
    if exclude_same_year:
        years = np.sort(donor.year)
        usable -= np.searchsorted(years, wanted.year, "right") - np.searchsorted(years, wanted.year)
    if (fewest := usable.min(initial=donor.year.size)) < MIN_CANDIDATES:
        which = "fully observed wet days" + (" in other years" if exclude_same_year else "")
        raise Refusal(
            f"The donor has {fewest} {which}, and {MIN_CANDIDATES} are needed.",
            "Use a donor with a longer record.",
            field="donor_gauge_id",
        )
    chosen = np.empty(wanted.year.size, dtype=np.int64)
    widened = np.zeros(wanted.year.size, dtype=np.bool_)
    for day_of_year in np.unique(wanted.day_of_year):
        days = np.flatnonzero(wanted.day_of_year == day_of_year)
        apart = np.abs(donor.day_of_year - day_of_year)
        apart = np.minimum(apart, _YEAR_DAYS - apart)
        for width in range(window_days, _YEAR_DAYS + window_days, window_days):
            # Shuffled, or among equal days the earliest would always win.
            pool = rng.permutation(np.flatnonzero(apart <= width))
            barred = (wanted.year[days, None] == donor.year[pool]) & exclude_same_year
            if (count := int((~barred).sum(axis=1).min())) >= MIN_CANDIDATES:
                break
        distance = np.where(barred, np.inf, cdist(wanted.likeness[days], donor.likeness[pool]))
        chosen[days] = pool[_draw_near(distance, min(neighbours, count), rng)]
        widened[days] = width > window_days
    return chosen, widened


def _draw_near(distance: FloatArray, neighbours: int, rng: np.random.Generator) -> IntArray:
    """One column for each row."""
    rows = np.arange(len(distance))
    nearest = np.argpartition(distance, neighbours - 1, axis=1)[:, :neighbours]
    order = np.argsort(distance[rows[:, None], nearest], axis=1, kind="stable")
    weights = 1 / np.arange(1, neighbours + 1)
    rank = rng.choice(neighbours, rows.size, p=weights / weights.sum())
    return np.asarray(nearest[rows, order[rows, rank]])
