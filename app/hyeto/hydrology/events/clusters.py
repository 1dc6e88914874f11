"""Takashima's rain runs, rain clusters and dry runs, which are cut from a daily series."""

import numpy as np

from hyeto.hydrology.arrays import BoolArray, FloatArray, IntArray
from hyeto.hydrology.events.separation import Events, separate, split_wet_steps
from hyeto.hydrology.series import MINUTES_PER_DAY, Series
from hyeto.hydrology.windows import steps_of


def rain_runs(days: Series) -> Events:
    """Return the unbroken stretches of wet days. A missing day ends one, as a dry day does."""
    return separate(days, MINUTES_PER_DAY)


def rain_clusters(days: Series) -> Events:
    """Return the rain clusters: the parts of the rain runs that have one peak each."""
    return split_runs(days, trough_cuts(days.depth_mm))


def split_runs(days: Series, cut_after: BoolArray) -> Events:
    """Return the rain runs, cut again after each day of the series that `cut_after` marks."""
    index = days.wet.index
    return split_wet_steps(days, (np.diff(index) > 1) | cut_after[index[:-1]], gap_steps=1)


def trough_cuts(depth_mm: FloatArray) -> BoolArray:
    """Return, for each day, whether a new cluster begins on the next day of the same rain run.

    A trough is a wet day with less rain than both of its neighbours. It joins the cluster of its
    wetter neighbour, or of the earlier one if they are equal. Equal days in a row count as one
    day, so a flat trough moves whole, and a flat peak or slope is never cut. These rules are this
    project's own. They reproduce Takashima's Table 2.
    """
    first = np.flatnonzero(np.diff(depth_mm, prepend=np.nan) != 0)
    level = depth_mm[first]
    before, here, after = level[:-2], level[1:-1], level[2:]
    trough = (here > 0) & (before > here) & (after > here)
    next_cluster = np.where(before >= after, first[2:], first[1:-1])
    cut_after = np.zeros(depth_mm.size, dtype=np.bool_)
    cut_after[next_cluster[trough] - 1] = True
    return cut_after


def dry_runs(events: Events) -> tuple[IntArray, IntArray]:
    """Return the first day and the length in days of each dry run between two events.

    A dry run that includes a missing day is left out.
    """
    before = np.flatnonzero(events.inter_event_minutes > 0)
    return events.stop[before], events.first[before + 1] - events.stop[before]


def day_numbers(events: Events) -> IntArray:
    """Return the position of each day of `events.rain_mm` within its event, counted from zero."""
    return steps_of(np.zeros_like(events.first), events.steps)


def centres_of_gravity(events: Events) -> FloatArray:
    """Return the centre of gravity of each event's rain, in days since the start of the series.

    The centre is sum(t x) / sum(x), where x is a day's depth and t is the middle of that day.
    """
    event_of_day = np.repeat(np.arange(len(events)), events.steps)
    moment = np.bincount(event_of_day, events.rain_mm * day_numbers(events))
    return np.asarray(events.first + 0.5 + moment / np.bincount(event_of_day, events.rain_mm))


def intervals_days(events: Events) -> FloatArray:
    """Return the time from each event's centre of gravity to that of the next event.

    It is NaN for the last event, and where days are missing between the two events.
    """
    intervals = np.diff(centres_of_gravity(events), append=np.nan)
    return np.where(np.isnan(events.inter_event_minutes), np.nan, intervals)
